using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Claw.Runtime.Mcp;

internal static class JsonNodes
{
    /// <summary>The node as compact JSON, in which text of any script stays readable.</summary>
    public static JsonElement ToElement(this JsonNode node)
    {
        using var buffer = JsonBuffer.Rent();
        node.WriteTo(buffer.Writer);
        return buffer.ToElement();
    }

    public static JsonNode? ToNode(this JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Object => JsonObject.Create(value),
            JsonValueKind.Array => JsonArray.Create(value),
            _ => JsonValue.Create(value),
        };

    /// <summary>The values at a JSON pointer, in which <c>*</c> is any item or member.</summary>
    public static IEnumerable<JsonElement> Find(this JsonElement root, string pointer) =>
        pointer
            .Split('/')
            .Skip(1)
            .Aggregate<string, IEnumerable<JsonElement>>([root], (values, segment) =>
                values.SelectMany(value => Step(value, segment.Replace("~1", "/").Replace("~0", "~")))
            );

    private static IEnumerable<JsonElement> Step(JsonElement value, string segment) =>
        value.ValueKind switch
        {
            JsonValueKind.Object when value.TryGetProperty(segment, out var member) => [member],
            JsonValueKind.Object when segment == "*" => value.EnumerateObject().Select(member => member.Value),
            JsonValueKind.Array when segment == "*" => value.EnumerateArray(),
            JsonValueKind.Array
                when int.TryParse(segment, NumberStyles.None, CultureInfo.InvariantCulture, out var index)
                    && index < value.GetArrayLength() => [value[index]],
            _ => [],
        };
}
