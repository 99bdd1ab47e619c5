using System.Security.Cryptography;
using System.Text;

namespace Claw.Core;

/// <summary>
/// Describes large content as a composite of external parts, so that nobody holds more than a part in memory. Threads may share it.
/// </summary>
/// <remarks>
/// All parts are under one key, which the composite carries too. The same key and bytes give the same ciphertext, so a transfer that broke
/// off can be made again and skip what has arrived.
/// </remarks>
public sealed class CompositeWriter
{
    private static readonly EnvelopeDraft PartDraft = new() { Name = "part" };

    private readonly ContentKey _key;
    private readonly List<WrappedKey> _wrapped;

    /// <summary>Makes a writer.</summary>
    /// <param name="key">A key that is used for no other content. It must outlive the writer.</param>
    /// <param name="recipients">Who may open the parts. With none they stay plain.</param>
    /// <exception cref="EnvelopeException">A recipient is not a real key.</exception>
    public CompositeWriter(ContentKey key, IEnumerable<Did> recipients) =>
        (_key, _wrapped) = (key, [.. recipients.Distinct().Select(recipient => WrappedKey.Wrap(key, recipient))]);

    /// <summary>Encrypts a part in place, and gives its unsigned envelope.</summary>
    /// <param name="part">The plain bytes, which become those to store.</param>
    /// <param name="uri">Where they will be.</param>
    public Envelope SealPart(Span<byte> part, string uri)
    {
        var plain = new HashedContent(ContentHasher.Hash(part), part.Length);
        if (_wrapped.Count == 0)
        {
            return PartDraft.Build(plain, new ExternalTransport(uri));
        }

        // The nonce follows from the bytes, so it repeats only where the whole message does.
        var nonce = new byte[AesGcmBox.NonceSize];
        HKDF.Expand(HashAlgorithmName.SHA256, _key.Bytes, nonce, Encoding.ASCII.GetBytes($"claw:part-nonce:{plain.Hash}"));
        var header = new EncryptionHeader(AesGcmBox.Encrypt(_key.Bytes, part, nonce), _wrapped);
        return PartDraft.Build(plain, new ExternalTransport(uri, ContentHasher.Hash(part)), header);
    }

    /// <summary>The unsigned composite. Its size is the sum of its parts', and its own ciphertext is empty.</summary>
    /// <param name="draft">The labels of the whole.</param>
    /// <param name="parts">The parts' signed envelopes, in order.</param>
    /// <param name="uri">Where those envelopes can be had.</param>
    /// <param name="wholeHash">The hash of all the plain bytes, if a reader should be told it.</param>
    public Envelope Bundle(EnvelopeDraft draft, IReadOnlyList<Envelope> parts, string uri, string? wholeHash = null)
    {
        ArgumentNullException.ThrowIfNull(draft);
        ArgumentNullException.ThrowIfNull(parts);
        var joined = EnvelopeDraft.JoinHashes(parts.Select(part => part.ContentHash));
        var content = new HashedContent(ContentHasher.Hash(joined), parts.Sum(part => part.Size ?? 0));
        var header = _wrapped.Count == 0 ? null : new EncryptionHeader(AesGcmBox.Encrypt(_key.Bytes, []), _wrapped);
        return (draft with { Type = DeliverableType.Composite }).Build(content, new ExternalTransport(uri), header, parts, wholeHash);
    }
}
