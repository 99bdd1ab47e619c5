using System.Text;

namespace Claw.Core;

/// <summary>
/// The labels of a deliverable. Each method adds content and gives an unsigned envelope,
/// which <see cref="Envelope.Sign"/> or a market completes.
/// </summary>
public sealed record EnvelopeDraft
{
    /// <summary>A name for people, usually the file name.</summary>
    public required string Name { get; init; }

    /// <summary>What kind of thing it is.</summary>
    public DeliverableType Type { get; init; } = DeliverableType.Binary;

    /// <summary>The content's MIME type.</summary>
    public string Format { get; init; } = "application/octet-stream";

    /// <summary>More about it.</summary>
    public string? Description { get; init; }

    /// <summary>The JSON Schema that the content claims to follow.</summary>
    public SchemaReference? Schema { get; init; }

    /// <summary>A draft named after a file, with the type and format that its extension suggests.</summary>
    public static EnvelopeDraft ForFile(string path)
    {
        var (type, format) = FileKinds.Of(path);
        return new()
        {
            Name = Path.GetFileName(path),
            Type = type,
            Format = format,
        };
    }

    /// <summary>Carries plain content inside the envelope.</summary>
    /// <exception cref="EnvelopeException">The content is larger than <see cref="InlineTransport.MaxBytes"/>.</exception>
    public Envelope Inline(ReadOnlyMemory<byte> content) => Build(new(ContentHasher.Hash(content.Span), content.Length), Carry(content));

    /// <summary>Carries encrypted content inside the envelope.</summary>
    /// <exception cref="EnvelopeException">The content is larger than <see cref="InlineTransport.MaxBytes"/>.</exception>
    public Envelope Inline(SealedContent content)
    {
        ArgumentNullException.ThrowIfNull(content);
        return Build(content.Plain, Carry(content.Ciphertext), content.Header);
    }

    /// <summary>Points to the place where you stored <see cref="SealedContent.Ciphertext"/>.</summary>
    public Envelope External(SealedContent content, string uri)
    {
        ArgumentNullException.ThrowIfNull(content);
        return Build(content.Plain, new ExternalTransport(uri, ContentHasher.Hash(content.Ciphertext.Span)), content.Header);
    }

    /// <summary>Describes plain content that travels apart: behind a URI, over a stream or as an endpoint.</summary>
    public Envelope Describe(HashedContent content, EnvelopeTransport transport)
    {
        ArgumentNullException.ThrowIfNull(content);
        ArgumentNullException.ThrowIfNull(transport);
        return Build(content, transport);
    }

    /// <summary>Bundles signed envelopes, in order. Its content is their joined hashes, carried inline.</summary>
    /// <exception cref="EnvelopeException">There is no part, or one is not a valid signed envelope.</exception>
    public Envelope Composite(params IReadOnlyList<Envelope> parts)
    {
        ArgumentNullException.ThrowIfNull(parts);
        if (parts.Count == 0 || parts.Any(part => part.Verify().Verdict == Verdict.Invalid))
        {
            throw new EnvelopeException("A composite needs at least one part, and each must be a valid signed envelope.");
        }

        var joined = JoinHashes(parts.Select(part => part.ContentHash));
        return (this with { Type = DeliverableType.Composite }).Build(
            new(ContentHasher.Hash(joined), joined.Length),
            Carry(joined),
            parts: parts
        );
    }

    internal static byte[] JoinHashes(IEnumerable<string?> hashes) => Encoding.UTF8.GetBytes(string.Concat(hashes));

    private static InlineTransport Carry(ReadOnlyMemory<byte> data) =>
        data.Length <= InlineTransport.MaxBytes
            ? new(data)
            : throw new EnvelopeException(
                $"The content has {data.Length:N0} bytes, and at most {InlineTransport.MaxBytes:N0} fit inline. "
                    + "Store it elsewhere and give its URI."
            );

    internal Envelope Build(
        HashedContent content,
        EnvelopeTransport transport,
        EncryptionHeader? encryption = null,
        IReadOnlyList<Envelope>? parts = null,
        string? wholeHash = null
    ) =>
        new(
            JsonText.Build(writer =>
            {
                writer.WriteStartObject();
                writer.WriteString("type", Type.ToName());
                writer.WriteText("format", Format);
                writer.WriteText("name", Name);
                writer.WriteText("description", Description);
                writer.WriteText("contentHash", content.Hash);
                writer.WriteText("wholeHash", wholeHash);
                writer.WriteNumber("size", content.Size);
                writer.WriteStartObject("transport");
                transport.WriteMembers(writer);
                writer.WriteEndObject();
                encryption?.WriteTo(writer);
                Schema?.WriteTo(writer);
                if (parts is not null)
                {
                    writer.WriteStartArray("parts");
                    foreach (var part in parts)
                    {
                        writer.WriteStringValue(part.Id);
                    }

                    writer.WriteEndArray();
                }

                writer.WriteEndObject();
            })
        );
}
