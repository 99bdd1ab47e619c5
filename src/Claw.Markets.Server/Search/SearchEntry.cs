namespace Claw.Markets.Server.Search;

/// <summary>What is stored beside a listing so that search can find and rank it.</summary>
/// <param name="IndexTokens">For the index, separated by spaces.</param>
/// <param name="TitleWords">The title's terms, each between spaces.</param>
/// <param name="TagWords">The tags' terms, each between spaces.</param>
/// <param name="Runs">All runs, to check that the pairs which the index found stand together.</param>
internal sealed record SearchEntry(string IndexTokens, string TitleWords, string TagWords, string Runs)
{
    public static SearchEntry Of(string title, string description, IReadOnlyList<string> tags, string seller)
    {
        var titleTerms = Terms.Of(title);
        var tagTerms = Terms.Of(string.Join(' ', tags));
        List<Term> all = [.. titleTerms, .. tagTerms, .. Terms.Of(description)];
        HashSet<string> tokens = [Tokens.OfSeller(seller), .. tags.Select(Tokens.OfTag), .. all.SelectMany(Tokens.ToIndex)];
        return new(string.Join(' ', tokens), Spaced(titleTerms), Spaced(tagTerms), Spaced(all.Where(term => term.IsRun)));
    }

    public static string Spaced(IEnumerable<Term> terms) => $" {string.Join(' ', terms.Select(term => term.Text))} ";
}
