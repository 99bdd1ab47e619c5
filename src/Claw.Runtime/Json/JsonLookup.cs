using System.Text.Json;

namespace Claw.Runtime;

internal static class JsonLookup
{
    /// <summary>The member with this name, or an undefined element.</summary>
    public static JsonElement Member(this JsonElement value, string name) =>
        value.ValueKind == JsonValueKind.Object && value.TryGetProperty(name, out var member) ? member : default;

    /// <summary>The member with this name when it is a string.</summary>
    public static string? Text(this JsonElement value, string name) =>
        value.Member(name) is { ValueKind: JsonValueKind.String } text ? text.GetString() : null;
}
