using System.Globalization;
using System.Text;

namespace Claw.Markets.Server.Search;

/// <summary>A word, or a run of characters from scripts that put no spaces between words.</summary>
internal readonly record struct Term(string Text, bool IsRun);

/// <summary>Splits listings and queries into terms in the same way, so that neither engine's own rules decide a match.</summary>
internal static class Terms
{
    private enum Kind
    {
        Gap,
        Word,
        Run,
        Symbol,
    }

    public static List<Term> Of(string text)
    {
        List<Term> terms = [];
        var folded = Fold(text);
        var (start, position, current) = (0, 0, Kind.Gap);
        foreach (var rune in folded.EnumerateRunes())
        {
            var kind = KindOf(rune, current);
            if (kind != current || kind == Kind.Symbol)
            {
                EndTerm();
                (start, current) = (position, kind);
            }

            position += rune.Utf16SequenceLength;
        }

        EndTerm();
        return terms;

        void EndTerm()
        {
            if (current != Kind.Gap)
            {
                terms.Add(new(folded[start..position], current == Kind.Run));
            }
        }
    }

    /// <summary>Removes case, accents and width.</summary>
    public static string Fold(string text)
    {
        if (Ascii.IsValid(text))
        {
            return text.ToLowerInvariant();
        }

        // Normalize refuses U+FFFE, and the trade mark signs would decompose into letters that join the word before them.
        var decomposed = text.Replace('\uFFFE', ' ')
            .Replace('™', ' ')
            .Replace('℠', ' ')
            .Normalize(NormalizationForm.FormKD)
            .ToLowerInvariant();
        var folded = new StringBuilder(decomposed.Length);
        foreach (var letter in decomposed.Where(letter => !IsAccent(letter)))
        {
            if (PlainFormOf(letter) is { } plain)
            {
                folded.Append(plain);
            }
            else
            {
                folded.Append(letter);
            }
        }

        // Recomposing restores Hangul syllables and voiced kana.
        return folded.ToString().Normalize(NormalizationForm.FormC);
    }

    // Latin, Greek and Cyrillic accents, Hebrew and Arabic vowel points, variation selectors, the soft hyphen and joiners.
    // The marks of other scripts tell words apart, and stay.
    private static bool IsAccent(char letter) =>
        (int)letter
            is (>= 0x0300 and <= 0x036F)
                or (>= 0x1AB0 and <= 0x1AFF)
                or (>= 0x1DC0 and <= 0x1DFF)
                or (>= 0x0591 and <= 0x05BD)
                or 0x05C1
                or 0x05C2
                or (>= 0x064B and <= 0x065F)
                or (>= 0xFE00 and <= 0xFE0F)
                or (>= 0xFE20 and <= 0xFE2F)
                or 0x00AD
                or 0x200C
                or 0x200D;

    // Letters that Unicode does not decompose, but that people type without their stroke or ligature.
    private static string? PlainFormOf(char letter) =>
        letter switch
        {
            'ß' => "ss",
            'æ' => "ae",
            'œ' => "oe",
            'ø' => "o",
            'ł' => "l",
            'đ' => "d",
            'ħ' => "h",
            'ı' => "i",
            'ς' => "σ",
            _ => null,
        };

    private static Kind KindOf(Rune rune, Kind before) =>
        Rune.GetUnicodeCategory(rune) switch
        {
            <= UnicodeCategory.OtherLetter or (>= UnicodeCategory.DecimalDigitNumber and <= UnicodeCategory.OtherNumber) => IsUnspaced(
                rune.Value
            )
                ? Kind.Run
                : Kind.Word,
            <= UnicodeCategory.EnclosingMark => before is Kind.Word or Kind.Run ? before : Kind.Gap,
            UnicodeCategory.OtherSymbol => Kind.Symbol,
            _ => Kind.Gap,
        };

    // Thai and Lao, Myanmar, Hangul, Khmer, kana, Bopomofo and Han.
    private static bool IsUnspaced(int code) =>
        code
            is (>= 0x0E00 and <= 0x0EFF)
                or (>= 0x1000 and <= 0x109F)
                or (>= 0x1100 and <= 0x11FF)
                or (>= 0x1780 and <= 0x17FF)
                or (>= 0x3000 and <= 0x9FFF)
                or (>= 0xA960 and <= 0xA97F)
                or (>= 0xAC00 and <= 0xD7FF)
                or (>= 0xF900 and <= 0xFAFF)
                or (>= 0x1AFF0 and <= 0x1B16F)
                or (>= 0x20000 and <= 0x3FFFF);
}
