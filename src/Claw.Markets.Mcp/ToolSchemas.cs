using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Claw.Markets.Mcp;

/// <summary>Edits the generated schemas. It runs at start-up, so it copies with a writer and builds no tree.</summary>
internal static class ToolSchemas
{
    /// <summary>The schema without one property, and with some optional ones more.</summary>
    /// <param name="schema">An object's schema.</param>
    /// <param name="added">The new properties, as a JSON object.</param>
    /// <param name="removed">The name of the property to leave out.</param>
    public static JsonElement With(this JsonElement schema, string added, string? removed = null)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using var writer = new Utf8JsonWriter(bytes, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
        writer.WriteStartObject();
        foreach (var member in schema.EnumerateObject())
        {
            if (member.NameEquals("properties"))
            {
                writer.WriteStartObject(member.Name);
                CopyMembers(member.Value, removed, writer);
                CopyMembers(JsonElement.Parse(added), except: null, writer);
                writer.WriteEndObject();
            }
            else if (member.NameEquals("required"))
            {
                writer.WriteStartArray(member.Name);
                foreach (var name in member.Value.EnumerateArray())
                {
                    if (!name.ValueEquals(removed))
                    {
                        name.WriteTo(writer);
                    }
                }

                writer.WriteEndArray();
            }
            else
            {
                member.WriteTo(writer);
            }
        }

        writer.WriteEndObject();
        writer.Flush();
        return JsonElement.Parse(bytes.WrittenSpan);
    }

    private static void CopyMembers(JsonElement source, string? except, Utf8JsonWriter writer)
    {
        foreach (var member in source.EnumerateObject())
        {
            if (member.Name != except)
            {
                member.WriteTo(writer);
            }
        }
    }
}
