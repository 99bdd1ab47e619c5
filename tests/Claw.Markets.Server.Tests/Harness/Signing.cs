using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using Claw.Core;

namespace Claw.Markets.Server.Tests.Harness;

/// <summary>An RFC 9421 signature, written out here so that it shares nothing with the product's.</summary>
public sealed record Signing(SigningKey Key, string Tag)
{
    private static readonly ConcurrentDictionary<string, Signing> ByDid = [];

    public string KeyId { get; init; } = Key.Did.ToString();

    public long Offset { get; init; }

    public string More { get; init; } = ";alg=\"ed25519\"";

    public string[] Covered { get; init; } = ["@method", "@path", "@query", "content-digest"];

    /// <summary>How a body is signed that names a registered key and has no passphrase.</summary>
    public static Signing For(string body) =>
        body?.Contains("passphrase") == false
            ? ByDid.GetValueOrDefault(System.Text.RegularExpressions.Regex.Match(body, "did:claw:\\w+(?=\"(,\"nonce\":\\d+)?}$)").Value)
            : null;

    public Signing Remember() => ByDid[KeyId] = this;

    public (string Name, string Value)[] Headers(string path, string body, string method = "POST")
    {
        var digest = $"sha-256=:{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(body ?? "")))}:";
        Dictionary<string, string> values = new()
        {
            ["@method"] = method,
            ["@path"] = Wire.PathOf(path),
            ["@query"] = "?",
            ["content-digest"] = digest,
        };
        var created = DateTimeOffset.UtcNow.ToUnixTimeSeconds() + Offset;
        var input = $"({string.Join(' ', Covered.Select(name => $"\"{name}\""))});created={created};keyid=\"{KeyId}\"{More};tag=\"{Tag}\"";
        var text = string.Concat(Covered.Select(name => $"\"{name}\": {values[name]}\n")) + $"\"@signature-params\": {input}";
        return
        [
            ("Content-Digest", digest),
            ("Signature-Input", "claw=" + input),
            ("Signature", $"claw=:{Convert.ToBase64String(Key.Sign(Encoding.UTF8.GetBytes(text)))}:"),
        ];
    }
}
