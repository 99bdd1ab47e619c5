using System.Collections.Immutable;
using System.Net;
using System.Security.Cryptography;
using Claw.Core;
using Claw.Markets.Server.Writes;

namespace Claw.Markets.Server.Identities;

/// <summary>An identity whose key is unlocked in this process.</summary>
/// <param name="key">Its key.</param>
/// <param name="proof">A keyed hash of its passphrase, which means nothing outside this process.</param>
internal sealed class Signer(SigningKey key, byte[] proof)
{
    private const int MaxAddresses = 64;

    private ImmutableHashSet<IPAddress> _addresses = [];

    public string Did { get; } = key.Did.ToString();

    public SigningKey Key => key;

    public long LastUsed { get; private set; }

    /// <summary>Where this process last saw the identity's chain end. It is a guess, which the transaction checks.</summary>
    public ChainEnd LikelyEnd { get; set; } = ChainEnd.Start;

    public bool IsProvedBy(byte[] candidate) => CryptographicOperations.FixedTimeEquals(proof, candidate);

    public bool HasCalledFrom(IPAddress address) => _addresses.Contains(address);

    public Signer Touch(IPAddress address, long now)
    {
        LastUsed = now;
        if (!HasCalledFrom(address))
        {
            ImmutableInterlocked.Update(ref _addresses, known => (known.Count < MaxAddresses ? known : []).Add(address));
        }

        return this;
    }
}
