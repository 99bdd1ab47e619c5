using System.Text.Json.Nodes;

namespace Claw.Markets.ClawNet;

internal static class TaskTrade
{
    private const long LockedForAnyBid = 1;

    public static async Task<JsonNode> BidAsync(Write write)
    {
        var request = write.Body<BidRequest>();
        var task = await Listings.ReadForTradeAsync(write, ListingType.Task).ConfigureAwait(false);
        if (task.Deadline <= DateTimeOffset.UtcNow || (task.Price > 0 && request.Amount > task.Price))
        {
            throw new Refusal(
                MarketsErrors.BidNotAllowed,
                request.Amount > task.Price ? $"The task's budget is {task.Price}." : "The task's deadline has passed."
            );
        }

        var reply = await write
            .SendAsync(
                new()
                {
                    ["price"] = request.Amount.Digits(),
                    ["timeline"] = Publishing.NominalDuration,
                    ["approach"] = string.IsNullOrWhiteSpace(request.Message) ? "As described" : request.Message,
                }
            )
            .ConfigureAwait(false);
        return Remember(write, reply.Required("bidId"), BidStatus.Open, reply);
    }

    public static async Task<JsonNode> AcceptBidAsync(Write write)
    {
        var request = write.Body<AcceptBidRequest>();
        var bidId = OpenBidId(write, request.BidId);
        Listings.RequireActive(await Listings.ReadOwnAsync(write, ListingType.Task).ConfigureAwait(false));
        if (write.Record.Orders.Values.Any(order => order.ListingId == write.Id))
        {
            throw new Refusal(MarketsErrors.BidNotAllowed, "A bid on this task has already been accepted.");
        }

        var amount = Listings.RequireWithin(LockedForAnyBid, request.MaxAmount);
        var reply = await write.SendAsync(new() { ["bidId"] = bidId }, nonces: 5).ConfigureAwait(false);
        write.Record.Bids[bidId] = BidStatus.Accepted.Value;
        return OrderMove.Open(write, reply, OrderStatus.Accepted, amount);
    }

    public static async Task<JsonNode> CloseBidAsync(Write write, BidStatus status)
    {
        var bidId = OpenBidId(write, write.Body<CloseBidRequest>().BidId);
        if (status == BidStatus.Rejected)
        {
            await Listings.ReadOwnAsync(write, ListingType.Task).ConfigureAwait(false);
        }

        return Remember(write, bidId, status, await write.SendAsync(new() { ["bidId"] = bidId }).ConfigureAwait(false));
    }

    public static async Task<JsonNode> DeliverAsync(Write write)
    {
        var request = write.Body<DeliverTaskRequest>();
        var move = new OrderMove(write, request.OrderId);
        var body = new JsonObject
        {
            ["orderId"] = move.OrderId,
            ["submissionId"] = SubmissionIdOf(move.OrderId),
            ["delivery"] = EnvelopeSigning.ToParcel(write, request.Delivery.Envelope, move.OrderId, mustSign: true),
        };
        var reply = await write.SendAsync(body.With("notes", request.Submission?.GetRawText()), nonces: 2).ConfigureAwait(false);
        return move.Finish(reply.Required("orderUpdateHash"), reply.Required("submissionId"));
    }

    public static async Task<JsonNode> ConfirmAsync(Write write)
    {
        var move = new OrderMove(write, write.Body<ConfirmRequest>().OrderId);
        var source = $"The worker has it from delivering; if the worker uses this toolkit, it is {SubmissionIdOf(move.OrderId)}.";

        // With an escrowId the node fails half way, so none is sent.
        var body = new JsonObject
        {
            ["orderId"] = move.OrderId,
            ["submissionId"] = move.Need("submissionId", order => order.SubmissionId, source),
            ["approved"] = true,
            ["feedback"] = "Accepted",
        };
        return move.Finish((await write.SendAsync(body, nonces: 2).ConfigureAwait(false)).Required("submissionReviewHash"));
    }

    private static string SubmissionIdOf(string orderId) => "sub-" + orderId;

    private static string OpenBidId(Write write, string? repeated)
    {
        var bidId = write.Node.Route.Ids[1];
        if (repeated is not null && repeated != bidId)
        {
            throw Refusal.Invalid([new("/bidId", "must repeat the bid's id in the path")]);
        }

        var closed = write
            .AllRecords.Select(record => record.Bids.GetValueOrDefault(bidId))
            .FirstOrDefault(status => status is not null && status != BidStatus.Open.Value);
        return closed is null ? bidId : throw new Refusal(MarketsErrors.BidNotAllowed, $"The bid is {closed}.");
    }

    private static JsonNode Remember(Write write, string bidId, BidStatus status, JsonNode reply)
    {
        write.Record.Bids[bidId] = status.Value;
        return new BidReceipt
        {
            BidId = bidId,
            Status = status,
            TxHash = reply.Required("txHash"),
        }.ToNode();
    }
}
