using System.Buffers;
using System.Text.Json;

namespace Claw.Core;

/// <summary>Reads members of JSON that nobody has validated: what is missing or of the wrong kind is null.</summary>
internal static class JsonMembers
{
    private const double MaxSafeInteger = (1L << 53) - 1;

    private static readonly SearchValues<char> HexDigits = SearchValues.Create("0123456789abcdefABCDEF");

    public static JsonElement Member(this JsonElement json, ReadOnlySpan<byte> name) =>
        json.ValueKind == JsonValueKind.Object && json.TryGetProperty(name, out var member) ? member : default;

    public static bool IsPresent(this JsonElement json) => json.ValueKind is not (JsonValueKind.Undefined or JsonValueKind.Null);

    public static string? AsText(this JsonElement json) => json.ValueKind == JsonValueKind.String ? json.GetString() : null;

    /// <summary>Reads through a double, because 10, 10.0 and 1e1 are one signed value.</summary>
    public static long? AsCount(this JsonElement json) =>
        json.ValueKind == JsonValueKind.Number
        && json.TryGetDouble(out var value)
        && value is >= 0 and <= MaxSafeInteger
        && double.IsInteger(value)
            ? (long)value
            : null;

    public static byte[]? AsBase64(this JsonElement json) =>
        json.ValueKind == JsonValueKind.String && json.TryGetBytesFromBase64(out var bytes) ? bytes : null;

    public static byte[]? AsHex(this JsonElement json, int byteCount) =>
        json.AsText() is { } text && text.Length == byteCount * 2 && !text.ContainsAnyExcept(HexDigits)
            ? Convert.FromHexString(text)
            : null;
}
