using Claw.Markets.Operations;
using Claw.Markets.Server.Storage;

namespace Claw.Markets.Server.Search;

/// <summary>Finds listings. With words, tags or a seller, the work follows the number of matches in the index.</summary>
internal static class ListingSearch
{
    private const int MaxRankedTerms = 8;

    public static async ValueTask<(List<long> Page, long Total)> RunAsync(Session db, SearchParameters query)
    {
        var terms = Terms.Of(query.Q ?? "");
        if (terms.Count == 0 && !string.IsNullOrWhiteSpace(query.Q))
        {
            return ([], 0);
        }

        var filter = new Filter()
            .And("l.status = ?", (query.Status ?? ListingStatus.Active).Value)
            .And("l.type = ?", query.Type?.Value)
            .And("l.price >= ?", query.MinPrice)
            .And("l.price <= ?", query.MaxPrice);
        var tokens = TokensOf(query, terms, filter);
        var byPrice = query.SortBy == SortBy.Price;
        var ascending = query.SortOrder is { } order ? order == SortOrder.Asc : byPrice;
        if (tokens.Count == 0)
        {
            var direction = ascending ? "ASC" : "DESC";
            var ordering = byPrice ? $"l.price {direction}, l.seq DESC" : $"l.seq {direction}";
            return await filter.PageAsync(db, "l.seq", "listings l", ordering, query.Limit, query.Offset, row => row.Number());
        }

        filter.And(db.Dialect.HasTokens, string.Join(' ', tokens));
        var key = byPrice ? "l.price" : "l.seq";
        if (!byPrice && terms.Count > 0 && query.SortBy != SortBy.CreatedAt)
        {
            key = Relevance(terms, filter);
        }

        return await RankAsync(db, filter, ascending ? $"-({key})" : key, query);
    }

    private static HashSet<string> TokensOf(SearchParameters query, List<Term> terms, Filter filter)
    {
        HashSet<string> tokens = [];
        foreach (var term in terms)
        {
            var needed = Tokens.ToFind(term);
            tokens.UnionWith(needed);
            filter.And("strpos(l.runs, ?) > 0", needed.Length > 1 ? term.Text : null);
        }

        if (query.Tags is not null)
        {
            tokens.UnionWith(
                query.Tags.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries).Select(Tokens.OfTag)
            );
        }

        if (query.Seller is not null)
        {
            tokens.Add(Tokens.OfSeller(Dids.Normalize(query.Seller)));
        }

        return tokens;
    }

    // A term scores 3 in the title and 2 in the tags. A title that is just the query scores 1 more.
    private static string Relevance(List<Term> terms, Filter filter) =>
        string.Join(
            " + ",
            terms
                .Take(MaxRankedTerms)
                .Select(term => filter.Add(term.IsRun ? term.Text : $" {term.Text} "))
                .Select(name =>
                    $"CASE WHEN strpos(l.title_words, {name}) > 0 THEN 3 WHEN strpos(l.tag_words, {name}) > 0 THEN 2 ELSE 0 END"
                )
                .Append($"CASE WHEN l.title_words = {filter.Add(SearchEntry.Spaced(terms))} THEN 1 ELSE 0 END")
        );

    // One pass both counts the matches and keeps those with the highest keys; SQL would need two. Ties go to the newest.
    private static async ValueTask<(List<long> Page, long Total)> RankAsync(Session db, Filter filter, string key, SearchParameters query)
    {
        var best = new PriorityQueue<long, (long Key, long Seq)>();
        var wanted = (long)query.Offset + query.Limit;
        var total = 0L;
        await db.ScanAsync($"SELECT {key}, l.seq FROM {db.Dialect.IndexedListings} {filter.Where}", Keep, filter.Arguments);

        List<long> page = [];
        while (best.Count > query.Offset)
        {
            page.Add(best.Dequeue());
        }

        page.Reverse();
        return (page, total);

        void Keep(Row row)
        {
            var rank = (Key: row.Number(), Seq: row.Number());
            if (total++ < wanted)
            {
                best.Enqueue(rank.Seq, rank);
            }
            else
            {
                best.EnqueueDequeue(rank.Seq, rank);
            }
        }
    }
}
