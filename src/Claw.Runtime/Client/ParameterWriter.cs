using System.Text.Json;

namespace Claw.Runtime;

/// <summary>Spells a value in one of OpenAPI's parameter styles.</summary>
internal static class ParameterWriter
{
    /// <summary>The text that fills a hole in the path, escaped, or the value of a header.</summary>
    public static string ToText(ApiParameter parameter, JsonElement value)
    {
        Func<string, string> escape = parameter.Location == ParameterLocation.Path ? Uri.EscapeDataString : text => text;
        if (parameter.Style == ParameterStyle.Json)
        {
            // A header holds only ASCII.
            return escape(parameter.Location == ParameterLocation.Path ? value.GetRawText() : AsciiJson(value));
        }

        var items = Items(value, escape, parameter.Explode);
        var name = escape(parameter.Name);
        return parameter.Style switch
        {
            ParameterStyle.Label => "." + string.Join(parameter.Explode ? '.' : ',', items),
            ParameterStyle.Matrix when !parameter.Explode => $";{name}={string.Join(',', items)}",
            ParameterStyle.Matrix => string.Concat(
                items.Select(item => value.ValueKind == JsonValueKind.Object ? $";{item}" : $";{name}={item}")
            ),
            _ => string.Join(',', items),
        };
    }

    /// <summary>The escaped <c>name=value</c> pairs of a query, a cookie or a form.</summary>
    public static IEnumerable<string> ToPairs(string name, ParameterStyle style, bool explode, JsonElement value)
    {
        name = Uri.EscapeDataString(name);
        return (style, value.ValueKind) switch
        {
            (_, JsonValueKind.Null) => [],
            (ParameterStyle.Json, _) => [$"{name}={Uri.EscapeDataString(value.GetRawText())}"],
            (ParameterStyle.DeepObject, JsonValueKind.Object) => value
                .EnumerateObject()
                .SelectMany(member => ToPairs($"{Uri.UnescapeDataString(name)}[{member.Name}]", style, explode: true, member.Value)),
            (ParameterStyle.DeepObject, JsonValueKind.Array) => value
                .EnumerateArray()
                .SelectMany((item, index) => ToPairs($"{Uri.UnescapeDataString(name)}[{index}]", style, explode: true, item)),
            (_, JsonValueKind.Object) when explode => value
                .EnumerateObject()
                .SelectMany(member =>
                    ToPairs(
                        member.Name,
                        member.Value.ValueKind == JsonValueKind.Object ? ParameterStyle.Json : style,
                        explode,
                        member.Value
                    )
                ),
            _ when explode => Items(value, Uri.EscapeDataString, explode).Select(item => $"{name}={item}"),
            (_, JsonValueKind.Array) when value.GetArrayLength() == 0 => [],
            _ => [$"{name}={string.Join(Separator(style), Items(value, Uri.EscapeDataString, explode))}"],
        };
    }

    public static string Separator(ParameterStyle style) =>
        style switch
        {
            ParameterStyle.SpaceDelimited => "%20",
            ParameterStyle.PipeDelimited => "%7C",
            ParameterStyle.TabDelimited => "%09",
            _ => ",",
        };

    /// <summary>A string as it is; anything else as JSON, which no culture changes.</summary>
    public static string Scalar(JsonElement value) => value.ValueKind == JsonValueKind.String ? value.GetString()! : value.GetRawText();

    private static IEnumerable<string> Items(JsonElement value, Func<string, string> escape, bool explode) =>
        value.ValueKind switch
        {
            JsonValueKind.Array => value.EnumerateArray().Select(item => escape(Scalar(item))),
            JsonValueKind.Object => value
                .EnumerateObject()
                .Select(member => $"{escape(member.Name)}{(explode ? '=' : ',')}{escape(Scalar(member.Value))}"),
            _ => [escape(Scalar(value))],
        };

    private static string AsciiJson(JsonElement value) =>
        string.Concat(value.GetRawText().Select(character => char.IsAscii(character) ? character.ToString() : $"\\u{(int)character:x4}"));
}
