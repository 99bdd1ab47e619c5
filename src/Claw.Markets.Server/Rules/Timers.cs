using Claw.Markets.Server.Records;
using Claw.Markets.Server.Storage;
using Claw.Markets.Server.Writes;
using Claw.Runtime;
using Microsoft.Extensions.Logging;

namespace Claw.Markets.Server.Rules;

/// <summary>
/// The changes that time makes. Each locks its row and checks again that it is due, so it happens once
/// however many servers sweep, and loses cleanly to a party who acts at the same moment.
/// </summary>
internal sealed class Timers(Database database, Escrow escrow, LeaseRules leases, DisputeRules disputes, TimeProvider clock, ILogger log)
{
    private const int Batch = 256;

    private delegate ValueTask<Change?> Fire(Session db, string id, DateTimeOffset now);

    /// <summary>Fires all that is due.</summary>
    public async Task RunAsync(CancellationToken cancellationToken)
    {
        await SweepAsync("invocations WHERE status = 'pending' AND", ExpireInvocationAsync, cancellationToken);
        await SweepAsync("listings WHERE", ExpireTaskAsync, cancellationToken);
        await SweepAsync("orders WHERE", MoveOrderAsync, cancellationToken);
    }

    private static Change Begin(Session db, Lifecycle lifecycle, string state, DateTimeOffset now) =>
        new(db, lifecycle.Transitions.Single(transition => transition.By.Count == 0 && transition.From.Contains(state)).Trigger, now);

    private static async ValueTask<Change?> ExpireTaskAsync(Session db, string id, DateTimeOffset now)
    {
        var task = await Listings.GetAsync(db, id, null, RowLock.Exclusive);
        if (Listings.HasEnded(task) || task.Deadline > now)
        {
            return null;
        }

        var change = Begin(db, MarketsLifecycles.Listing, task.Status.Value, now);
        await ListingRules.SaveStatusAsync(change, ListingRules.Move(change, task));
        return change;
    }

    private async ValueTask<Change?> ExpireInvocationAsync(Session db, string id, DateTimeOffset now)
    {
        await Leases.LockAsync(db, await Invocations.LeaseOfAsync(db, id));
        var status = await Invocations.StatusOfAsync(db, id);
        if (status != InvocationStatus.Pending.Value)
        {
            return null;
        }

        var change = Begin(db, MarketsLifecycles.Invocation, status, now);
        await leases.EndInvocationAsync(change, id);
        return change;
    }

    private async ValueTask<Change?> MoveOrderAsync(Session db, string id, DateTimeOffset now)
    {
        var order = await Orders.GetAsync(db, id, RowLock.Exclusive);
        if (order.DueAt is null || order.DueAt > now)
        {
            return null;
        }

        var change = Begin(db, Roles.OrderLifecycle(order.Type), order.Status.Value, now);
        if (order.DisputeId is not null)
        {
            var outcome = order.LeaseId is not null || await Deliveries.ExistsAsync(db, id) ? DisputeOutcome.Split : DisputeOutcome.Refund;
            await disputes.ResolveAsync(change, order, await Disputes.GetAsync(db, order.DisputeId), outcome, "No arbiter decided in time.");
        }
        else if (order.LeaseId is not null)
        {
            await leases.TerminateAsync(change, order, await Leases.GetAsync(db, order.LeaseId));
        }
        else
        {
            order = escrow.Move(change, order);
            await escrow.SettleAsync(change, order, toSeller: order.Status == OrderStatus.Confirmed ? order.Held : 0);
        }

        return change;
    }

    private async Task SweepAsync(string rows, Fire fire, CancellationToken cancellationToken)
    {
        // A row whose timer fails stays due. It is passed over, so that it cannot hold up the others.
        var failed = 0;
        List<string> due;
        do
        {
            var now = clock.GetUtcNow();
            due = await database.ReadAsync(db => db.ListAsync(
                $"SELECT id FROM {rows} due_at <= $1 ORDER BY due_at LIMIT $2 OFFSET $3", row => row.Text(), now.Stored, Batch, failed));
            await Parallel.ForEachAsync(due, new ParallelOptions { MaxDegreeOfParallelism = 8, CancellationToken = cancellationToken }, async (id, _) =>
            {
                try
                {
                    await FireAsync(fire, id, now);
                }
                catch (Exception fault) when (fault is not DatabaseUnavailableException)
                {
                    Interlocked.Increment(ref failed);
                    log.TimerFailed(id, fault);
                }
            });
        }
        while (due.Count == Batch);
    }

    private async Task FireAsync(Fire fire, string id, DateTimeOffset now)
    {
        var timer = await database.WriteAsync(async db =>
        {
            var change = await fire(db, id, now);
            await (change?.PostAsync() ?? default);
            return change?.Cause;
        });
        if (timer is not null)
        {
            log.TimerFired(timer);
            MarketTelemetry.Timers.Add(1, new KeyValuePair<string, object?>("timer", timer));
        }
    }
}
