using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Claw.Runtime;

namespace Claw.Markets.ClawNet;

/// <summary>Reads and writes the node's JSON, in which peers chose the shapes and amounts are strings.</summary>
internal static class NodeJson
{
    public static JsonNode? At(this JsonNode? json, params ReadOnlySpan<string> path)
    {
        foreach (var name in path)
        {
            json = (json as JsonObject)?[name];
        }

        return json;
    }

    public static string? Text(this JsonNode? json, params ReadOnlySpan<string> path) =>
        json.At(path) is { } value && value.GetValueKind() == JsonValueKind.String ? value.GetValue<string>() : null;

    public static long? Number(this JsonNode? json, params ReadOnlySpan<string> path) =>
        json.At(path) is JsonValue value && long.TryParse(value.ToString(), NumberStyles.None, CultureInfo.InvariantCulture, out var number)
            ? number
            : null;

    public static DateTimeOffset? Time(this JsonNode? json, params ReadOnlySpan<string> path) =>
        json.Number(path) is { } milliseconds && milliseconds <= DateTimeOffset.MaxValue.ToUnixTimeMilliseconds()
            ? DateTimeOffset.FromUnixTimeMilliseconds(milliseconds)
            : null;

    public static string Required(this JsonNode? json, string name) =>
        json.Text(name) ?? throw new Refusal(Refusal.ReplyUnreadable, $"The node's reply has no {name}.");

    public static string Digits(this long amount) => amount.ToString(CultureInfo.InvariantCulture);

    public static JsonNode ToNode(this IJsonModel model) => JsonNode.Parse(model.ToUtf8())!;

    /// <summary>Sets a member unless its value is null, which the node refuses where it allows the member to be absent.</summary>
    public static JsonObject With(this JsonObject json, string name, JsonNode? value)
    {
        if (value is not null)
        {
            json[name] = value;
        }

        return json;
    }
}
