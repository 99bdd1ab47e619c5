using System.Buffers;
using System.Text;
using System.Text.Json;

namespace Claw.Markets.Server.Storage;

/// <summary>A listing's tags, which are stored as a JSON array.</summary>
internal static class StoredTags
{
    public static string Write(IReadOnlyList<string> tags)
    {
        var json = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(json))
        {
            writer.WriteStartArray();
            foreach (var tag in tags)
            {
                writer.WriteStringValue(tag);
            }

            writer.WriteEndArray();
        }

        return Encoding.UTF8.GetString(json.WrittenSpan);
    }

    public static List<string> Read(ReadOnlySpan<byte> json)
    {
        List<string> tags = [];
        var reader = new Utf8JsonReader(json);
        while (reader.Read())
        {
            if (reader.TokenType == JsonTokenType.String)
            {
                tags.Add(reader.GetString()!);
            }
        }

        return tags;
    }
}
