using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Unicode;
using Claw.Cli.Output;
using Claw.Runtime;

namespace Claw.Cli.AnySpec;

/// <summary>Takes the place of the network, and so shows the very request that would be sent.</summary>
internal sealed class DryRun : HttpMessageHandler
{
    private const int LongestBody = 64 << 10;

    private (string Method, string Url, List<(string Name, string Value)> Headers, byte[] Body) _request;

    /// <param name="passwords">The arguments that are secrets.</param>
    public static async Task PrintAsync(
        SpecConnection connection,
        FlatOperation operation,
        JsonElement arguments,
        List<string> passwords,
        bool asJson
    )
    {
        var capture = new DryRun();
        using var http = new HttpClient(capture);
        await connection
            .Open(options => options with { HttpClient = http, Credentials = connection.Credentials.Masked() })
            .InvokeAsync(operation, arguments);

        var (method, url, headers, bytes) = capture._request;
        var spellings = passwords
            .Where(secret => secret.Length > 0)
            .SelectMany(SpellingsOf)
            .Append(Uri.EscapeDataString(SpecCredentials.Mask))
            .ToList();
        var body = Utf8.IsValid(bytes) && bytes.Length <= LongestBody ? Mask(Encoding.UTF8.GetString(bytes)) : $"({bytes.Length} bytes)";
        if (asJson)
        {
            var named = new JsonObject(headers.Select(header => KeyValuePair.Create(header.Name, (JsonNode?)Mask(header.Value))));
            ReplyView.Print(
                new JsonObject
                {
                    ["method"] = method,
                    ["url"] = Mask(url),
                    ["headers"] = named,
                    ["body"] = bytes.Length == 0 ? null : body,
                },
                asJson
            );
            return;
        }

        string[] lines = [$"{method} {Mask(url)}", .. headers.Select(header => $"{header.Name}: {Mask(header.Value)}"), "", body];
        Console.WriteLine(Terminal.PrintableLines(string.Join('\n', lines).TrimEnd()));

        string Mask(string text) =>
            spellings.Aggregate(text, (masked, secret) => masked.Replace(secret, SpecCredentials.Mask, StringComparison.Ordinal));
    }

    protected override async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        var body = request.Content is null ? [] : await request.Content.ReadAsByteArrayAsync(cancellationToken);
        var headers = request.Headers.NonValidated.Concat(body.Length == 0 ? [] : request.Content!.Headers.NonValidated.ToList());
        _request = (
            request.Method.Method,
            request.RequestUri!.OriginalString,
            [.. headers.Select(header => (header.Key, header.Value.ToString()))],
            body
        );
        return new(System.Net.HttpStatusCode.NoContent);
    }

    private static string[] SpellingsOf(string secret) =>
        [
            Core.JsonText.Build(writer => writer.WriteStringValue(secret)).GetRawText()[1..^1],
            JsonEncodedText.Encode(secret, System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping).Value,
            Uri.EscapeDataString(secret),
            Uri.EscapeDataString(secret).Replace("%20", "+", StringComparison.Ordinal),
            secret,
        ];
}
