using Claw.Markets.Server.Storage;

namespace Claw.Markets.Server.Search;

/// <summary>
/// A new price or title would move a listing past a caller who is paging, who would then miss it or see it twice.
/// So each update keeps the old values, and a cursor names the revision by whose values its walk is sorted.
/// </summary>
internal static class SortHistory
{
    public const string LatestRevision = "(SELECT COALESCE(MAX(revision), 0) FROM listing_revisions)";

    /// <summary>Comes before an update, under the listing's lock.</summary>
    public static async ValueTask KeepAsync(Session db, string listingId)
    {
        await db.RunScriptAsync(db.Dialect.LockRevisions);
        await db.ExecuteAsync(
            $"""
            INSERT INTO listing_revisions (revision, listing_seq, price, title_words, tag_words)
            SELECT {LatestRevision} + 1, seq, price, title_words, tag_words FROM listings WHERE id = $1
            """,
            listingId
        );
    }

    /// <summary>The SQL for a listing's key as it was at a revision.</summary>
    /// <param name="keyOf">Gives the key's SQL for a table's alias.</param>
    /// <param name="revision">The name of the argument that holds the revision.</param>
    public static string KeyAt(Func<string, string> keyOf, string revision) =>
        $"""
            COALESCE(
                (SELECT {keyOf("r")} FROM listing_revisions r
                 WHERE r.listing_seq = l.seq AND r.revision > {revision} ORDER BY r.revision LIMIT 1),
                {keyOf("l")})
            """;
}
