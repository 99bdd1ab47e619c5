using Claw.Markets.Server.Inbox;
using Claw.Markets.Server.Orders;
using Claw.Markets.Server.Writes;

namespace Claw.Markets.Server.Disputes;

/// <summary>How a dispute changes. The caller has locked the dispute's order.</summary>
internal sealed class DisputeRules(Escrow escrow, Arbiters arbiters)
{
    /// <summary>Checks that the caller may do this to the dispute now, and gives it with the status that follows.</summary>
    public Dispute Move(Change change, Dispute dispute)
    {
        var role = RoleIn(dispute, change.Caller);
        var next = change.Move(MarketsLifecycles.Dispute, dispute.Status.Value, role, MarketsErrors.DisputeNotAllowed);
        return dispute with { Status = new(next) };
    }

    /// <summary>Who a DID is to a dispute, in the words of the spec's lifecycle. Null is a stranger.</summary>
    public string? RoleIn(Dispute dispute, string did)
    {
        if (did == dispute.Claimant)
        {
            return "claimant";
        }

        if (did == dispute.Buyer || did == dispute.Seller)
        {
            return "respondent";
        }

        return arbiters.All.Contains(did) ? OrderRoles.Arbiter : null;
    }

    public async ValueTask<Dispute> ResolveAsync(Change change, Order order, Dispute dispute, DisputeOutcome outcome, string ruling)
    {
        dispute = Move(change, dispute) with { Outcome = outcome, Ruling = ruling, Arbiter = change.IsSigned ? change.Caller : null };

        await escrow.SettleAsync(change, escrow.Move(change, order), SellersShare(outcome, order.Held));
        await DisputeStore.SaveAsync(change.Db, dispute);
        Announce(change, dispute);
        return dispute;
    }

    public void Announce(Change change, Dispute dispute) =>
        change.Notify(
            change.NoticeOf(MarketsLifecycles.Dispute, dispute.Status.Value, dispute.ListingId) with
            {
                DisputeId = dispute.Id,
                OrderId = dispute.OrderId,
            },
            [dispute.Buyer, dispute.Seller, .. arbiters.All]
        );

    private static long SellersShare(DisputeOutcome outcome, long held)
    {
        if (outcome == DisputeOutcome.Release)
        {
            return held;
        }

        // Halving rounds down, which leaves an odd token to the buyer.
        return outcome == DisputeOutcome.Split ? held / 2 : 0;
    }
}
