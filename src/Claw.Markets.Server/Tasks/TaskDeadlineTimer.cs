using Claw.Markets.Server.Listings;
using Claw.Markets.Server.Storage;
using Claw.Markets.Server.Writes;

namespace Claw.Markets.Server.Tasks;

/// <summary>Ends a task for which no bid was accepted by its deadline.</summary>
internal sealed class TaskDeadlineTimer() : MarketTimer("listings", "due_at IS NOT NULL")
{
    public override async ValueTask<Change?> FireAsync(Session db, string id, DateTimeOffset now)
    {
        var task = await ListingStore.GetAsync(db, id, null, RowLock.Exclusive);
        if (ListingStore.HasEnded(task) || ListingStore.EndOf(task) > now)
        {
            return null;
        }

        var change = Begin(db, MarketsLifecycles.Listing, task.Status.Value, now);
        await TaskRules.EndAsync(change, ListingRules.Move(change, task));
        return change;
    }

    // A deadline is a date that the owner chose, so a clock that is set back never ends a task before it.
    public override async ValueTask MoveAsync(Session db, long milliseconds)
    {
        await base.MoveAsync(db, milliseconds);
        await db.RunScriptAsync("UPDATE listings SET due_at = deadline WHERE due_at IS NOT NULL AND due_at < deadline");
    }
}
