using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text.Json;
using NSec.Cryptography;

namespace Claw.Core;

/// <summary>A content key encrypted for one recipient: an entry of <c>keyEnvelopes</c>.</summary>
internal sealed partial record WrappedKey(Did Recipient, byte[] SenderPublicKey, AesGcmBox Box, byte[] Ciphertext)
{
    private const int PublicKeySize = 32;

    public static WrappedKey Wrap(ContentKey key, Did recipient)
    {
        Span<byte> recipientKey = stackalloc byte[PublicKeySize];
        Span<byte> wrappingKey = stackalloc byte[AesGcmBox.KeySize];
        using var sender = Key.Create(KeyAgreementAlgorithm.X25519);
        if (ToX25519(recipientKey, recipient.PublicKey) != 0 || !TryAgree(sender, recipientKey, wrappingKey))
        {
            throw new EnvelopeException(
                $"Nothing can be encrypted for {recipient}: it is not an Ed25519 key. Check the DID for a typing mistake."
            );
        }

        var ciphertext = key.Bytes.ToArray();
        var box = AesGcmBox.Encrypt(wrappingKey, ciphertext);
        CryptographicOperations.ZeroMemory(wrappingKey);
        return new(recipient, sender.PublicKey.Export(KeyBlobFormat.RawPublicKey), box, ciphertext);
    }

    public static WrappedKey? Read(JsonProperty entry) =>
        Did.TryParse(entry.Name, out var recipient)
        && entry.Value.Member("senderPublicKeyHex"u8).AsHex(PublicKeySize) is { } sender
        && entry.Value.Member("nonceHex"u8).AsHex(AesGcmBox.NonceSize) is { } nonce
        && entry.Value.Member("ciphertextHex"u8).AsHex(AesGcmBox.KeySize) is { } ciphertext
        && entry.Value.Member("tagHex"u8).AsHex(AesGcmBox.TagSize) is { } tag
            ? new(recipient, sender, new(nonce, tag), ciphertext)
            : null;

    public ContentKey? Unwrap(SigningKey recipient)
    {
        Span<byte> wrappingKey = stackalloc byte[AesGcmBox.KeySize];
        using var own = recipient.ToAgreementKey();
        var key = new ContentKey();
        Ciphertext.CopyTo(key.Bytes);
        var opened = TryAgree(own, SenderPublicKey, wrappingKey) && Box.TryDecrypt(wrappingKey, key.Bytes);
        CryptographicOperations.ZeroMemory(wrappingKey);
        return opened ? key : null;
    }

    public void WriteTo(Utf8JsonWriter writer)
    {
        writer.WriteStartObject(Recipient.ToString());
        writer.WriteString("senderPublicKeyHex", Convert.ToHexStringLower(SenderPublicKey));
        writer.WriteString("nonceHex", Convert.ToHexStringLower(Box.Nonce));
        writer.WriteString("ciphertextHex", Convert.ToHexStringLower(Ciphertext));
        writer.WriteString("tagHex", Convert.ToHexStringLower(Box.Tag));
        writer.WriteEndObject();
    }

    private static bool TryAgree(Key own, ReadOnlySpan<byte> other, Span<byte> wrappingKey)
    {
        var algorithm = KeyAgreementAlgorithm.X25519;
        using var secret = algorithm.Agree(own, PublicKey.Import(algorithm, other, KeyBlobFormat.RawPublicKey));
        if (secret is not null)
        {
            KeyDerivationAlgorithm.HkdfSha256.DeriveBytes(secret, salt: [], "clawnet:info:content-key"u8, wrappingKey);
        }

        return secret is not null;
    }

    // NSec does not offer this conversion, but the libsodium that it brings does.
    [LibraryImport("libsodium", EntryPoint = "crypto_sign_ed25519_pk_to_curve25519")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.AssemblyDirectory | DllImportSearchPath.SafeDirectories)]
    private static partial int ToX25519(Span<byte> x25519, ReadOnlySpan<byte> ed25519);
}
