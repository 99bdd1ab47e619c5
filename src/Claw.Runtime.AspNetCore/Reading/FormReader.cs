using System.Text;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace Claw.Runtime.AspNetCore;

/// <summary>Reads URL-encoded and multipart forms into JSON objects.</summary>
internal static class FormReader
{
    public static JsonElement ReadUrlEncoded(ApiBody body, string form)
    {
        var pairs = TextValues.SplitPairs(form, '&');
        using var buffer = JsonBuffer.Rent();
        buffer.Writer.WriteStartObject();
        foreach (var field in body.Fields)
        {
            if (ParameterReader.FromPairs(field, pairs) is { } value)
            {
                buffer.Writer.WritePropertyName(field.Name);
                buffer.Writer.WriteVerbatim(value);
            }
        }

        var plain = pairs.Where(pair =>
            !body.Fields.Any(field => pair.Name == field.Name || pair.Name.StartsWith(field.Name + "[", StringComparison.Ordinal))
        );
        TextValues.WriteMembers(buffer.Writer, body.Schema.Node, plain.Select(pair => (pair.Name, TextValues.Unescape(pair.Escaped))));
        buffer.Writer.WriteEndObject();
        return buffer.ToElement();
    }

    public static async Task<JsonElement> ReadMultipartAsync(ServerCall call, StubOptions options)
    {
        IFormCollection form;
        try
        {
            var limits = new FormOptions
            {
                MultipartBodyLengthLimit = options.MaxUploadBytes,
                ValueLengthLimit = (int)Math.Min(options.MaxBodyBytes, int.MaxValue),
            };
            form = await call.HttpContext.Request.ReadFormAsync(limits, call.CancellationToken).ConfigureAwait(false);
        }
        catch (Exception error)
            when (error is InvalidDataException or InvalidOperationException or (IOException and not BadHttpRequestException))
        {
            throw new JsonException("is not a well-formed multipart form within the server's limits");
        }

        var schema = call.Operation.Body!.Schema.Node;
        var parts = form.SelectMany(field => field.Value.Select(value => (Name: field.Key, Text: value ?? ""))).ToList();
        call.Files = [];
        foreach (var file in form.Files)
        {
            var content = new FileContent(file.OpenReadStream()) { FileName = file.FileName, ContentType = file.Headers.ContentType };

            // Browsers send a JSON part as a file.
            var isJson =
                schema.Target.MemberOf(file.Name)?.Names(JsonKinds.Object) == true
                && file.Length <= options.MaxBodyBytes
                && content.ContentType?.Contains("json", StringComparison.OrdinalIgnoreCase) == true;
            parts.Add(
                (
                    file.Name,
                    isJson
                        ? Encoding.UTF8.GetString(await content.ReadAllBytesAsync(call.CancellationToken).ConfigureAwait(false))
                        : WireScope.Attach(call.Files, content)
                )
            );
        }

        return TextValues.ToObject(schema, parts);
    }
}
