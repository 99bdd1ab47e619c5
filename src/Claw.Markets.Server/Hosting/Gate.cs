using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Threading.RateLimiting;
using Claw.Markets.Server.Writes;
using Claw.Runtime.AspNetCore;
using Microsoft.Extensions.Logging;

namespace Claw.Markets.Server.Hosting;

/// <summary>What stands around every operation: the rate limit and the API key before it, and the reply to an outage after it.</summary>
internal sealed class Gate(MarketOptions options, ILogger log) : IDisposable
{
    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1);

    private readonly byte[]? _keyHash = options.ApiKey is { } key ? Hash(key) : null;

    private readonly PartitionedRateLimiter<IPAddress>? _limiter = options.RateLimit is int rate and > 0
        ? PartitionedRateLimiter.Create<IPAddress, IPAddress>(address => RateLimitPartition.GetTokenBucketLimiter(
            address, _ => new() { TokenLimit = rate, TokensPerPeriod = rate, ReplenishmentPeriod = Second }))
        : null;

    private long _quietUntil;

    public ValueTask AdmitAsync(ServerCall call)
    {
        using var permit = _limiter?.AttemptAcquire(Desk.AddressOf(call));
        if (permit is { IsAcquired: false })
        {
            throw new ProblemException(MarketsErrors.RateLimited, $"This market takes {options.RateLimit} calls a second from one address.") { RetryAfter = Second };
        }

        if (_keyHash is not null && !IsKey(call.GetCredential("apiKey")) && !IsKey(call.GetCredential("bearer")))
        {
            call.HttpContext.Response.Headers.WWWAuthenticate = "Bearer";
            throw new ProblemException(MarketsErrors.Unauthorized, "The API key is missing or wrong. Send it as X-Api-Key or as a bearer token.");
        }

        return default;
    }

    public ProblemException? Explain(Exception fault)
    {
        if (fault is not DatabaseUnavailableException)
        {
            return null;
        }

        // An outage fails every call, and the disk that the log goes to may be the full one.
        if (Environment.TickCount64 >= _quietUntil)
        {
            _quietUntil = Environment.TickCount64 + 5000;
            log.DatabaseUnavailable(fault.Message, fault.InnerException?.Message);
        }

        return new(MarketsErrors.Unavailable, $"{fault.Message} {MarketsErrors.Unavailable.Advice}") { RetryAfter = Second };
    }

    public void Dispose() => _limiter?.Dispose();

    private static byte[] Hash(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));

    private bool IsKey(string? given) => given is not null && CryptographicOperations.FixedTimeEquals(Hash(given), _keyHash);
}
