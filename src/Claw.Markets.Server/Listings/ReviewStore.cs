using Claw.Markets.Server.Storage;

namespace Claw.Markets.Server.Listings;

internal static class ReviewStore
{
    public static ValueTask AddAsync(Session db, string listingId, Review review) =>
        db.ExecuteAsync(
            "INSERT INTO reviews (listing_id, reviewer, rating, comment, created_at) VALUES ($1, $2, $3, $4, $5)",
            listingId,
            review.Reviewer,
            review.Rating,
            review.Comment,
            review.CreatedAt.Stored
        );

    public static async ValueTask<ReviewPage> PageAsync(Session db, Listing listing, int limit, int offset)
    {
        var (total, stars) = await db.FindAsync(
            "SELECT COUNT(*), CAST(COALESCE(SUM(rating), 0) AS BIGINT) FROM reviews WHERE listing_id = $1",
            row => (row.Number(), row.Number()),
            listing.Id
        );
        var reviews = await db.ListAsync(
            "SELECT reviewer, rating, comment, created_at FROM reviews WHERE listing_id = $1 ORDER BY seq DESC LIMIT $2 OFFSET $3",
            row => new Review
            {
                Reviewer = row.Text(),
                Rating = (int)row.Number(),
                Comment = row.TextOrNull(),
                CreatedAt = row.Time(),
            },
            listing.Id,
            limit,
            offset
        );
        return new()
        {
            Reviews = reviews,
            Total = total,
            AverageRating = total > 0 ? Math.Round((double)stars / total, 2) : null,
        };
    }
}
