using System.Net.Http.Headers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Claw.Runtime;

namespace Claw.Markets.ClawNet;

/// <summary>The node, as one incoming call reaches it: with that call's address, API key and cancellation.</summary>
internal sealed class Node(
    Func<HttpRequestMessage, CancellationToken, Task<HttpResponseMessage>> send,
    HttpRequestHeaders headers,
    Route route,
    CancellationToken cancellationToken
)
{
    public const int MaxReplyBytes = 64 * 1024 * 1024;

    /// <summary>The node closes the connection on a longer body, which looks like a lost reply.</summary>
    private const int MaxBodyBytes = 1_000_000;

    // The usual encoder writes each + of base64 as six characters.
    private static readonly JsonSerializerOptions Unescaped = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public Route Route => route;

    public CancellationToken CancellationToken => cancellationToken;

    /// <summary>
    /// Gives the whole reply. A connection fault is left to the client, which may retry a call that has only read so far.
    /// </summary>
    public Task<JsonNode> GetAsync(ApiOperation operation, IReadOnlyList<string> ids, string query = "") =>
        SendAsync(operation, route.AddressOf(operation, ids) + query, body: null);

    public static byte[] Encode(JsonObject body)
    {
        var bytes = Encoding.UTF8.GetBytes(body.ToJsonString(Unescaped));
        if (bytes.Length > MaxBodyBytes)
        {
            throw new Refusal(
                MarketsErrors.PayloadTooLarge,
                $"Nothing was sent: the request has {bytes.Length:N0} bytes, and a node takes {MaxBodyBytes:N0}, "
                    + "which holds about 745,000 of content."
            );
        }

        return bytes;
    }

    /// <summary>Sends the call's write, and gives the reply's <c>data</c>.</summary>
    public async Task<JsonNode> PostAsync(IReadOnlyList<string> ids, byte[] body)
    {
        try
        {
            return (await SendAsync(route.Operation, route.AddressOf(route.Operation, ids), body).ConfigureAwait(false))["data"]!;
        }
        catch (Exception error) when (error is HttpRequestException or IOException)
        {
            throw NodeErrors.ReplyLost(error.GetBaseException().Message);
        }
    }

    private async Task<JsonNode> SendAsync(ApiOperation operation, string address, byte[]? body)
    {
        using var request = new HttpRequestMessage(operation.Method, address);
        request.Content = body is null ? null : new ByteArrayContent(body) { Headers = { ContentType = new("application/json") } };
        foreach (var (name, values) in headers)
        {
            request.Headers.TryAddWithoutValidation(name, values);
        }

        using var response = await send(request, cancellationToken).ConfigureAwait(false);
        await response.Content.LoadIntoBufferAsync(MaxReplyBytes, cancellationToken).ConfigureAwait(false);
        var reply = Parse(await response.Content.ReadAsByteArrayAsync(cancellationToken).ConfigureAwait(false));
        if (!response.IsSuccessStatusCode)
        {
            throw NodeErrors.Translate(operation, response, reply.Text("detail") ?? reply.Text("title"));
        }

        if (reply.At("data") is null)
        {
            throw new Refusal(
                Refusal.ReplyUnreadable,
                $"The reply of {route.Root} is not in a ClawNet node's form. Check the address and the dialect."
            );
        }

        return reply!;
    }

    private static JsonNode? Parse(byte[] reply)
    {
        try
        {
            return JsonNode.Parse(reply, documentOptions: new() { MaxDepth = 256 });
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
