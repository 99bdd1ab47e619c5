using System.Text.Json;
using Claw.Runtime.CompilerServices;

namespace Claw.Runtime;

/// <summary>The status and headers of a reply, which outlive it.</summary>
internal sealed class ReplyHead(ApiOperation operation, HttpResponseMessage response)
{
    public int Status { get; } = (int)response.StatusCode;

    /// <summary>Where the request went.</summary>
    public Uri? Address { get; } = response.RequestMessage?.RequestUri;

    public Dictionary<string, string> Headers { get; } =
        response
            .Headers.NonValidated.Concat(response.Content.Headers.NonValidated)
            .DistinctBy(header => header.Key, StringComparer.OrdinalIgnoreCase)
            .ToDictionary(header => header.Key, header => string.Join(", ", header.Value), StringComparer.OrdinalIgnoreCase);

    /// <summary>The declared headers that came, each in the JSON type of its schema.</summary>
    public IEnumerable<(string Name, JsonElement Value)> Declared =>
        operation
            .ReplyHeaders.Where(header => Headers.ContainsKey(header.Name))
            .Select(header => (header.Name, Typed(header, Headers[header.Name])));

    // The call has succeeded, so a header that is not of its type does not fail it.
    public T Read<T>(JsonCodec<T> model)
    {
        return model.Parse(AsObject(Declared.Where(IsReadable)));

        bool IsReadable((string, JsonElement) header)
        {
            try
            {
                model.Parse(AsObject([header]));
                return true;
            }
            catch (JsonException)
            {
                return false;
            }
        }
    }

    private static JsonElement Typed(ApiParameter header, string text)
    {
        var schema = header.Schema.Node;
        var items = schema.Names(JsonKinds.Array | JsonKinds.Object) ? text.Split(',', StringSplitOptions.TrimEntries) : [text];
        if (schema.Target.Kinds != JsonKinds.Object)
        {
            return TextValues.ToValue(schema, items);
        }

        var pairs = header.Explode ? items.Select(item => item.Split('=', 2)) : items.Chunk(2);
        return TextValues.ToObject(schema, pairs.Select(pair => (pair[0], pair.ElementAtOrDefault(1) ?? "")));
    }

    private static byte[] AsObject(IEnumerable<(string Name, JsonElement Value)> headers)
    {
        using var buffer = JsonBuffer.Rent();
        buffer.Writer.WriteStartObject();
        foreach (var (name, value) in headers)
        {
            buffer.Writer.WritePropertyName(name);
            buffer.Writer.WriteVerbatim(value);
        }

        buffer.Writer.WriteEndObject();
        return buffer.Written.ToArray();
    }
}
