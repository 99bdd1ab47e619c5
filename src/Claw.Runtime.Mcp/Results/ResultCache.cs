using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text.Json;

namespace Claw.Runtime.Mcp;

internal sealed record KeptResult(string Id, JsonElement Json, bool IsUntrusted);

/// <summary>Keeps the latest results that were cut, since a write cannot be repeated to read the rest.</summary>
internal sealed class ResultCache
{
    private const int MostResults = 64;
    private const long MostBytes = 32 << 20;

    private readonly Queue<KeptResult> results = new();

    public string Keep(JsonElement json, bool isUntrusted)
    {
        var kept = new KeptResult(RandomNumberGenerator.GetHexString(16, lowercase: true), json, isUntrusted);
        lock (results)
        {
            results.Enqueue(kept);
            while (
                results.Count > 1
                && (results.Count > MostResults || results.Sum(result => (long)JsonMarshal.GetRawUtf8Value(result.Json).Length) > MostBytes)
            )
            {
                results.Dequeue();
            }
        }

        return kept.Id;
    }

    public KeptResult? Find(string id)
    {
        lock (results)
        {
            return results.FirstOrDefault(result => result.Id == id);
        }
    }
}
