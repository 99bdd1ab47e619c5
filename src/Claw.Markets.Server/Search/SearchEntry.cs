namespace Claw.Markets.Server.Search;

/// <summary>What is stored beside a listing so that search can find and rank it.</summary>
/// <param name="IndexTokens">For the index, separated by spaces.</param>
/// <param name="TitleWords">The title's terms, each between spaces.</param>
/// <param name="TagWords">The tags' terms, each between spaces.</param>
/// <param name="Runs">All runs, to check that the pairs which the index found stand together.</param>
internal sealed record SearchEntry(string IndexTokens, string TitleWords, string TagWords, string Runs)
{
    public static SearchEntry Of(Listing listing)
    {
        var title = Terms.Of(listing.Title);
        var tags = Terms.Of(string.Join(' ', listing.Tags));
        List<Term> all = [.. title, .. tags, .. Terms.Of(listing.Description)];
        HashSet<string> tokens = [Tokens.OfSeller(listing.Seller), .. listing.Tags.Select(Tokens.OfTag), .. all.SelectMany(Tokens.ToIndex)];
        return new(string.Join(' ', tokens), Spaced(title), Spaced(tags), Spaced(all.Where(term => term.IsRun)));
    }

    public static string Spaced(IEnumerable<Term> terms) => $" {string.Join(' ', terms.Select(term => term.Text))} ";
}
