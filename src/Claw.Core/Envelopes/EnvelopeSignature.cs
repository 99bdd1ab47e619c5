using System.Buffers;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace Claw.Core;

/// <summary>What an envelope's id and signature are made of.</summary>
internal static class EnvelopeSignature
{
    private const int RoomForChanges = 384;

    private static ReadOnlySpan<byte> Domain => "clawnet:deliverable:v1:"u8;

    public static ArrayBufferWriter<byte> SignedBytesOf(JsonElement envelope) => SignedBytesOf(envelope, [("signature", null)]);

    public static string IdOf(string? contextId, string? producer, string? nonce, string? createdAt) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(contextId + producer + nonce + createdAt)));

    public static bool IsGenuine(Envelope envelope)
    {
        Span<byte> signature = stackalloc byte[SigningKey.SignatureSize];
        return envelope.Producer is { } producer
            && Base58.TryDecode(envelope.Json.Member("signature"u8).AsText(), signature)
            && producer.Verify(envelope.SignedBytes, signature);
    }

    public static JsonElement Sign(JsonElement partial, SigningKey key, string contextId, string createdAt)
    {
        var nonce = EnvelopeNonces.Next();
        var producer = key.Did.ToString();
        (string Name, string? Value)[] added =
        [
            ("id", IdOf(contextId, producer, nonce, createdAt)),
            ("nonce", nonce),
            ("contextId", contextId),
            ("producer", producer),
            ("createdAt", createdAt),
            ("signature", null),
        ];
        added[^1].Value = Base58.Encode(key.Sign(SignedBytesOf(partial, added).WrittenSpan));
        return JsonText.Build(writer =>
        {
            writer.WriteStartObject();
            foreach (var member in partial.EnumerateObject())
            {
                if (!IsAmong(added, member.Name))
                {
                    member.WriteTo(writer);
                }
            }

            foreach (var (name, value) in added)
            {
                writer.WriteText(name, value);
            }

            writer.WriteEndObject();
        });
    }

    private static bool IsAmong(ReadOnlySpan<(string Name, string? Value)> members, string name)
    {
        foreach (var member in members)
        {
            if (member.Name == name)
            {
                return true;
            }
        }

        return false;
    }

    private static ArrayBufferWriter<byte> SignedBytesOf(JsonElement envelope, ReadOnlySpan<(string Name, string? Value)> changes)
    {
        var bytes = new ArrayBufferWriter<byte>(JsonMarshal.GetRawUtf8Value(envelope).Length + RoomForChanges);
        bytes.Write(Domain);
        CanonicalJson.WriteObject(envelope, changes, bytes);
        return bytes;
    }
}
