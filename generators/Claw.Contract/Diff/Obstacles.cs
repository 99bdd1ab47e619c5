namespace Claw.Contract;

/// <summary>Tells the faults that hide part of a document's meaning from the slips that a comparison can step over.</summary>
internal static class Obstacles
{
    private static readonly Rule[] Slips = [Rules.Invalid, Rules.DuplicateOperation, Rules.BadItem, Rules.ReferenceCycle];

    /// <param name="api">What could be read; null for nothing.</param>
    public static List<Finding> Of(Api? api, Findings findings)
    {
        var errors = findings.All.Where(finding => finding.Rule.Severity == Severity.Error && !Slips.Contains(finding.Rule)).ToList();
        var harmless = new HashSet<Position>(api is null || errors.Count == 0 ? [] : Asides(api.Root, "", isAside: false));
        return errors.FindAll(error => !harmless.Contains(error.Position));
    }

    // A reference in an example or in a discriminator's mapping says nothing about which values are allowed.
    private static IEnumerable<Position> Asides(Node node, string key, bool isAside) =>
        node switch
        {
            MapNode map => map.Entries.SelectMany(entry =>
                Asides(entry.Value, entry.Key, isAside || (key != "properties" && entry.Key is "examples" or "discriminator"))
            ),
            ListNode list => list.Items.SelectMany(item => Asides(item, "", isAside)),
            _ => isAside ? [node.Position] : [],
        };
}
