using System.Text.Json;

namespace Claw.Core;

/// <summary>An envelope's <c>encryption</c> member.</summary>
internal sealed record EncryptionHeader(AesGcmBox Box, IReadOnlyList<WrappedKey> Keys)
{
    public const string Algorithm = "x25519-aes-256-gcm";

    /// <summary>
    /// Null when the member is absent or malformed. An entry that cannot be read is no recipient, and does not lock out the others.
    /// </summary>
    public static EncryptionHeader? Read(JsonElement json) =>
        json.Member("algorithm"u8).AsText() == Algorithm
        && json.Member("keyEnvelopes"u8) is { ValueKind: JsonValueKind.Object } entries
        && json.Member("nonce"u8).AsHex(AesGcmBox.NonceSize) is { } nonce
        && json.Member("tag"u8).AsHex(AesGcmBox.TagSize) is { } tag
            ? new(new(nonce, tag), [.. entries.EnumerateObject().Select(WrappedKey.Read).OfType<WrappedKey>()])
            : null;

    public void WriteTo(Utf8JsonWriter writer)
    {
        writer.WriteStartObject("encryption");
        writer.WriteString("algorithm", Algorithm);
        writer.WriteStartObject("keyEnvelopes");
        foreach (var key in Keys)
        {
            key.WriteTo(writer);
        }

        writer.WriteEndObject();
        writer.WriteString("nonce", Convert.ToHexStringLower(Box.Nonce));
        writer.WriteString("tag", Convert.ToHexStringLower(Box.Tag));
        writer.WriteEndObject();
    }
}
