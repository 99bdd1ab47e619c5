using Claw.Core;
using Claw.Runtime;

namespace Claw.Markets;

/// <summary>
/// Who a client trades as: a DID whose key the market holds, and its passphrase. It also picks the nonces.
/// Threads may share one, and processes that use the same DID need not know of each other.
/// </summary>
public sealed class MarketIdentity : ICallContextSource
{
    // Each instance counts from a random start in random strides. Two of them practically never meet, a program that
    // takes the highest nonce plus one lands in a gap, and half the range is left for it above any start.
    private const long HighestStart = 1L << 52;
    private const int LongestStride = 1 << 16;

    private readonly string _passphrase;
    private long _nonce = Random.Shared.NextInt64(HighestStart);

    /// <summary>An identity that was made on the market, or imported into it.</summary>
    /// <exception cref="FormatException"><paramref name="did"/> is not a DID.</exception>
    public MarketIdentity(string did, string passphrase)
    {
        ArgumentException.ThrowIfNullOrEmpty(passphrase);
        (Did, _passphrase) = (Did.Parse(did), passphrase);
    }

    /// <summary>The identity's DID.</summary>
    public Did Did { get; }

    /// <summary>The DID. The passphrase is never shown.</summary>
    public override string ToString() => Did.ToString();

    ValueTask<IJsonModel> ICallContextSource.GetContextAsync(ApiOperation operation, CancellationToken cancellationToken) =>
        new(
            new MarketsContext
            {
                Did = Did.ToString(),
                Passphrase = _passphrase,
                Nonce = Interlocked.Add(ref _nonce, Random.Shared.Next(1, LongestStride)),
            }
        );

    bool ICallContextSource.IsStale(ApiFailure failure) => failure.Code == MarketsErrors.NonceReused.Code;
}
