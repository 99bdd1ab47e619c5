using Claw.Markets.Server.Records;
using Claw.Markets.Server.Rules;
using Claw.Markets.Server.Storage;
using Claw.Markets.Server.Writes;
using Claw.Runtime.AspNetCore;

namespace Claw.Markets.Server.Handlers;

internal sealed class DisputesHandler(Desk desk, Escrow escrow, DisputeRules disputes, Arbiters arbiters) : IDisputesHandler
{
    public ValueTask<DisputeReceipt> OpenAsync(OpenDisputeRequest body, ServerCall call) => desk.WriteAsync(call, body, async change =>
    {
        var order = escrow.Move(change, await Orders.GetAsync(change.Db, body.OrderId, RowLock.Exclusive), MarketsErrors.DisputeNotAllowed);
        if (order.LeaseId is not null)
        {
            var meter = await LeaseRules.CloseAsync(change, order, await Leases.GetAsync(change.Db, order.LeaseId));
            order = change.Books.Pay(order, order.Buyer, order.Held - meter.Earned);
        }

        var dispute = new Dispute
        {
            Id = Ids.Secret("dsp", change.Now),
            OrderId = order.Id,
            ListingId = order.ListingId,
            Buyer = order.Buyer,
            Seller = order.Seller,
            Claimant = change.Caller,
            Amount = order.Held,
            Reason = body.Reason,
            Evidence = body.Evidence,
            Status = new(change.Start(MarketsLifecycles.Dispute)),
            CreatedAt = change.Now,
        };
        await escrow.SaveAsync(change, order with { DisputeId = dispute.Id });
        await Disputes.AddAsync(change.Db, dispute);
        disputes.Announce(change, dispute);
        return ReceiptOf(change, dispute);
    });

    public ValueTask<DisputeReceipt> RespondAsync(string id, RespondToDisputeRequest body, ServerCall call) => desk.WriteAsync(call, body, async change =>
    {
        var (_, dispute) = await Disputes.LockAsync(change.Db, id);
        dispute = disputes.Move(change, dispute) with { Response = body.Response, ResponseEvidence = body.Evidence };
        await Disputes.SaveAsync(change.Db, dispute);
        disputes.Announce(change, dispute);
        return ReceiptOf(change, dispute);
    });

    public ValueTask<DisputeReceipt> ResolveAsync(string id, ResolveDisputeRequest body, ServerCall call) => desk.WriteAsync(call, body, async change =>
    {
        var (order, dispute) = await Disputes.LockAsync(change.Db, id);
        return ReceiptOf(change, await disputes.ResolveAsync(change, order, dispute, body.Outcome, body.Reason));
    });

    public ValueTask<DisputePage> ListAsync(DisputeQuery body, ServerCall call) => desk.ReadAsync(call, async (db, caller) =>
    {
        var visible = arbiters.All.Contains(caller) ? new Filter() : Orders.Of(caller, null);
        var (found, total) = await Disputes.PageAsync(db, visible.And("d.status = ?", body.Status?.Value), body.Limit, body.Offset);
        return new DisputePage { Disputes = found, Total = total };
    });

    public ValueTask<Dispute> GetAsync(string id, ServerCall call) => desk.ReadAsync(call, async (db, caller) =>
    {
        var dispute = await Disputes.GetAsync(db, id);
        return arbiters.RoleIn(dispute, caller) is null ? throw Refusals.NotAParty("dispute") : dispute;
    });

    private static DisputeReceipt ReceiptOf(Change change, Dispute dispute) => new() { DisputeId = dispute.Id, Status = dispute.Status, TxHash = change.TxHash };
}
