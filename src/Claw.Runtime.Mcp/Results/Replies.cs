using System.Text.Json.Nodes;
using Claw.Runtime.CompilerServices;
using ModelContextProtocol.Protocol;

namespace Claw.Runtime.Mcp;

/// <summary>Sends a request, and turns a reply of any kind into the object that a tool returns.</summary>
internal static class Replies
{
    private const string Wrapper = "result";
    private const int MostEvents = 1000;
    private const int LargestImage = 3 << 20;

    public static async Task<JsonObject> ReadAsync(ToolCall call, ApiRequest request)
    {
        var kinds = request
            .Operation.Responses.Where(response => response.IsSuccess && response.Kind != ContentKind.None)
            .Select(response => response.Kind)
            .ToList();
        if (kinds.Count > 0 && kinds.All(kind => kind == ContentKind.Events))
        {
            return new() { [Wrapper] = await ListenAsync(call, request).ConfigureAwait(false) };
        }

        var reply = await request.ReadAsync(static reply => reply, call.CancellationToken).ConfigureAwait(false);
        var kind = request.Operation.ResponseFor(reply.Status)?.Kind;
        if (call.Operation.WrapsResult)
        {
            return reply.Body.IsEmpty && kind is not (ContentKind.Text or ContentKind.Binary)
                ? []
                : new() { [Wrapper] = Value(call, reply, kind) };
        }

        if (kinds.Count == 0)
        {
            return [];
        }

        if (reply.TryReadJson(out var json) && json.ToNode() is JsonObject result)
        {
            return result;
        }

        throw new ApiException(
            new(ApiError.InvalidResponse.Code, $"The reply to {request.Operation.Id} is not the JSON object that the contract promises.")
            {
                IsOutcomeUnknown = true,
            }
        );
    }

    private static JsonNode? Value(ToolCall call, ApiReply reply, ContentKind? kind)
    {
        if (kind is not (ContentKind.Text or ContentKind.Binary) && reply.TryReadJson(out var json))
        {
            return json.ToNode();
        }

        if (reply is { MediaType: "image/png" or "image/jpeg" or "image/gif" or "image/webp", Body.Length: <= LargestImage })
        {
            call.Attachments.Add(ImageContentBlock.FromBytes(reply.Body, reply.MediaType));
            return $"The {reply.MediaType} image of {reply.Body.Length} bytes is attached.";
        }

        return kind == ContentKind.Binary ? Convert.ToBase64String(reply.Body.Span) : reply.ReadText();
    }

    // A stream may never end, and a tool must.
    private static async Task<JsonArray> ListenAsync(ToolCall call, ApiRequest request)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(call.CancellationToken);
        patience.CancelAfter(call.Options.EventWait);
        var events = new JsonArray();
        try
        {
            await foreach (var item in request.ReadEventsAsync(Codecs.Text, patience.Token).ConfigureAwait(false))
            {
                var data = StrictJson.TryParse(System.Text.Encoding.UTF8.GetBytes(item.Data), out var json) ? json.ToNode() : item.Data;
                events.Add((JsonNode)new JsonObject { ["event"] = item.EventType, ["data"] = data });
                if (events.Count == MostEvents)
                {
                    break;
                }
            }
        }
        catch (OperationCanceledException) when (!call.CancellationToken.IsCancellationRequested) { }

        return events;
    }
}
