using System.Text;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Claw.Contract;

/// <summary>Builds nodes from YamlDotNet's events, within limits. JSON is read as the YAML that it is.</summary>
internal sealed class YamlReader
{
    private readonly Dictionary<string, Node> anchors = [];
    private readonly string file;
    private readonly Parser parser;

    private YamlReader(string file, string text) => (this.file, parser) = (file, new(new StringReader(text)));

    /// <exception cref="SpecException">The text is not one well-formed document.</exception>
    public static Node Read(string file, string text)
    {
        if (text.Length > Limits.FileCharacters)
        {
            throw new SpecException(
                Rules.BeyondLimit,
                new(file, 1, 1),
                $"The file is larger than {Limits.FileCharacters >> 20} MB. Split it, and join the parts with $ref."
            );
        }

        if (text.IndexOf('\0') >= 0)
        {
            throw new SpecException(
                Rules.Unreadable,
                new(file, 1, 1),
                "The file holds NUL bytes; it may be UTF-16 without a byte-order mark. Save it as UTF-8."
            );
        }

        var reader = new YamlReader(
            file,
            EmptyBlankLinesAfterBlockHeaders(text.TrimStart('\uFEFF').Replace("\r\n", "\n").Replace('\r', '\n'))
        );
        try
        {
            return reader.ReadDocument();
        }
        catch (Exception error)
            when (error is YamlException or InvalidOperationException or ArgumentException or FormatException or OverflowException)
        {
            var mark = (error as YamlException)?.Start ?? reader.parser.Current?.End ?? Mark.Empty;
            throw new SpecException(
                Rules.Unreadable,
                reader.At(mark),
                $"{error.Message.TrimEnd('.')}. Check the indentation, quotes and brackets here and just before."
            );
        }
    }

    // YamlDotNet refuses a block scalar that starts with a line of spaces, although that is valid.
    private static string EmptyBlankLinesAfterBlockHeaders(string text)
    {
        if (text.IndexOf(" \n", StringComparison.Ordinal) < 0)
        {
            return text;
        }

        var result = new StringBuilder(text.Length);
        var afterHeader = false;
        foreach (var line in text.Split('\n'))
        {
            var content = line.TrimEnd(' ');
            result.Append(afterHeader && content.Length == 0 ? "" : line).Append('\n');
            afterHeader = content.Length == 0 ? afterHeader : content.TrimEnd('-', '+') is [.., ' ', '|' or '>'];
        }

        return result.ToString(0, result.Length - 1);
    }

    private Node ReadDocument()
    {
        parser.Consume<StreamStart>();
        if (!parser.TryConsume<DocumentStart>(out _))
        {
            throw new SpecException(Rules.NotOpenApi, new(file, 1, 1), "The file is empty. Start it with 'openapi: 3.1.0'.");
        }

        var root = ReadNode(1);
        parser.Consume<DocumentEnd>();
        while (parser.TryConsume<DocumentStart>(out var next))
        {
            if (ReadNode(1) is not ScalarNode { Written: "" })
            {
                throw new SpecException(Rules.Unreadable, At(next.Start), "A second YAML document starts here. Keep one in each file.");
            }

            parser.Consume<DocumentEnd>();
        }

        return root;
    }

    private Node ReadNode(int depth)
    {
        var start = parser.Consume<ParsingEvent>();
        var position = At(start.Start);
        var node =
            depth > Limits.Nesting
                ? null
                : start switch
                {
                    Scalar scalar => YamlScalars.Resolve(
                        position,
                        scalar.Value,
                        isPlain: scalar.Style == ScalarStyle.Plain && (scalar.Tag.IsEmpty || scalar.Tag != "tag:yaml.org,2002:str")
                    ),
                    SequenceStart => ReadList(position, depth),
                    MappingStart => ReadMap(position, depth),
                    AnchorAlias alias when anchors.TryGetValue(alias.Value.Value, out var named) => named,
                    AnchorAlias alias => throw new SpecException(
                        Rules.Unreadable,
                        position,
                        $"The alias *{alias.Value} has no finished anchor before it. Define it first, or use $ref."
                    ),
                    _ => throw new SpecException(
                        Rules.Unreadable,
                        position,
                        "A value is missing here. Check the indentation and brackets."
                    ),
                };
        if (node is null || depth + node.Height - 1 > Limits.Nesting)
        {
            throw new SpecException(
                Rules.BeyondLimit,
                position,
                $"Values are nested deeper than {Limits.Nesting} levels. Move inner schemas to components and use $ref."
            );
        }

        if (node.Weight > Limits.NodesAfterAliases)
        {
            throw new SpecException(
                Rules.BeyondLimit,
                position,
                $"With its aliases written out, this holds more than {Limits.NodesAfterAliases} values. Use $ref in place of aliases."
            );
        }

        if (start is NodeEvent { Anchor.IsEmpty: false } anchored)
        {
            anchors[anchored.Anchor.Value] = node;
        }

        return node;
    }

    private ListNode ReadList(Position position, int depth)
    {
        var list = new ListNode(position);
        while (!parser.TryConsume<SequenceEnd>(out _))
        {
            list.Add(ReadNode(depth + 1));
        }

        return list;
    }

    private MapNode ReadMap(Position position, int depth)
    {
        var map = new MapNode(position);
        List<Node>? merged = null;
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            var keyNode = ReadNode(depth + 1);
            var key =
                keyNode as ScalarNode
                ?? throw new SpecException(Rules.Unreadable, keyNode.Position, "A key must be text. Put it in quotes.");
            var value = ReadNode(depth + 1);
            if (key.Written == "<<" && value is not ScalarNode)
            {
                (merged ??= []).AddRange(value is ListNode several ? several.Items : [value]);
            }
            else if (!map.TryAdd(new(key.Written, key.Position, value)))
            {
                throw new SpecException(
                    Rules.Unreadable,
                    key.Position,
                    $"The key '{key.Written}' is already on line {map.KeyPosition(key.Written).Line}. Remove or rename one."
                );
            }
        }

        foreach (var entry in merged?.OfType<MapNode>().Distinct().SelectMany(source => source.Entries) ?? [])
        {
            map.TryAdd(entry);
        }

        return map;
    }

    private Position At(Mark mark) => new(file, (int)Math.Max(1, mark.Line), (int)Math.Max(1, mark.Column));
}
