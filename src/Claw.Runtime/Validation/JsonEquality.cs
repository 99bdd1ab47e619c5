using System.Text.Json;

namespace Claw.Runtime;

/// <summary>Compares JSON by meaning, with a hash, so that uniqueItems is not quadratic.</summary>
internal sealed class JsonEquality : IEqualityComparer<JsonElement>
{
    public static readonly JsonEquality Instance = new();

    public bool Equals(JsonElement x, JsonElement y) => JsonElement.DeepEquals(x, y);

    public int GetHashCode(JsonElement obj) =>
        obj.ValueKind switch
        {
            JsonValueKind.String => obj.GetString()!.GetHashCode(),
            JsonValueKind.Number => obj.TryGetDouble(out var number) ? number.GetHashCode() : 0,
            JsonValueKind.Array => obj.EnumerateArray().Aggregate(1, (hash, item) => HashCode.Combine(hash, GetHashCode(item))),
            JsonValueKind.Object => obj.EnumerateObject()
                .Aggregate(2, (hash, member) => hash ^ HashCode.Combine(member.Name, GetHashCode(member.Value))),
            var kind => (int)kind,
        };
}
