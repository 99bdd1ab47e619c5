using Claw.Markets.Server.Inbox;
using Claw.Markets.Server.Listings;
using Claw.Markets.Server.Storage;
using Claw.Markets.Server.Writes;

namespace Claw.Markets.Server.Tasks;

/// <summary>How a task and its bids change. The caller has locked the task.</summary>
internal static class TaskRules
{
    /// <summary>Who a DID is to a bid, in the words of the spec's lifecycle. Null is a stranger.</summary>
    public static string? RoleIn(Listing task, Bid bid, string did)
    {
        if (did == task.Seller)
        {
            return "owner";
        }

        return did == bid.Bidder ? "bidder" : null;
    }

    /// <summary>Saves a task that has ended, and rejects the bids that are still open.</summary>
    public static async ValueTask EndAsync(Change change, Listing task)
    {
        await ListingRules.SaveStatusAsync(change, task);
        foreach (var open in await BidStore.OpenOnAsync(change.Db, task))
        {
            var bid = open with { Status = BidStatus.Rejected };
            await BidStore.SaveStatusAsync(change.Db, bid);
            change.Notify(NoticeOf(change, bid), bid.Bidder);
        }
    }

    /// <summary>Whether the task was awarded, and that order has since returned all its tokens.</summary>
    public static async ValueTask<bool> WasRefundedAsync(Session db, Listing task) =>
        await db.NumberAsync(
            """
            SELECT 1 FROM orders o LEFT JOIN disputes d ON d.id = o.dispute_id
            WHERE o.buyer = $1 AND o.bid_id = $2 AND (o.status = 'refunded' OR d.outcome = 'refund')
            """,
            task.Seller,
            task.AcceptedBidId ?? ""
        ) > 0;

    /// <summary>Gives the bid the status that the spec names for this operation.</summary>
    public static async ValueTask<Bid> MoveBidAsync(Change change, Listing task, Bid bid)
    {
        var next = change.Move(MarketsLifecycles.Bid, bid.Status.Value, RoleIn(task, bid, change.Caller), MarketsErrors.BidNotAllowed);
        bid = bid with { Status = new(next) };
        await BidStore.SaveStatusAsync(change.Db, bid);
        change.Notify(NoticeOf(change, bid), bid.Bidder, task.Seller);
        return bid;
    }

    public static Notice NoticeOf(Change change, Bid bid) =>
        change.NoticeOf(MarketsLifecycles.Bid, bid.Status.Value, bid.ListingId) with
        {
            BidId = bid.Id,
        };
}
