namespace Claw.Contract.Tests;

internal static class Markdown
{
    /// <summary>A table and the blank line after it; nothing when there are no rows.</summary>
    public static IEnumerable<string> Table(string[] headings, IEnumerable<string[]> rows) =>
        !rows.Any() ? [] : [Row(headings), string.Concat(headings.Select(_ => "|---")) + "|", .. rows.Select(Row), ""];

    public static IEnumerable<string> Paragraph(string text) => string.IsNullOrWhiteSpace(text) ? [] : [text.Trim(), ""];

    /// <summary>A link to a heading, with the anchor that GitHub gives it.</summary>
    public static string Link(string heading, string page = "") =>
        $"[{heading}]({page}#{string.Concat(heading.ToLowerInvariant().Replace(' ', '-').Where(letter => letter != '.'))})";

    private static string Row(string[] cells) =>
        $"| {string.Join(" | ", cells.Select(cell => (cell ?? "").Trim().Replace('\n', ' ').Replace("|", "\\|", StringComparison.Ordinal)))} |";
}
