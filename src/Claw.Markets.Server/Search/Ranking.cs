using Claw.Markets.Server.Storage;

namespace Claw.Markets.Server.Search;

/// <summary>Pages listings by a key, the highest first. Ties go to the newest.</summary>
/// <param name="order">The letter by which a cursor shows that it belongs to this order.</param>
/// <param name="keyOf">Gives the key's SQL for a table's alias.</param>
/// <param name="page">The page that is wanted.</param>
internal sealed class Ranking(char order, Func<string, string> keyOf, PageRequest page)
{
    private readonly Place? _after = page.ReadCursor(order, count: 3) is [var key, var seq, var revision] ? new(key, seq, revision) : null;

    /// <summary>For matches from the search index. One pass both counts them and keeps the best; SQL would need two.</summary>
    public async ValueTask<PageOf<long>> ScanAsync(Session db, Filter filter)
    {
        var best = new PriorityQueue<long, (long Key, long Seq)>();
        var wanted = (long)page.Skip + page.Limit + 1;
        var (total, revision) = (0L, 0L);
        var sql = $"SELECT {Columns(filter)} FROM {db.Dialect.IndexedListings} {filter.Where}";
        await db.ScanAsync(sql, Keep, filter.Arguments);

        List<Place> found = [];
        while (best.Count > page.Skip && best.TryDequeue(out _, out var rank))
        {
            found.Add(new(rank.Key, rank.Seq, revision));
        }

        found.Reverse();
        return PageFrom(found, total);

        void Keep(Row row)
        {
            var rank = (Key: row.Number(), Seq: row.Number());
            revision = total++ == 0 ? row.Number() : revision;
            if (_after is { } after && rank.CompareTo((after.Key, after.Seq)) >= 0)
            {
                return;
            }

            if (best.Count < wanted)
            {
                best.Enqueue(rank.Seq, rank);
            }
            else
            {
                best.EnqueueDequeue(rank.Seq, rank);
            }
        }
    }

    /// <summary>For a list with no words, which the database sorts.</summary>
    public async ValueTask<PageOf<long>> SortAsync(Session db, Filter filter)
    {
        var total = await filter.CountAsync(db, "listings l");
        var ranked = $"SELECT {Columns(filter)} FROM listings l {filter.Where}";
        var beyond = _after is { } after ? $"WHERE (sort_key, seq) < ({filter.Add(after.Key)}, {filter.Add(after.Seq)})" : "";
        var window = $"LIMIT {filter.Add(page.Limit + 1)} OFFSET {filter.Add(page.Skip)}";
        var sql = $"SELECT * FROM ({ranked}) ranked {beyond} ORDER BY sort_key DESC, seq DESC {window}";
        return PageFrom(await db.ListAsync(sql, row => new Place(row.Number(), row.Number(), row.Number()), filter.Arguments), total);
    }

    // A first page reads the latest revision in the same statement as its keys, so the two belong together.
    private string Columns(Filter filter)
    {
        if (_after is not { } after)
        {
            return $"{keyOf("l")} AS sort_key, l.seq, {SortHistory.LatestRevision} AS revision";
        }

        var revision = filter.Add(after.Revision);
        return $"{SortHistory.KeyAt(keyOf, revision)} AS sort_key, l.seq, {revision} AS revision";
    }

    private PageOf<long> PageFrom(List<Place> found, long total)
    {
        var nextCursor =
            found.Count > page.Limit && found[page.Limit - 1] is var last
                ? PageRequest.WriteCursor(order, last.Key, last.Seq, last.Revision)
                : null;
        return new([.. found.Take(page.Limit).Select(place => place.Seq)], total, nextCursor);
    }

    private readonly record struct Place(long Key, long Seq, long Revision);
}
