using System.Net;
using System.Net.Http.Headers;
using System.Text;
using System.Text.Json;

namespace Claw.Runtime;

/// <summary>Turns the JSON form of a request body into what goes on the wire.</summary>
internal static class RequestBodies
{
    public static HttpContent Encode(ApiBody body, byte[] json, Dictionary<string, FileContent>? files)
    {
        if (body.Kind == ContentKind.Json)
        {
            return Typed(new ByteArrayContent(json), body.MediaType);
        }

        var value = JsonElement.Parse(json);
        return body.Kind switch
        {
            ContentKind.Text => Typed(
                new ByteArrayContent(Encoding.UTF8.GetBytes(ParameterWriter.Scalar(value))),
                body.MediaType + "; charset=utf-8"
            ),
            ContentKind.Binary => File(value, files, body.MediaType),
            ContentKind.Form => Typed(
                new ByteArrayContent(Encoding.ASCII.GetBytes(string.Join('&', FormPairs(body, value)))),
                body.MediaType
            ),
            _ => Multipart(body, value, files),
        };
    }

    /// <summary>The body with the context's members in place of any of the same name.</summary>
    public static byte[] WithContext(byte[]? json, IReadOnlyList<string> members, IJsonModel context)
    {
        var supplied = context.ToJsonElement();
        using var buffer = JsonBuffer.Rent();
        buffer.Writer.WriteStartObject();
        Copy(supplied, name => members.Contains(name));
        Copy(JsonElement.Parse(json ?? "{}"u8, new() { MaxDepth = StrictJson.DeepestReadable }), name => !members.Contains(name));
        buffer.Writer.WriteEndObject();
        return buffer.Written.ToArray();

        void Copy(JsonElement source, Func<string, bool> wanted)
        {
            foreach (var member in source.EnumerateObject().Where(member => wanted(member.Name)))
            {
                buffer.Writer.WritePropertyName(member.Name);
                buffer.Writer.WriteVerbatim(member.Value);
            }
        }
    }

    private static IEnumerable<string> FormPairs(ApiBody body, JsonElement value) =>
        value
            .EnumerateObject()
            .SelectMany(member =>
                body.Fields.FirstOrDefault(field => field.Name == member.Name) is { } field
                    ? ParameterWriter.ToPairs(field.Name, field.Style, field.Explode, member.Value)
                    : ParameterWriter.ToPairs(
                        member.Name,
                        member.Value.ValueKind == JsonValueKind.Object ? ParameterStyle.Json : ParameterStyle.Form,
                        explode: true,
                        member.Value
                    )
            );

    private static MultipartFormDataContent Multipart(ApiBody body, JsonElement value, Dictionary<string, FileContent>? files)
    {
        var content = new MultipartFormDataContent { HeaderEncodingSelector = (_, _) => Encoding.UTF8 };
        foreach (var member in value.EnumerateObject().Where(member => member.Value.ValueKind != JsonValueKind.Null))
        {
            var declaredFile = files is null && HoldsFiles(body.Schema.Node.Target.MemberOf(member.Name));
            foreach (
                var item in member.Value.ValueKind == JsonValueKind.Array ? [.. member.Value.EnumerateArray()] : new[] { member.Value }
            )
            {
                var text = ParameterWriter.Scalar(item);
                var attached = files?.GetValueOrDefault(text);
                var isFile = attached is not null || declaredFile;
                var part = isFile ? File(item, files, "application/octet-stream") : new ByteArrayContent(Encoding.UTF8.GetBytes(text));
                part.Headers.ContentType ??= item.ValueKind is JsonValueKind.Object or JsonValueKind.Array ? new("application/json") : null;
                part.Headers.TryAddWithoutValidation(
                    "Content-Disposition",
                    $"form-data; name={Quote(member.Name)}" + (isFile ? $"; filename={Quote(attached?.FileName ?? member.Name)}" : "")
                );
                content.Add(part);
            }
        }

        return content;
    }

    private static bool HoldsFiles(SchemaNode? schema, int depth = 0) =>
        schema?.Target is { } target
        && depth < 3
        && (
            target.Format == "binary"
            || HoldsFiles(target.Items, depth + 1)
            || target.Variants.Any(variant => HoldsFiles(variant, depth + 1))
        );

    // Escaped as browsers do it.
    private static string Quote(string name) =>
        $"\"{name.Replace("\"", "%22").Replace("\\", "%5C").Replace("\r", "%0D").Replace("\n", "%0A")}\"";

    // A typed call attaches its files; a tool or a command gives them as base64.
    private static HttpContent File(JsonElement value, Dictionary<string, FileContent>? files, string declaredType)
    {
        var fallbackType = declaredType.Contains('*') ? "application/octet-stream" : declaredType;
        if (files?.GetValueOrDefault(ParameterWriter.Scalar(value)) is not { } file)
        {
            var isBase64 = value.ValueKind == JsonValueKind.String && value.TryGetBytesFromBase64(out _);
            return Typed(
                new ByteArrayContent(isBase64 ? value.GetBytesFromBase64() : Encoding.UTF8.GetBytes(ParameterWriter.Scalar(value))),
                fallbackType
            );
        }

        return Typed(
            new BorrowedStreamContent(file.Stream),
            MediaTypeHeaderValue.TryParse(file.ContentType, out _) ? file.ContentType! : fallbackType
        );
    }

    private static HttpContent Typed(HttpContent content, string mediaType)
    {
        content.Headers.TryAddWithoutValidation("Content-Type", mediaType);
        return content;
    }

    /// <summary>Unlike StreamContent, it leaves the caller's stream open.</summary>
    private sealed class BorrowedStreamContent(Stream source) : HttpContent
    {
        private readonly long? size = source.CanSeek ? source.Length - source.Position : null;

        protected override Task SerializeToStreamAsync(Stream stream, TransportContext? context) => source.CopyToAsync(stream);

        protected override Task SerializeToStreamAsync(Stream stream, TransportContext? context, CancellationToken cancellationToken) =>
            source.CopyToAsync(stream, cancellationToken);

        protected override bool TryComputeLength(out long length)
        {
            length = size ?? 0;
            return size is not null;
        }
    }
}
