using System.Text.RegularExpressions;
using Claw.Contract;

namespace Claw.Generators;

[Flags]
internal enum Surfaces
{
    None = 0,
    Models = 1,
    Client = 2,
    Server = 4,
    Mcp = 8,
    Commands = 16,
}

/// <summary>One ClawSpec item, as the build wrote it: a line of values with | between them.</summary>
internal sealed record SpecItem(
    string Path,
    string Namespace,
    string Name,
    string Surfaces,
    string Imports,
    string Baseline,
    string Operations
)
{
    public const string ListExtension = ".clawspecs";

    private static readonly Regex Identifier = new(@"^[\p{L}_][\p{L}\p{Nd}_]*\z");

    /// <summary>What generated classes start with. The default is the end of the namespace.</summary>
    public string ApiName => Name.Length > 0 ? Name : Words.Capitalize(Namespace.Substring(Namespace.LastIndexOf('.') + 1));

    public IReadOnlyList<string> Filter => Split(Operations);

    /// <summary>Whether an earlier item has its namespace.</summary>
    public bool IsNamespaceTaken { get; init; }

    public static IEnumerable<SpecItem> ParseList(string text) =>
        text.Split('\r', '\n')
            .Select(line => line.Split(['|'], 7))
            .Where(values => values.Length == 7)
            .Select(values => new SpecItem(values[0], values[1].Trim(), values[2].Trim(), values[3], values[4], values[5], values[6]))
            .Distinct()
            .GroupBy(item => item.Namespace, StringComparer.OrdinalIgnoreCase)
            .SelectMany(same => same.Select((item, index) => item with { IsNamespaceTaken = index > 0 }));

    /// <summary>
    /// The surfaces to emit: those asked for and what they need, less what a referenced project has. None when the item is wrong.
    /// </summary>
    public Surfaces Resolve(Findings findings)
    {
        var position = new Position(Path, 1, 1);
        if (!Namespace.Split('.').Append(ApiName).All(part => Identifier.IsMatch(part) && !ReservedNames.Keywords.Contains(part)))
        {
            findings.Add(
                Rules.BadItem,
                position,
                $"Namespace=\"{Namespace}\" and Name=\"{Name}\" must be C# names. "
                    + "Set them on the ClawSpec item, as in Namespace=\"Acme.Shop\"."
            );
            return Generators.Surfaces.None;
        }

        if (IsNamespaceTaken)
        {
            findings.Add(Rules.BadItem, position, $"Another ClawSpec item has the namespace {Namespace}. Give each its own Namespace.");
        }

        var wanted = Parse(Surfaces.Trim().Length == 0 ? "client" : Surfaces) | Generators.Surfaces.Models;
        wanted |= (wanted & (Generators.Surfaces.Mcp | Generators.Surfaces.Commands)) == 0 ? 0 : Generators.Surfaces.Client;
        var imported = Parse(Imports);
        return wanted & ~(imported == 0 ? 0 : imported | Generators.Surfaces.Models);

        Surfaces Parse(string list) =>
            Split(list)
                .Aggregate(Generators.Surfaces.None, (all, name) =>
                {
                    if (!name.All(char.IsLetter) || !Enum.TryParse<Surfaces>(name, ignoreCase: true, out var surface))
                    {
                        findings.Add(
                            Rules.BadItem,
                            position,
                            $"'{name}' on the ClawSpec item is not a surface. Use models, client, server, mcp or commands."
                        );
                        return all;
                    }

                    return all | surface;
                });
    }

    private static List<string> Split(string list) => [.. list.Split(',', ';').Select(item => item.Trim()).Where(item => item.Length > 0)];
}
