using System.Numerics;
using Claw.Markets.Server.Storage;

namespace Claw.Markets.Server.Search;

/// <summary>What search needs of a trader's record.</summary>
internal readonly record struct OwnerRecord(long Sales, long Purchases, long Partners, long Faults, long Ratings, long Stars)
{
    public const string Columns =
        "a.sales_completed, a.purchases_completed, a.partners, a.sales_undelivered + a.sales_lost + a.purchases_lost, a.ratings, a.stars";

    public const int HighestStanding = 63;

    private const int CountedExactly = 8;
    private const int NeutralRating = 3;

    public double? Rating => Ratings > 0 ? Math.Round((double)Stars / Ratings, 2) : null;

    /// <summary>
    /// Breaks ties, and is 0 for a newcomer. It moves in ever larger steps, since each move is kept for callers who are paging.
    /// </summary>
    public int Standing
    {
        get
        {
            var balance = Math.Abs(Partners - Faults);
            var steps = balance <= CountedExactly ? balance : CountedExactly + BitOperations.Log2((ulong)balance / CountedExactly);
            var praise = (int)Math.Round(Rating ?? NeutralRating, MidpointRounding.AwayFromZero) - NeutralRating;
            return (int)Math.Clamp((Math.Sign(Partners - Faults) * steps) + praise, -HighestStanding, HighestStanding);
        }
    }

    public static OwnerRecord Read(Row row) => new(row.Number(), row.Number(), row.Number(), row.Number(), row.Number(), row.Number());

    public static ValueTask<OwnerRecord> GetAsync(Session db, string did) =>
        db.FindAsync($"SELECT {Columns} FROM accounts a WHERE did = $1", Read, did);
}
