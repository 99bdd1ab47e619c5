using System.Runtime.InteropServices;

namespace Claw.Markets.Server.Search;

/// <summary>The tokens that listings have. Those for a seller and a whole tag start with a sign that no word can have.</summary>
internal sealed class Vocabulary
{
    /// <summary>Stems are grouped by so many first letters.</summary>
    public const int StartLength = 4;

    private readonly Dictionary<string, Word> _words = new(StringComparer.Ordinal);
    private readonly Dictionary<string, Word>.AlternateLookup<ReadOnlySpan<char>> _wordsBySpan;
    private readonly Dictionary<string, List<Word>> _byStart = [];

    public Vocabulary() => _wordsBySpan = _words.GetAlternateLookup<ReadOnlySpan<char>>();

    public static string TokenOfSeller(string did) => '@' + did;

    public static string TokenOfTag(string tag) => '#' + Terms.Fold(tag).Trim();

    public Word? Find(ReadOnlySpan<char> token) => _wordsBySpan.TryGetValue(token, out var word) ? word : null;

    /// <summary>The words whose stems start as this one does, which includes all that have it.</summary>
    public List<Word> Near(string stem)
    {
        if (EnglishStemmer.Takes(stem))
        {
            return _byStart.GetValueOrDefault(StartOf(stem)) ?? [];
        }

        return Find(stem) is { } word ? [word] : [];
    }

    /// <returns>Whether the listing did not have the token yet.</returns>
    public bool Add(ReadOnlySpan<char> token, int listing, Fields field) => (Find(token) ?? Learn(token.ToString())).Add(listing, field);

    public void Remove(ReadOnlySpan<char> token, int listing)
    {
        var word = Find(token);
        word?.Remove(listing);
        if (word is { Count: 0 })
        {
            _words.Remove(word.Text);
            if (_byStart.TryGetValue(StartOf(word.Stem), out var near) && near.Remove(word) && near.Count == 0)
            {
                _byStart.Remove(StartOf(word.Stem));
            }
        }
    }

    private static string StartOf(string stem) => stem.Length > StartLength ? stem[..StartLength] : stem;

    private Word Learn(string token)
    {
        var word = _words[token] = new(token, EnglishStemmer.Stem(token));
        if (EnglishStemmer.Takes(token))
        {
            (CollectionsMarshal.GetValueRefOrAddDefault(_byStart, StartOf(word.Stem), out _) ??= []).Add(word);
        }

        return word;
    }
}
