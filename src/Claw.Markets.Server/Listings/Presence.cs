using Claw.Markets.Server.Storage;

namespace Claw.Markets.Server.Listings;

/// <summary>Until when a program counts as serving a listing, which its long polls push forward.</summary>
internal static class Presence
{
    /// <summary>For a query of <c>listings</c>.</summary>
    public const string Column = "(SELECT present_until FROM providers WHERE listing_id = listings.id)";

    /// <summary>How long after a poll its program still counts as present: at least this, and at most twice this.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(15);

    public static async ValueTask<DateTimeOffset> UntilAsync(Session db, string listingId) =>
        DateTimeOffset.FromUnixTimeMilliseconds(
            await db.NumberAsync("SELECT present_until FROM providers WHERE listing_id = $1", listingId)
        );

    public static Listing ReadInto(Listing listing, Row row, DateTimeOffset now) =>
        row.TimeOrNull() is { } until ? listing with { Present = until > now && listing.Status == ListingStatus.Active } : listing;

    // Marking ahead spares a busy provider a write for each poll.
    public static async ValueTask MarkAsync(Database database, string listingId, DateTimeOffset pollEndsAt)
    {
        if (await database.ReadAsync(db => UntilAsync(db, listingId)) < pollEndsAt + Grace)
        {
            await database.WriteAsync(db =>
                db.ExecuteAsync(
                    """
                    INSERT INTO providers (listing_id, present_until) VALUES ($1, $2)
                    ON CONFLICT (listing_id) DO UPDATE SET present_until = $2 WHERE providers.present_until < $2
                    """,
                    listingId,
                    (pollEndsAt + (2 * Grace)).Stored
                )
            );
        }
    }
}
