using System.Text.Json.Nodes;

namespace Claw.Markets.ClawNet;

/// <summary>Leases. The node makes no order for one, so their receipts have an empty order id.</summary>
internal static class Leasing
{
    public static async Task<JsonNode> LeaseAsync(Write write)
    {
        var request = write.Body<LeaseRequest>();
        var listing = await Listings.ReadForTradeAsync(write, ListingType.Capability, pricing: "usage").ConfigureAwait(false);
        var amount = Listings.RequireWithin((Int128)listing.Price * request.MaxInvocations, request.MaxAmount);
        var reply = await write
            .SendAsync(
                new()
                {
                    ["plan"] = new JsonObject { ["type"] = "pay_per_use" },
                    ["metadata"] = new JsonObject { ["maxInvocations"] = request.MaxInvocations },
                }
            )
            .ConfigureAwait(false);
        var leaseId = reply.Required("leaseId");
        write.Record.Leases[leaseId] = LeaseStatus.Active.Value;
        return new NewLeaseReceipt
        {
            LeaseId = leaseId,
            OrderId = "",
            Status = LeaseStatus.Active,
            Amount = amount,
            TxHash = reply.Required("txHash"),
        }.ToNode();
    }

    public static async Task<JsonNode> ChangeAsync(Write write, LeaseStatus status)
    {
        // The other party may have paused or resumed it unseen, but an end is final.
        if (write.AllRecords.Any(record => record.Leases.GetValueOrDefault(write.Id) == LeaseStatus.Terminated.Value))
        {
            throw new Refusal(MarketsErrors.LeaseInvalidState, "The lease is terminated.");
        }

        var reply = await write.SendAsync([]).ConfigureAwait(false);
        write.Record.Leases[write.Id] = status.Value;
        return new LeaseReceipt
        {
            LeaseId = write.Id,
            OrderId = "",
            Status = status,
            TxHash = reply.Required("txHash"),
        }.ToNode();
    }
}
