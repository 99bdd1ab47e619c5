using Claw.Markets.Server.Orders;
using Claw.Markets.Server.Writes;

namespace Claw.Markets.Server.Disputes;

/// <summary>Settles a dispute that nobody decided in time.</summary>
internal sealed class DisputeTimer(DisputeRules disputes) : OrderTimer("dispute_id IS NOT NULL")
{
    protected override bool Watches(Order order) => order.DisputeId is not null;

    protected override async ValueTask EndAsync(Change change, Order order)
    {
        var outcome = await DisputeRules.TimerOutcomeAsync(change.Db, order);
        var dispute = await DisputeStore.GetAsync(change.Db, order.DisputeId!);
        await disputes.ResolveAsync(change, order, dispute, outcome, "No arbiter decided in time.");
    }
}
