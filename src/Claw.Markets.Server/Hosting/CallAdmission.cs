using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Threading.RateLimiting;
using Claw.Markets.Server.Writes;
using Claw.Runtime.AspNetCore;

namespace Claw.Markets.Server.Hosting;

/// <summary>What a call must pass before its operation: the rate limit and the API key.</summary>
internal sealed class CallAdmission(MarketOptions options) : IDisposable
{
    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1);

    private readonly byte[]? _keyHash = options.ApiKey is { } key ? Hash(key) : null;

    private readonly PartitionedRateLimiter<IPAddress>? _limiter = (options.WhenForwarded ?? options).RateLimit is int rate and > 0
        ? LimiterFor(rate)
        : null;

    public ValueTask AdmitAsync(ServerCall call)
    {
        var limit = options.For(call.HttpContext.Request).RateLimit;
        using var permit = limit > 0 ? _limiter?.AttemptAcquire(CallerAddress.Of(call)) : null;
        if (permit is { IsAcquired: false })
        {
            throw new ProblemException(MarketsErrors.RateLimited, $"This market takes {limit} calls a second from one address.")
            {
                RetryAfter = Second,
            };
        }

        if (_keyHash is not null && !IsKey(call.GetCredential("apiKey")) && !IsKey(call.GetCredential("bearer")))
        {
            call.HttpContext.Response.Headers.WWWAuthenticate = "Bearer";
            throw new ProblemException(
                MarketsErrors.Unauthorized,
                "The API key is missing or wrong. Send it as X-Api-Key or as a bearer token; claw reads it from CLAW_API_KEY."
            );
        }

        return default;
    }

    public void Dispose() => _limiter?.Dispose();

    private static PartitionedRateLimiter<IPAddress> LimiterFor(int rate)
    {
        var bucket = new TokenBucketRateLimiterOptions
        {
            TokenLimit = rate,
            TokensPerPeriod = rate,
            ReplenishmentPeriod = Second,
        };
        return PartitionedRateLimiter.Create<IPAddress, IPAddress>(address =>
            RateLimitPartition.GetTokenBucketLimiter(address, _ => bucket)
        );
    }

    private static byte[] Hash(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));

    private bool IsKey(string? given) => given is not null && CryptographicOperations.FixedTimeEquals(Hash(given), _keyHash);
}
