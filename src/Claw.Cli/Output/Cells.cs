using System.Globalization;
using System.Text;
using Spectre.Console;

namespace Claw.Cli.Output;

/// <summary>Measures text in terminal cells, of which a Chinese character or an emoji takes two and an accent none.</summary>
internal static class Cells
{
    public static int Of(string text) => Ascii.IsValid(text) ? text.Length : Graphemes(text).Sum(OfGrapheme);

    public static string Pad(string text, int width, bool onLeft = false)
    {
        var padding = new string(' ', Math.Max(0, width - Of(text)));
        return onLeft ? padding + text : text + padding;
    }

    public static string Cut(string text, int width)
    {
        var used = 0;
        return Of(text) <= width
            ? text
            : string.Concat(Graphemes(text).TakeWhile(grapheme => (used += OfGrapheme(grapheme)) < width)) + "…";
    }

    /// <summary>Breaks at spaces.</summary>
    public static List<string> Wrap(string text, int width)
    {
        var lines = new List<string>();
        foreach (var word in text.Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries))
        {
            if (lines.Count > 0 && Of(lines[^1]) + 1 + Of(word) <= width)
            {
                lines[^1] += " " + word;
            }
            else
            {
                lines.Add(word);
            }
        }

        return lines;
    }

    private static int OfGrapheme(string grapheme) => Math.Clamp(grapheme.GetCellWidth(), 0, 2);

    private static IEnumerable<string> Graphemes(string text)
    {
        for (var graphemes = StringInfo.GetTextElementEnumerator(text); graphemes.MoveNext(); )
        {
            yield return graphemes.GetTextElement();
        }
    }
}
