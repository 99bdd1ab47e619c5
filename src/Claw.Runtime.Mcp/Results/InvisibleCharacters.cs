using System.Buffers;
using System.Globalization;
using System.Text;

namespace Claw.Runtime.Mcp;

/// <summary>
/// A model reads characters that a person cannot see, so they can smuggle instructions or turn text around.
/// Each run of them becomes a visible mark. Those that emoji and scripts need stay, one at a time and where they belong.
/// </summary>
internal static class InvisibleCharacters
{
    private const int BlackFlag = 0x1F3F4;
    private const int Keycap = 0x20E3;

    private static readonly SearchValues<char> PlainAscii = SearchValues.Create([
        .. Enumerable.Range(' ', 95).Select(code => (char)code),
        '\t',
        '\n',
        '\r',
    ]);

    /// <summary>What follows the black flag for England, Scotland and Wales. No other tags make an emoji.</summary>
    private static readonly string[] FlagTags = [.. ((string[])["gbeng", "gbsct", "gbwls"]).Select(AsTags)];

    public static string Reveal(string text)
    {
        if (!text.AsSpan().ContainsAnyExcept(PlainAscii))
        {
            return text;
        }

        var shown = new StringBuilder(text.Length);
        var (before, firstHidden, hidden) = (new Rune(' '), 0, 0);
        for (var index = 0; index < text.Length; )
        {
            Rune.DecodeFromUtf16(text.AsSpan(index), out var rune, out var length);
            var rest = text.AsSpan(index + length);
            if (IsInvisible(rune) && (hidden > 0 || !IsNeeded(rune.Value, before, rest)))
            {
                firstHidden = hidden++ == 0 ? rune.Value : firstHidden;
            }
            else
            {
                length += rune.Value == BlackFlag ? FlagLength(rest) : 0;
                Mark(shown, firstHidden, hidden).Append(text, index, length);
                (before, hidden) = (rune, 0);
            }

            index += length;
        }

        return Mark(shown, firstHidden, hidden).ToString();
    }

    private static StringBuilder Mark(StringBuilder text, int first, int count) =>
        count switch
        {
            0 => text,
            1 => text.Append(CultureInfo.InvariantCulture, $"[U+{first:X4}]"),
            _ => text.Append(CultureInfo.InvariantCulture, $"[{count} invisible characters]"),
        };

    private static bool IsInvisible(Rune rune) =>
        rune.Value switch
        {
            '\t' or '\n' or '\r' => false,

            // Arabic, Syriac and Kaithi signs that count as formatting, but are drawn.
            (>= 0x0600 and <= 0x0605) or 0x06DD or 0x070F or 0x0890 or 0x0891 or 0x08E2 or 0x110BD or 0x110CD => false,

            // Fillers, variation selectors, and what Unicode keeps free for more invisible characters.
            0x034F or 0x115F or 0x1160 or 0x17B4 or 0x17B5 or 0x2065 or 0x3164 or 0xFFA0 => true,
            (>= 0x180B and <= 0x180F) or (>= 0xFE00 and <= 0xFE0F) or (>= 0xFFF0 and <= 0xFFF8) or (>= 0xE0000 and <= 0xE0FFF) => true,
            _ => Rune.GetUnicodeCategory(rune) is UnicodeCategory.Control or UnicodeCategory.Format,
        };

    private static bool IsNeeded(int code, Rune before, ReadOnlySpan<char> rest)
    {
        if (IsInvisible(before))
        {
            // An emoji may ask for colour and then be joined, as in the rainbow flag.
            return code == 0x200D && before.Value == 0xFE0F;
        }

        var isSymbol = !before.IsAscii && !Rune.IsLetter(before) && !Rune.IsWhiteSpace(before);
        return code switch
        {
            0x200C or 0x200D => before.Value >= 0x0590 && !Rune.IsWhiteSpace(before),
            0xFE0E or 0xFE0F => isSymbol || before.Value == 'ℹ' || (rest is [(char)Keycap, ..]),

            // Thai, Lao, Myanmar and Khmer mark where a word ends.
            0x200B => before.Value is (>= 0x0E00 and <= 0x0EFF) or (>= 0x1000 and <= 0x109F) or (>= 0x1780 and <= 0x17FF),
            >= 0x180B and <= 0x180F => before.Value is >= 0x1800 and <= 0x18AF,

            // Han characters have variant forms, of which only the first few selectors are in wide use.
            (>= 0xFE00 and <= 0xFE02) or (>= 0xE0100 and <= 0xE011F) => before.Value
                is (>= 0x3400 and <= 0x9FFF)
                    or (>= 0x20000 and <= 0x3FFFF),
            _ => false,
        };
    }

    private static int FlagLength(ReadOnlySpan<char> rest)
    {
        foreach (var tags in FlagTags)
        {
            if (rest.StartsWith(tags))
            {
                return tags.Length;
            }
        }

        return 0;
    }

    private static string AsTags(string region) =>
        string.Concat((region + "\x7F").Select(letter => char.ConvertFromUtf32(0xE0000 + letter)));
}
