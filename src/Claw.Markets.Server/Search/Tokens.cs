using System.Security.Cryptography;
using System.Text;

namespace Claw.Markets.Server.Search;

/// <summary>
/// What the search index holds.
/// A run is indexed by its characters and their pairs; a seller and a whole tag by a hash that no word can spell.
/// </summary>
internal static class Tokens
{
    private const int MaxWordLength = 64;

    public static string OfSeller(string did) => Hash("seller " + did);

    public static string OfTag(string tag) => Hash("tag " + Terms.Fold(tag).Trim());

    public static IEnumerable<string> ToIndex(Term term) => term.IsRun ? [.. Characters(term), .. Pairs(term)] : [OfWord(term.Text)];

    /// <summary>Tokens that every listing with the term has. More than one does not prove that they stand together.</summary>
    public static string[] ToFind(Term term) => term.IsRun && Pairs(term) is { Length: > 0 } pairs ? pairs : [OfWord(term.Text)];

    private static string OfWord(string word) => word.Length <= MaxWordLength ? word : Hash("word " + word);

    private static string[] Characters(Term run) => [.. run.Text.EnumerateRunes().Select(rune => rune.ToString())];

    private static string[] Pairs(Term run)
    {
        var characters = Characters(run);
        return [.. characters.Zip(characters.Skip(1), string.Concat)];
    }

    private static string Hash(string text) => "_" + Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)), 0, 12);
}
