using System.Text.Json;
using Claw.Markets.Server.Records;
using Claw.Markets.Server.Writes;

namespace Claw.Markets.Server.Rules;

/// <summary>How a lease and its invocations change. The caller has locked the lease's order.</summary>
internal sealed class LeaseRules(MarketOptions options, Escrow escrow)
{
    /// <summary>Checks that the caller may do this to the lease now, and gives it with the status that follows.</summary>
    public static Meter Move(Change change, Order order, Meter meter)
    {
        var next = change.Move(MarketsLifecycles.Lease, meter.Lease.Status.Value, Roles.In(order, change.Caller), MarketsErrors.LeaseInvalidState);
        return meter with { Lease = meter.Lease with { Status = new(next) } };
    }

    public static void Announce(Change change, Lease lease) => change.Notify(
        change.NoticeOf(MarketsLifecycles.Lease, lease.Status.Value, lease.ListingId) with { LeaseId = lease.Id, OrderId = lease.OrderId }, lease.Buyer, lease.Seller);

    /// <summary>Ends the lease and cancels what is pending. The money is left to the caller.</summary>
    public static async ValueTask<Meter> CloseAsync(Change change, Order order, Meter meter)
    {
        meter = Move(change, order, meter);
        foreach (var id in meter.Pending > 0 ? await Invocations.PendingUnderAsync(change.Db, meter.Lease) : [])
        {
            await Invocations.EndAsync(change.Db, id, InvocationStatus.Cancelled.Value, change.Now);
        }

        meter = meter with { Lease = meter.Lease with { PausedBy = null }, Pending = 0 };
        await Leases.SaveAsync(change.Db, meter);
        Announce(change, meter.Lease);
        return meter;
    }

    /// <summary>Ends the lease, pays the earned fees and returns the rest.</summary>
    public async ValueTask<Lease> TerminateAsync(Change change, Order order, Meter meter)
    {
        meter = await CloseAsync(change, order, meter);
        await escrow.SettleAsync(change, escrow.Move(change, order), toSeller: meter.Earned);
        return meter.Lease;
    }

    /// <summary>Saves a running lease. Whatever a party does to it shows that it is not idle.</summary>
    public async ValueTask SaveAsync(Change change, Order order, Meter meter)
    {
        await Leases.SaveAsync(change.Db, meter);
        if (change.IsSigned)
        {
            await Orders.PostponeAsync(change.Db, order, change.Now + options.LeaseIdleTimeout);
        }
    }

    /// <summary>Completes, fails or expires an invocation. That happens once, so it is charged once however often it was handed out.</summary>
    public async ValueTask<InvocationStatus> EndInvocationAsync(Change change, string id, JsonElement? output = null, string? failure = null)
    {
        var (order, meter) = await Leases.LockAsync(change.Db, await Invocations.LeaseOfAsync(change.Db, id));
        var before = await Invocations.StatusOfAsync(change.Db, id);
        var status = new InvocationStatus(change.Move(MarketsLifecycles.Invocation, before, Roles.In(order, change.Caller), MarketsErrors.InvocationInvalidState));
        await Invocations.EndAsync(change.Db, id, status.Value, change.Now, output, failure);
        await SaveAsync(change, order, meter with { Pending = meter.Pending - 1, Completed = meter.Completed + (status == InvocationStatus.Completed ? 1 : 0) });
        return status;
    }
}
