using System.Text;
using System.Text.Json;

namespace Claw.Runtime.AspNetCore;

/// <summary>Gives the text of parameters and form fields the JSON type that their schemas ask for.</summary>
internal static class TextValues
{
    private const int DeepestBrackets = 8;

    /// <summary>Names unescaped; values still escaped, so that a list can be split before its items are unescaped.</summary>
    public static List<(string Name, string Escaped)> SplitPairs(string text, char separator) =>
        [
            .. text.Split(separator, StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
                .Select(pair => pair.Split('=', 2))
                .Select(pair => (Unescape(pair[0]), pair.Length > 1 ? pair[1] : "")),
        ];

    public static string Unescape(string text) => Uri.UnescapeDataString(text.Replace('+', ' '));

    public static JsonElement ToValue(SchemaNode schema, IReadOnlyList<string> texts)
    {
        using var buffer = JsonBuffer.Rent();
        WriteValues(buffer.Writer, schema, texts);
        return buffer.ToElement();
    }

    public static JsonElement ToObject(SchemaNode schema, IEnumerable<(string Name, string Text)> members)
    {
        using var buffer = JsonBuffer.Rent();
        buffer.Writer.WriteStartObject();
        WriteMembers(buffer.Writer, schema, members);
        buffer.Writer.WriteEndObject();
        return buffer.ToElement();
    }

    /// <summary>Writes fields as members. A repeated name or <c>name[]</c> makes an array, and <c>name[member]</c> an object.</summary>
    public static void WriteMembers(
        Utf8JsonWriter writer,
        SchemaNode? schema,
        IEnumerable<(string Name, string Text)> fields,
        int depth = 0
    )
    {
        foreach (
            var group in fields.Select(field => (Path: Split(schema, field.Name, depth), field.Text)).GroupBy(field => field.Path.Head)
        )
        {
            var member = schema?.Target.MemberOf(group.Key);
            writer.WritePropertyName(group.Key);
            if (group.All(field => field.Path.Tail.Length == 0))
            {
                WriteValues(writer, member, [.. group.Select(field => field.Text)]);
                continue;
            }

            writer.WriteStartObject();
            WriteMembers(writer, member, group.Select(field => (field.Path.Tail, field.Text)), depth + 1);
            writer.WriteEndObject();
        }
    }

    private static (string Head, string Tail) Split(SchemaNode? schema, string name, int depth)
    {
        var (open, close) = (name.IndexOf('['), name.IndexOf(']'));
        return open <= 0 || close < open || depth >= DeepestBrackets || schema?.Target.Properties?.ContainsKey(name) == true
            ? (name, "")
            : (name[..open], string.Concat(name.AsSpan(open + 1, close - open - 1), name.AsSpan(close + 1)));
    }

    private static void WriteValues(Utf8JsonWriter writer, SchemaNode? schema, IReadOnlyList<string> texts)
    {
        const JsonKinds NotLists = JsonKinds.String | JsonKinds.Integer | JsonKinds.Number | JsonKinds.Boolean | JsonKinds.Object;
        if (texts.Count == 1 && (schema?.Names(JsonKinds.Array) != true || schema.Names(NotLists)))
        {
            WriteValue(writer, schema, texts[0]);
            return;
        }

        var item = schema?.Target.Items
            ?? schema?.Target.Variants.Select(variant => variant.Target.Items).FirstOrDefault(items => items is not null);
        writer.WriteStartArray();
        foreach (var text in texts)
        {
            WriteValue(writer, item, text);
        }

        writer.WriteEndArray();
    }

    private static void WriteValue(Utf8JsonWriter writer, SchemaNode? schema, string text)
    {
        if (
            schema is not null
            && schema.Target.Kinds != JsonKinds.String
            && StrictJson.TryParse(Encoding.UTF8.GetBytes(text is "True" or "False" ? text.ToLowerInvariant() : text), out var parsed)
            && (
                schema.Names(KindOf(parsed))
                || (parsed.ValueKind == JsonValueKind.Object && schema.Target is { Kinds: JsonKinds.Any, Variants: [] })
            )
        )
        {
            writer.WriteVerbatim(parsed);
        }
        else
        {
            writer.WriteStringValue(text);
        }
    }

    private static JsonKinds KindOf(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Number => JsonKinds.Number | JsonKinds.Integer,
            JsonValueKind.True or JsonValueKind.False => JsonKinds.Boolean,
            JsonValueKind.Array => JsonKinds.Array,
            JsonValueKind.Object => JsonKinds.Object,
            _ => JsonKinds.Any,
        };
}
