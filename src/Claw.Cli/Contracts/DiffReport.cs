using System.Text.RegularExpressions;
using Claw.Cli.Output;
using Claw.Contract;

namespace Claw.Cli.Contracts;

/// <summary>Prints a diff for people.</summary>
internal static partial class DiffReport
{
    private const int MostListed = 3;

    public static string Count(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    public static string Text(ContractDiff diff) =>
        string.Join(
            "\n\n",
            diff.Changes.Select(change =>
                    string.Join(
                        "\n  ",
                        Details(change)
                            .Prepend($"{change.Subject}: {change.Message}")
                            .Prepend(Terminal.Bold($"{Terminal.Printable(Where(change))}: {Level(change)} [{change.Rule.Id}]"))
                    )
                )
                .Append(Verdict(diff))
        );

    public static string Markdown(ContractDiff diff) =>
        string.Join(
            '\n',
            [
                $"**{Escape(Verdict(diff))}**",
                .. diff.Changes.Count == 0 ? [] : new[] { "", "| Breaks | Rule | What | Change | Where |", "|---|---|---|---|---|" },
                .. diff.Changes.Select(change =>
                    $"| {(change.IsBreaking ? $"**{string.Join(", ", change.BrokenSurfaces)}**" : "nothing")} | `{change.Rule.Id}` | {Escape(change.Subject)} "
                    + $"| {string.Join("<br>", Details(change).Prepend(change.Message).Select(Escape))} | {Escape(Where(change))} |"
                ),
            ]
        );

    public static string Verdict(ContractDiff diff)
    {
        var (breaking, bump) = (diff.Changes.Count(change => change.IsBreaking), diff.Bump);
        var advice = bump.IsMade switch
        {
            true => $", and {bump.Old} to {bump.New} is enough",
            false => $": raise info.version from {bump.Old} to {bump.Least}",
            null => "",
        };
        return diff.Changes.Count == 0
            ? "Compatible: no changes."
            : $"{(diff.IsBreaking ? $"Breaking: {breaking} of " : "Compatible: ")}{Count(diff.Changes.Count, "change")}. It needs a {bump.Size} version bump{advice}.";
    }

    /// <summary>What follows a change's message: its effects, its operations and its reason.</summary>
    public static IEnumerable<string> Details(Change change) =>
        [
            .. change.Effects.Take(MostListed),
            .. change.Effects.Count > MostListed ? new[] { $"And {change.Effects.Count - MostListed} more such effects." } : [],
            .. change.Operations is [] || (change.Operations is [var only] && change.Subject.Split(' ')[0] == only)
                ? []
                : new[]
                {
                    $"Operations: {string.Join(", ", change.Operations.Take(MostListed))}{(change.Operations.Count > MostListed ? $" and {change.Operations.Count - MostListed} more" : "")}",
                },
            .. change.Reason is null ? [] : new[] { $"Acknowledged: {change.Reason}" },
        ];

    private static string Level(Change change) =>
        change.IsBreaking ? $"breaks {string.Join(", ", change.BrokenSurfaces)}"
        : change.Rule.IsNote ? "note"
        : "compatible";

    private static string Where(Change change) => $"{change.Position.File}:{change.Position.Line}";

    private static string Escape(string text) => Markup().Replace(Terminal.Printable(text), @"\$0");

    [GeneratedRegex(@"[\\`*_\[\]<>|&~$@#]")]
    private static partial Regex Markup();
}
