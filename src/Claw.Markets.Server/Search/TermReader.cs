using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace Claw.Markets.Server.Search;

/// <summary>Goes through a text's terms without making a string of each, since a start reads every listing.</summary>
internal ref struct TermReader(string text)
{
    private ReadOnlySpan<char> _rest = Terms.Fold(text);

    private enum Kind
    {
        Gap,
        Word,
        Run,
        Symbol,
    }

    public ReadOnlySpan<char> Current { get; private set; }

    public bool IsRun { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MoveNext()
    {
        // Most terms are ASCII, with one space before them.
        var rest = _rest is [' ', ..] ? _rest[1..] : _rest;
        var end = 0;
        while (end < rest.Length && char.IsAsciiLetterLower(rest[end]))
        {
            end++;
        }

        if (end == 0 || (end < rest.Length && rest[end] != ' '))
        {
            return ReadAny();
        }

        Current = rest[..end];
        IsRun = false;
        _rest = rest[end..];
        return true;
    }

    private bool ReadAny()
    {
        while (!_rest.IsEmpty)
        {
            var kind = KindAt(_rest, Kind.Gap, out var end);
            while (kind is Kind.Word or Kind.Run && end < _rest.Length && KindAt(_rest[end..], kind, out var length) == kind)
            {
                end += length;
            }

            Current = _rest[..end];
            IsRun = kind == Kind.Run;
            _rest = _rest[end..];
            if (kind != Kind.Gap)
            {
                return true;
            }
        }

        return false;
    }

    private static Kind KindAt(ReadOnlySpan<char> text, Kind before, out int length)
    {
        if (char.IsAscii(text[0]))
        {
            length = 1;
            return char.IsAsciiLetterOrDigit(text[0]) ? Kind.Word : Kind.Gap;
        }

        Rune.DecodeFromUtf16(text, out var rune, out length);
        return KindOf(rune, before);
    }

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
