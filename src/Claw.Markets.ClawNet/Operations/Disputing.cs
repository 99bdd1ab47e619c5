using System.Text.Json.Nodes;

namespace Claw.Markets.ClawNet;

internal static class Disputing
{
    public static Task<JsonNode> OpenAsync(Write write)
    {
        // The node has no member for a claimant's evidence.
        var request = write.Body<OpenDisputeRequest>();
        var description = string.IsNullOrEmpty(request.Evidence) ? request.Reason : $"{request.Reason}\n\nEvidence: {request.Evidence}";
        return SendAsync(
            write,
            new()
            {
                ["orderId"] = request.OrderId,
                ["type"] = "other",
                ["description"] = description,
            }
        );
    }

    public static Task<JsonNode> RespondAsync(Write write)
    {
        var request = write.Body<RespondToDisputeRequest>();
        var evidence = string.IsNullOrEmpty(request.Evidence)
            ? null
            : new JsonArray(new JsonObject { ["type"] = "reference", ["value"] = request.Evidence });
        return SendAsync(write, new JsonObject { ["response"] = request.Response }.With("evidence", evidence));
    }

    public static Task<JsonNode> ResolveAsync(Write write)
    {
        var request = write.Body<ResolveDisputeRequest>();
        return SendAsync(write, new() { ["resolution"] = request.Outcome.Value, ["notes"] = request.Reason });
    }

    private static async Task<JsonNode> SendAsync(Write write, JsonObject body)
    {
        var reply = await write.SendAsync(body).ConfigureAwait(false);
        return new DisputeReceipt
        {
            DisputeId = reply.Required("disputeId"),
            Status = new(reply.Required("status")),
            TxHash = reply.Required("txHash"),
        }.ToNode();
    }
}
