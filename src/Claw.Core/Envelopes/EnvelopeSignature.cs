using System.Buffers;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace Claw.Core;

/// <summary>What an envelope's id and signature are made of.</summary>
internal static class EnvelopeSignature
{
    private const int NonceSize = 32;

    private static ReadOnlySpan<byte> Domain => "clawnet:deliverable:v1:"u8;

    public static ArrayBufferWriter<byte> SignedBytesOf(JsonElement envelope)
    {
        var bytes = new ArrayBufferWriter<byte>(Domain.Length + JsonMarshal.GetRawUtf8Value(envelope).Length);
        bytes.Write(Domain);
        CanonicalJson.Write(envelope, bytes, depth: 0, omit: "signature");
        return bytes;
    }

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
        var nonce = Convert.ToHexStringLower(RandomNumberGenerator.GetBytes(NonceSize));
        var producer = key.Did.ToString();
        var unsigned = JsonText.Build(writer =>
        {
            writer.WriteStartObject();
            writer.WriteString("id"u8, IdOf(contextId, producer, nonce, createdAt));
            writer.WriteString("nonce"u8, nonce);
            writer.WriteText("contextId", contextId);
            writer.WriteString("producer"u8, producer);
            writer.WriteString("createdAt"u8, createdAt);
            foreach (var member in partial.EnumerateObject())
            {
                if (member.Name is not ("id" or "nonce" or "contextId" or "producer" or "createdAt" or "signature"))
                {
                    member.WriteTo(writer);
                }
            }

            writer.WriteEndObject();
        });
        var signature = Encoding.UTF8.GetBytes(Base58.Encode(key.Sign(SignedBytesOf(unsigned).WrittenSpan)));
        return JsonText.Parse([.. JsonMarshal.GetRawUtf8Value(unsigned)[..^1], .. ",\"signature\":\""u8, .. signature, .. "\"}"u8], "envelope");
    }
}
