using Claw.Markets.Operations;
using Claw.Markets.Server.Storage;

namespace Claw.Markets.Server.Search;

/// <summary>Finds listings. With words, tags or a seller, the work follows the number of matches in the index.</summary>
internal static class ListingSearch
{
    private const int MaxRankedTerms = 8;

    public static async ValueTask<PageOf<long>> RunAsync(Session db, SearchParameters query)
    {
        var terms = Terms.Of(query.Q ?? "");
        if (terms.Count == 0 && !string.IsNullOrWhiteSpace(query.Q))
        {
            return new([], 0, null);
        }

        var filter = new Filter()
            .And("l.status = ?", (query.Status ?? ListingStatus.Active).Value)
            .And("l.type = ?", query.Type?.Value)
            .And("l.price >= ?", query.MinPrice)
            .And("l.price <= ?", query.MaxPrice);
        var tokens = TokensOf(query, terms, filter);
        var byPrice = query.SortBy == SortBy.Price;
        var ascending = query.SortOrder is { } direction ? direction == SortOrder.Asc : byPrice;
        var page = new PageRequest(query.Limit, query.Offset, query.Cursor);
        if (tokens.Count == 0 && !byPrice)
        {
            return await filter.PageAsync<long>(db, new("l.seq", "l.seq", "listings l", row => row.Number()), page, oldestFirst: ascending);
        }

        var (order, keyOf) = KeyOf(query, terms, filter);
        var ranking = ascending
            ? new Ranking(char.ToUpperInvariant(order), alias => $"-({keyOf(alias)})", page)
            : new Ranking(order, keyOf, page);
        if (tokens.Count == 0)
        {
            return await ranking.SortAsync(db, filter);
        }

        return await ranking.ScanAsync(db, filter.And(db.Dialect.HasTokens, string.Join(' ', tokens)));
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

    /// <summary>What to sort by: a letter for cursors, and the key's SQL for a table's alias.</summary>
    private static (char Order, Func<string, string> KeyOf) KeyOf(SearchParameters query, List<Term> terms, Filter filter)
    {
        if (query.SortBy == SortBy.Price)
        {
            return ('p', alias => $"{alias}.price");
        }

        return terms.Count > 0 && query.SortBy != SortBy.CreatedAt ? ('r', Relevance(terms, filter)) : ('t', _ => "l.seq");
    }

    // A term scores 3 in the title and 2 in the tags. A title that is just the query scores 1 more.
    private static Func<string, string> Relevance(List<Term> terms, Filter filter)
    {
        var names = terms.Take(MaxRankedTerms).Select(term => filter.Add(term.IsRun ? term.Text : $" {term.Text} ")).ToList();
        var whole = filter.Add(SearchEntry.Spaced(terms));
        return alias =>
        {
            var scores = names.Select(name =>
                $"CASE WHEN strpos({alias}.title_words, {name}) > 0 THEN 3 WHEN strpos({alias}.tag_words, {name}) > 0 THEN 2 ELSE 0 END"
            );
            return string.Join(" + ", scores.Append($"CASE WHEN {alias}.title_words = {whole} THEN 1 ELSE 0 END"));
        };
    }
}
