using Claw.Markets.Server.Records;
using Claw.Markets.Server.Writes;

namespace Claw.Markets.Server.Rules;

/// <summary>How a dispute changes. The caller has locked the dispute's order.</summary>
internal sealed class DisputeRules(Escrow escrow, Arbiters arbiters)
{
    /// <summary>Checks that the caller may do this to the dispute now, and gives it with the status that follows.</summary>
    public Dispute Move(Change change, Dispute dispute) => dispute with
    {
        Status = new(change.Move(MarketsLifecycles.Dispute, dispute.Status.Value, arbiters.RoleIn(dispute, change.Caller), MarketsErrors.DisputeNotAllowed)),
    };

    public async ValueTask<Dispute> ResolveAsync(Change change, Order order, Dispute dispute, DisputeOutcome outcome, string ruling)
    {
        dispute = Move(change, dispute) with { Outcome = outcome, Ruling = ruling, Arbiter = change.IsSigned ? change.Caller : null };

        // Halving rounds down, which leaves an odd token to the buyer.
        var toSeller = outcome == DisputeOutcome.Release ? order.Held : outcome == DisputeOutcome.Split ? order.Held / 2 : 0;
        await escrow.SettleAsync(change, escrow.Move(change, order), toSeller);
        await Disputes.SaveAsync(change.Db, dispute);
        Announce(change, dispute);
        return dispute;
    }

    public void Announce(Change change, Dispute dispute) => change.Notify(
        change.NoticeOf(MarketsLifecycles.Dispute, dispute.Status.Value, dispute.ListingId) with { DisputeId = dispute.Id, OrderId = dispute.OrderId },
        [dispute.Buyer, dispute.Seller, .. arbiters.All]);
}
