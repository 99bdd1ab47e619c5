using System.Collections.Immutable;
using System.Net;
using System.Security.Cryptography;
using Claw.Core;
using Claw.Markets.Server.Writes;

namespace Claw.Markets.Server.Identities;

/// <summary>An identity whose key is unlocked in this process.</summary>
/// <param name="key">Its key.</param>
/// <param name="proof">A keyed hash of its passphrase, which means nothing outside this process.</param>
internal sealed class UnlockedIdentity(SigningKey key, byte[] proof) : Signer(key)
{
    private const int MaxAddresses = 64;

    private ImmutableHashSet<IPAddress> _addresses = [];

    public long LastUsed { get; private set; }

    public bool IsProvedBy(byte[] candidate) => CryptographicOperations.FixedTimeEquals(proof, candidate);

    public bool HasCalledFrom(IPAddress address) => _addresses.Contains(address);

    public UnlockedIdentity Touch(IPAddress address, long now)
    {
        LastUsed = now;
        if (!HasCalledFrom(address))
        {
            ImmutableInterlocked.Update(ref _addresses, known => (known.Count < MaxAddresses ? known : []).Add(address));
        }

        return this;
    }
}
