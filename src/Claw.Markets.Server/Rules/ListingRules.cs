using Claw.Markets.Server.Records;
using Claw.Markets.Server.Writes;
using Claw.Runtime;

namespace Claw.Markets.Server.Rules;

/// <summary>How a listing changes, in any market.</summary>
internal static class ListingRules
{
    /// <summary>Checks that the caller may do this to the listing now, and gives it with the status that follows.</summary>
    public static Listing Move(Change change, Listing listing, ApiError? wrongState = null)
    {
        // A deadline binds callers at once, also in the moment before its timer fires.
        var status = change.IsSigned && listing.Deadline <= change.Now && !Listings.HasEnded(listing) ? ListingStatus.Expired : listing.Status;
        var next = change.Move(MarketsLifecycles.Listing, status.Value, Roles.In(listing, change.Caller), wrongState ?? MarketsErrors.ListingNotActive);
        return listing with { Status = new(next) };
    }

    /// <summary>Saves a new status. A task that ends rejects the bids that are still open.</summary>
    public static async ValueTask SaveStatusAsync(Change change, Listing listing)
    {
        await Listings.SaveStatusAsync(change.Db, listing);
        await AnnounceAsync(change, listing);
        if (listing.Type == ListingType.Task && Listings.HasEnded(listing))
        {
            foreach (var bid in await Bids.OpenOnAsync(change.Db, listing))
            {
                await SaveBidAsync(change, listing, bid with { Status = BidStatus.Rejected }, tellOwner: false);
            }
        }
    }

    public static async ValueTask AnnounceAsync(Change change, Listing listing)
    {
        var subscribers = await Subscriptions.SubscribersOfAsync(change.Db, listing);
        change.Notify(change.NoticeOf(MarketsLifecycles.Listing, listing.Status.Value, listing.Id), [listing.Seller, .. subscribers]);
    }

    public static async ValueTask SaveBidAsync(Change change, Listing task, Bid bid, bool tellOwner = true)
    {
        await Bids.SaveStatusAsync(change.Db, bid);
        change.Notify(NoticeOf(change, bid), tellOwner ? [bid.Bidder, task.Seller] : [bid.Bidder]);
    }

    public static Notice NoticeOf(Change change, Bid bid) => change.NoticeOf(MarketsLifecycles.Bid, bid.Status.Value, bid.ListingId) with { BidId = bid.Id };

    public static void RequireFuture(Change change, DateTimeOffset? deadline)
    {
        if (deadline <= change.Now)
        {
            throw Refusals.Invalid("deadline", "must be in the future");
        }
    }
}
