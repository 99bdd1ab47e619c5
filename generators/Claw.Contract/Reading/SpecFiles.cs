using System.Globalization;

namespace Claw.Contract;

/// <summary>A node that a $ref leads to, and the keys on the way there from the root of its file.</summary>
internal sealed record Target(Node Node, IReadOnlyList<string> Pointer);

/// <summary>The files of one spec, and the references between them.</summary>
/// <param name="readFile">Gives the text at a path, or null when there is no such file.</param>
internal sealed class SpecFiles(Func<string, string?> readFile, Findings findings)
{
    private readonly Dictionary<string, Node?> roots = new(StringComparer.Ordinal);
    private readonly Dictionary<(string File, string Reference), Target> targets = [];

    public Node? Load(string path)
    {
        if (roots.Count > Limits.Files)
        {
            throw new SpecException(Rules.BeyondLimit, new(path, 1, 1), $"The spec has more than {Limits.Files} files. Join some.");
        }

        return roots.TryGetValue(path, out var root) ? root : roots[path] = readFile(path) is { } text ? YamlReader.Read(path, text) : null;
    }

    /// <summary>A path relative to a file's folder, worked out on the text alone, so that it also serves files in git.</summary>
    public static string Beside(string file, string relative)
    {
        var folder = file.Substring(0, file.LastIndexOfAny(['/', '\\']) + 1);
        var separator = folder.EndsWith("\\", StringComparison.Ordinal) ? "\\" : "/";
        var segments = new List<string>();
        foreach (var segment in ((relative.StartsWith("/", StringComparison.Ordinal) ? "" : folder) + relative).Split('/', '\\'))
        {
            if (segment == ".." && segments is [.., not (".." or "")])
            {
                segments.RemoveAt(segments.Count - 1);
            }
            else if (segment != ".")
            {
                segments.Add(segment);
            }
        }

        return string.Join(separator, segments);
    }

    /// <summary>Follows one $ref. When it leads nowhere, reports that and gives null.</summary>
    public Target? Follow(ScalarNode reference)
    {
        var key = (reference.Position.File, reference.Value);
        if (targets.TryGetValue(key, out var target))
        {
            return target;
        }

        return Find(reference) is { } found ? targets[key] = found : null;
    }

    /// <summary>The object that a node is or refers to, and its name under components.</summary>
    public (MapNode? Map, string? Component) Dereference(Node node, string what)
    {
        string? component = null;
        for (var steps = 0; node is MapNode map && map["$ref"] is ScalarNode reference; steps++)
        {
            if (steps == Limits.ReferenceChain)
            {
                findings.Add(Rules.ReferenceCycle, reference.Position, $"This $ref never arrives at {what}. Point it at the definition.");
                return default;
            }

            if (Follow(reference) is not { } target)
            {
                return default;
            }

            (node, component) = (target.Node, target.Pointer is ["components", _, var name] ? name : component);
        }

        if (node is not MapNode)
        {
            findings.Add(Rules.Invalid, node.Position, $"Expected {what} here. Write it as a mapping of keys to values.");
        }

        return (node as MapNode, component);
    }

    private Target? Find(ScalarNode reference)
    {
        var pieces = reference.Value.Split(['#'], 2);
        var (relative, fragment) = (Uri.UnescapeDataString(pieces[0]), pieces.Length > 1 ? Uri.UnescapeDataString(pieces[1]) : "");
        if (relative.Contains(":") || relative is ['/' or '\\', '/' or '\\', ..])
        {
            findings.Add(
                Rules.RemoteReference,
                reference.Position,
                $"'{reference.Value}' is not a local file, and a build never uses the network. Save it beside the spec and refer to that."
            );
            return null;
        }

        var path = relative.Length == 0 ? reference.Position.File : Beside(reference.Position.File, relative);
        if (Load(path) is not { } node)
        {
            findings.Add(
                Rules.BrokenReference,
                reference.Position,
                $"There is no YAML or JSON file '{relative}'. The path is relative to this file."
            );
            return null;
        }

        if (fragment is [not '/', ..])
        {
            return FindAnchor(node, fragment, []) ?? Missing(reference, fragment, []);
        }

        var pointer = fragment.Split('/').Skip(1).Select(segment => segment.Replace("~1", "/").Replace("~0", "~")).ToList();
        foreach (var segment in pointer)
        {
            var next =
                node is ListNode list && int.TryParse(segment, NumberStyles.None, CultureInfo.InvariantCulture, out var index)
                    ? list.Items.ElementAtOrDefault(index)
                    : (node as MapNode)?[segment];
            if (next is null)
            {
                return Missing(reference, segment, (node as MapNode)?.Entries ?? []);
            }

            node = next;
        }

        return new(node, pointer);
    }

    private static Target? FindAnchor(Node node, string anchor, IReadOnlyList<string> pointer)
    {
        if (node is not MapNode map)
        {
            return null;
        }

        if ((map["$anchor"] ?? map["$dynamicAnchor"]) is ScalarNode name && name.Value == anchor)
        {
            return new(map, pointer);
        }

        return map
            .Entries.Select(entry => FindAnchor(entry.Value, anchor, [.. pointer, entry.Key]))
            .FirstOrDefault(found => found is not null);
    }

    private Target? Missing(ScalarNode reference, string segment, IReadOnlyList<Entry> siblings)
    {
        var suggestion = Spelling.Suggest(segment, siblings.Select(entry => entry.Key));
        findings.Add(
            Rules.BrokenReference,
            reference.Position,
            $"'{reference.Value}' leads nowhere: there is no '{segment}'. Define it, or mend the reference.{suggestion}"
        );
        return null;
    }
}
