using System.Text.RegularExpressions;

namespace Claw.Contract;

/// <summary>Picks operations by id, by path (<c>/pets*</c>) or by tag (<c>tag:Pets</c>), with * for any text.</summary>
internal sealed class OperationFilter(IReadOnlyList<string> patterns)
{
    public bool PicksAll => patterns.Count == 0;

    public IEnumerable<FoundOperation> Pick(IReadOnlyList<FoundOperation> operations, Position position, Findings findings)
    {
        var picked = new HashSet<FoundOperation>();
        foreach (var pattern in patterns)
        {
            var regex = new Regex($"^{Regex.Escape(pattern).Replace(@"\*", ".*")}\\z");
            var matches = operations
                .Where(operation =>
                    regex.IsMatch(operation.Names.Id)
                    || regex.IsMatch(operation.Path)
                    || operation.Tags.Any(tag => regex.IsMatch("tag:" + tag))
                )
                .ToList();
            if (matches.Count == 0)
            {
                var suggestion = Spelling.Suggest(pattern, operations.Select(operation => operation.Names.Id));
                findings.Add(
                    Rules.BadItem,
                    position,
                    $"'{pattern}' in the Operations filter matches nothing.{suggestion} Use an operationId, a path or tag:Name, "
                        + "with * for any text."
                );
            }

            picked.UnionWith(matches);
        }

        return operations.Where(operation => PicksAll || picked.Contains(operation));
    }
}
