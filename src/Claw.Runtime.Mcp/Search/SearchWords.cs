using System.Text.RegularExpressions;

namespace Claw.Runtime.Mcp;

/// <summary>Splits a request or an operation's name into words, in a form that is the same for "merges" and "merging".</summary>
internal static partial class SearchWords
{
    private const string FillerWords =
        "a an the of to for in on at by with from and or is are am be it its this that these please "
        + "we our you your can do does how what which who want need new some someone as";

    private static readonly HashSet<string> Fillers = [.. FillerWords.Split(' ')];

    private static readonly string[] Endings = ["ations", "ation", "ings", "ing", "ions", "ion", "ies", "ied", "ed", "es", "s"];

    // APIs use a few verbs for what people say in many ways.
    private static readonly ILookup<string, string> Alike = (
        (string[])
            [
                "create add make post open submit start register",
                "delete remove destroy drop erase cancel",
                "update edit change modify set rename patch close",
                "get read fetch show retrieve view look describe",
                "list show all find browse",
                "search find query",
                "repo repository",
                "org organization",
                "pr pull",
                "i me my mine authenticated current own",
                "file content",
                "config configuration setting",
            ]
    )
        .Select(group => group.Split(' ').Select(Stem).ToList())
        .SelectMany(group => group.SelectMany(word => group.Where(other => other != word).Select(other => (word, other))))
        .ToLookup(pair => pair.word, pair => pair.other);

    private static readonly List<string> Verbs = Of("create delete update get list search");

    public static List<string> Of(string text) =>
        [.. Word().Matches(text).Select(match => match.Value.ToLowerInvariant()).Where(word => !Fillers.Contains(word)).Select(Stem)];

    /// <summary>Whether a word is one of the usual verbs.</summary>
    public static bool IsVerb(string word) => Verbs.Any(verb => verb == word || Alike[verb].Contains(word));

    public static IEnumerable<string> SynonymsOf(string word) => Alike[word];

    private static string Stem(string word)
    {
        if (
            Endings.FirstOrDefault(ending =>
                word.Length >= ending.Length + 3
                && word.EndsWith(ending, StringComparison.Ordinal)
                && !word.EndsWith("ss", StringComparison.Ordinal)
            ) is
            { } found
        )
        {
            word = word[..^found.Length];
        }

        word = word.Length > 3 && word[^1] is 'e' or 'y' ? word[..^1] : word;
        word = word.Length > 5 && word.EndsWith("at", StringComparison.Ordinal) ? word[..^2] : word;
        return word.Length > 3 && word[^1] == word[^2] ? word[..^1] : word;
    }

    // Scripts without spaces are matched by their single characters.
    [GeneratedRegex(@"\p{Lu}+(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{M}]+|\p{Nd}+|[\u2E80-\uD7AF]|[\p{Lo}\p{M}]+")]
    private static partial Regex Word();
}
