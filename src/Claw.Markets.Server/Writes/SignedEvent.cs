using System.Globalization;
using System.Text;
using Claw.Core;

namespace Claw.Markets.Server.Writes;

/// <summary>How many events an identity has made, and the hash of the last.</summary>
internal sealed record ChainEnd(long Length, string Head)
{
    public static ChainEnd Start { get; } = new(0, new string('0', 64));
}

/// <summary>What an identity signs for one write. Each identity has its own chain, so no write waits for a stranger's.</summary>
internal sealed record EventText(string Did, ChainEnd After, long Nonce, string Operation, string RequestHash, long CreatedAt)
{
    // This is a stored format: every old signature rests on it. No field can hold a line break.
    public byte[] ToBytes() =>
        Encoding.UTF8.GetBytes(
            string.Create(
                CultureInfo.InvariantCulture,
                $"claw:event:v1\n{Did}\n{After.Length + 1}\n{After.Head}\n{Nonce}\n{Operation}\n{RequestHash}\n{CreatedAt}"
            )
        );

    public ChainEnd EndWith(byte[] bytes) => new(After.Length + 1, ContentHasher.Hash(bytes));

    public SignedEvent Sign(SigningKey key)
    {
        var bytes = ToBytes();
        return new(this, key.Sign(bytes), EndWith(bytes));
    }
}

/// <summary>An event, its signature, and where the chain ends with it. The head is the write's txHash.</summary>
internal sealed record SignedEvent(EventText Text, byte[] Signature, ChainEnd End);
