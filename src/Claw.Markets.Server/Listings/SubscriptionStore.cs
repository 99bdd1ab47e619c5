using Claw.Markets.Server.Storage;

namespace Claw.Markets.Server.Listings;

internal sealed record Subscription(string Id, string Subscriber);

internal static class SubscriptionStore
{
    /// <summary>The subscription with this id, or the subscriber's own on the listing with this id.</summary>
    public static ValueTask<Subscription?> FindAsync(Session db, string id, string subscriber) =>
        db.FindAsync(
            "SELECT id, subscriber FROM subscriptions WHERE id = $1 OR (listing_id = $1 AND subscriber = $2)",
            row => new Subscription(row.Text(), row.Text()),
            id,
            subscriber
        );

    public static ValueTask<List<string>> SubscribersOfAsync(Session db, Listing listing) =>
        db.ListAsync("SELECT subscriber FROM subscriptions WHERE listing_id = $1", row => row.Text(), listing.Id);

    public static async ValueTask<Subscription> AddAsync(Session db, string listingId, string subscriber, DateTimeOffset now)
    {
        var subscription = new Subscription(Ids.Public("sub", now), subscriber);
        await db.ExecuteAsync(
            "INSERT INTO subscriptions (id, listing_id, subscriber) VALUES ($1, $2, $3)",
            subscription.Id,
            listingId,
            subscriber
        );
        return subscription;
    }

    public static ValueTask RemoveAsync(Session db, Subscription subscription) =>
        db.ExecuteAsync("DELETE FROM subscriptions WHERE id = $1", subscription.Id);
}
