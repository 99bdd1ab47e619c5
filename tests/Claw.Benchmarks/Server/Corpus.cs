namespace Claw.Benchmarks.Server;

/// <summary>Made-up listings: a title of 4 words, a description of 20 and 2 tags, from 5,000 words of which a few are frequent.</summary>
internal static class Corpus
{
    public const int Size = 10_000;
    public const string RareWord = "tide";
    public const string CommonWord = "data";

    private const int Vocabulary = 5000;

    /// <summary>
    /// The members of a publish request. The rare word is in 1% of listings and the common one in 25%, a third of the time in the title.
    /// </summary>
    public static string Listing(int number)
    {
        var random = new Random(number);
        var words = Enumerable.Range(0, 26).Select(_ => Word((int)Math.Pow(Vocabulary, random.NextDouble()))).ToArray();
        var sought = number switch
        {
            _ when number % 100 == 1 => RareWord,
            _ when number % 4 == 0 => CommonWord,
            _ => null,
        };
        if (sought is not null)
        {
            words[number % 3 == 0 ? 1 : 10] = sought;
        }

        return $"""
            "title":"{string.Join(' ', words[..4])}","description":"{string.Join(' ', words[4..24])}","tags":["{words[24]}","{words[
                25
            ]}s"],"price":{1 + (number % 9)}
            """;
    }

    // Three syllables, so no word is one of the two that are sought.
    public static string Word(int rank) =>
        string.Concat(new[] { rank % 50, rank / 50 % 50, rank / 2500 }.Select(digit => $"{"bdfgklmnrs"[digit % 10]}{"aeiou"[digit / 10]}"));
}
