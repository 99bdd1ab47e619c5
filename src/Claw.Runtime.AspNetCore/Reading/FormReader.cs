using System.Text.Json;
using Microsoft.AspNetCore.Http;

namespace Claw.Runtime.AspNetCore;

/// <summary>Reads the fields of a form into a JSON object.</summary>
internal static class FormReader
{
    public static JsonElement ReadUrlEncoded(ApiBody body, string form) => ToObject(body, TextValues.SplitPairs(form, '&'), []);

    /// <summary>For a form that middleware has already parsed.</summary>
    public static JsonElement ReadParsed(ApiBody body, IFormCollection form) =>
        ToObject(body, [.. form.SelectMany(field => field.Value.Select(value => (field.Key, Escape(value ?? ""))))], []);

    /// <summary>Escapes text as a form would, with a list's commas left as they are.</summary>
    public static string Escape(string text) => Uri.EscapeDataString(text).Replace("%2C", ",");

    /// <param name="body">What the spec says about the form.</param>
    /// <param name="pairs">Its fields.</param>
    /// <param name="ready">The members that are JSON already.</param>
    public static JsonElement ToObject(
        ApiBody body,
        List<(string Name, string Escaped)> pairs,
        List<(string Name, JsonElement Value)> ready
    )
    {
        foreach (var field in body.Fields.Where(field => !ready.Exists(member => member.Name == field.Name)))
        {
            if (ParameterReader.FromPairs(field, pairs) is { } value)
            {
                ready.Add((field.Name, value));
            }
        }

        using var buffer = JsonBuffer.Rent();
        buffer.Writer.WriteStartObject();
        foreach (var (name, value) in ready)
        {
            buffer.Writer.WritePropertyName(name);
            buffer.Writer.WriteVerbatim(value);
        }

        var taken = body.Fields.Select(field => field.Name).Concat(ready.Select(member => member.Name)).ToList();
        var plain = pairs.Where(pair =>
            !taken.Exists(name => pair.Name == name || pair.Name.StartsWith(name + "[", StringComparison.Ordinal))
        );
        TextValues.WriteMembers(buffer.Writer, body.Schema.Node, plain.Select(pair => (pair.Name, TextValues.Unescape(pair.Escaped))));
        buffer.Writer.WriteEndObject();
        return buffer.ToElement();
    }
}
