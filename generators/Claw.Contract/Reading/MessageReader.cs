using System.Text.RegularExpressions;

namespace Claw.Contract;

/// <summary>Reads parameters, request bodies and responses.</summary>
internal sealed class MessageReader(SpecFiles files, Fields fields, Findings findings, SchemaReader schemas)
{
    private static readonly HashSet<string> ParameterKeys = Fields.Names(
        "name in description required deprecated allowEmptyValue style explode allowReserved schema example examples content"
    );
    private static readonly HashSet<string> BodyKeys = Fields.Names("description content required");
    private static readonly HashSet<string> ResponseKeys = Fields.Names("summary description headers content links");
    private static readonly HashSet<string> MediaKeys = Fields.Names("schema itemSchema example examples encoding");
    private static readonly string[] Styles = ["simple", "form", "label", "matrix", "spaceDelimited", "pipeDelimited", "deepObject"];
    private static readonly Regex Status = new(@"^([1-5]([0-9][0-9]|XX|xx)|default)\z");
    private static readonly Regex Token = new(@"^[-!#$%&'*+.^_`|~0-9A-Za-z]+\z");

    public Parameter? ReadParameter(Node node)
    {
        if (files.Dereference(node, "a parameter") is not ({ } map, var component))
        {
            return null;
        }

        fields.CheckKeys(map, ParameterKeys, "a parameter");
        var (name, place) = (fields.RequiredText(map, "name", "A parameter"), fields.RequiredText(map, "in", "A parameter"));
        if (name is null || place is null || !fields.IsOneOf(map["in"], "a place for a parameter", ["path", "query", "header", "cookie"]))
        {
            return null;
        }

        var location = (Location)Enum.Parse(typeof(Location), place, ignoreCase: true);
        if (
            location == Location.Header
            && (!Token.IsMatch(name) || name.ToUpperInvariant() is "ACCEPT" or "CONTENT-TYPE" or "CONTENT-LENGTH")
        )
        {
            findings.Add(
                Rules.NotGenerated,
                map.Position,
                $"The header '{name}' gets no argument: the client sets it itself, or it is no header name. Remove it."
            );
            return null;
        }

        var content = fields.Entries(map, "content") is [var first, ..] ? first : default;
        var schemaNode = map["schema"] ?? (content.Value as MapNode)?["schema"];
        var schema = schemaNode is null ? new(new(map.Position) { Kinds = Kinds.Text }, map.Position) : schemas.Read(schemaNode);
        var style =
            content.Key?.Contains("json") == true
                ? "Json"
                : ReadStyle(map) ?? (location is Location.Query or Location.Cookie ? "Form" : "Simple");
        schema = schema with
        {
            Description = fields.Text(node as MapNode, "description") ?? fields.Text(map, "description") ?? schema.Description,
            Examples = ReadExamples(map) is { Count: > 0 } examples ? examples : schema.Examples,
            IsDeprecated = fields.Flag(map, "deprecated") == true,
            IsArgument = schema.IsArgument && fields.Flag(map, "x-tool") != false,
            PinnedName = fields.Text(map, "x-name"),
            IsReadOnly = false,
            IsWriteOnly = false,
            IsContext = false,
        };
        return new(
            name,
            location,
            map.Position,
            schema,
            location == Location.Path || fields.Flag(map, "required") == true,
            style,
            fields.Flag(map, "explode") ?? style == "Form"
        )
        {
            Component = component,
        };
    }

    public Body? ReadBody(Node node)
    {
        if (files.Dereference(node, "a request body") is not ({ } map, var component))
        {
            return null;
        }

        fields.CheckKeys(map, BodyKeys, "a request body");
        var contents = ReadContents(map, isRequest: true);
        if (contents.Count == 0)
        {
            findings.Add(
                Rules.NotGenerated,
                map.Position,
                "This request body has no content, so none is sent. Add a media type under 'content'."
            );
            return null;
        }

        return new(map.Position, fields.Text(map, "description"), fields.Flag(map, "required") == true, contents, component);
    }

    public IReadOnlyList<Response> ReadResponses(MapNode operation, string method)
    {
        var entries = fields.Entries(operation, "responses").Where(entry => !entry.Key.StartsWith("x-", StringComparison.Ordinal)).ToList();
        var hasSuccess = entries.Exists(entry => entry.Key is ['2', ..]);
        var responses = new List<Response>();
        foreach (var entry in entries)
        {
            if (!Status.IsMatch(entry.Key))
            {
                findings.Add(
                    Rules.Invalid,
                    entry.KeyPosition,
                    $"'{entry.Key}' is not a status. Use a code such as 200, a range such as 4XX, or default."
                );
            }
            else if (files.Dereference(entry.Value, "a response") is ({ } map, var component))
            {
                fields.CheckKeys(map, ResponseKeys, "a response");
                NoteUntyped(
                    map,
                    "headers",
                    "Response headers are not typed. Read them in a DelegatingHandler, and set them through ServerCall.HttpContext."
                );
                NoteUntyped(map, "links", "Links get no code. Call the linked operation yourself.");
                var isSuccess = entry.Key[0] is '2' or '3' || (entry.Key == "default" && !hasSuccess);
                var contents = method == "HEAD" || entry.Key is "204" or "304" ? [] : ReadContents(map, isRequest: false);
                responses.Add(
                    new(entry.Key.Replace('x', 'X'), entry.KeyPosition, fields.Text(map, "description"), isSuccess, contents, component)
                    {
                        Headers = [.. fields.Entries(map, "headers").Select(ReadHeader).OfType<Parameter>()],
                    }
                );
            }
        }

        return
        [
            .. responses
                .GroupBy(response => response.Status)
                .Select(same => same.First())
                .OrderBy(response => !response.IsSuccess)
                .ThenBy(response => response.Status, StringComparer.Ordinal),
        ];
    }

    private Parameter? ReadHeader(Entry entry) =>
        files.Dereference(entry.Value, "a header").Map is { } map
            ? new(
                entry.Key,
                Location.Header,
                entry.KeyPosition,
                map["schema"] is { } schema ? schemas.Read(schema) : schemas.Anything(entry.KeyPosition),
                fields.Flag(map, "required") == true,
                "Simple",
                Explode: false
            )
            : null;

    private void NoteUntyped(MapNode map, string key, string message)
    {
        if (fields.Entries(map, key).Count > 0)
        {
            findings.Add(Rules.NotGenerated, map.KeyPosition(key), message);
        }
    }

    private string? ReadStyle(MapNode map) =>
        fields.IsOneOf(map["style"], "a style", Styles) ? Words.Capitalize(fields.Text(map, "style")!) : null;

    private List<Content> ReadContents(MapNode owner, bool isRequest)
    {
        var contents = new List<Content>();
        foreach (var entry in fields.Entries(owner, "content"))
        {
            var mediaType = entry.Key.Split(';', ',')[0].Trim().ToLowerInvariant();
            if (mediaType.Split('/') is not [var type, var subtype] || !Token.IsMatch(type) || !Token.IsMatch(subtype))
            {
                findings.Add(
                    Rules.LikelyMistake,
                    entry.KeyPosition,
                    $"'{entry.Key}' is not a media type, and is ignored. Use one such as application/json."
                );
                continue;
            }

            var media = entry.Value is ScalarNode { Kind: ScalarKind.Null } ? null : files.Dereference(entry.Value, "a media type").Map;
            fields.CheckKeys(media ?? new(entry.KeyPosition), MediaKeys, "a media type");
            var schema = (media?["itemSchema"] ?? media?["schema"]) is { } node ? schemas.Read(node) : schemas.Anything(entry.KeyPosition);
            var styled = fields.Entries(media, "encoding").Select(ReadField).OfType<Parameter>().ToList();
            contents.Add(new(mediaType, MediaKinds.Of(mediaType, isRequest), entry.KeyPosition, schema, styled, ReadExamples(media)));
        }

        return contents;
    }

    // The field's schema is known once shapes are filled; MediaKinds.Settle puts it in.
    private Parameter? ReadField(Entry entry) =>
        entry.Value is MapNode map && (map["style"] ?? map["explode"]) is not null && (ReadStyle(map) ?? "Form") is var style
            ? new(
                entry.Key,
                Location.Query,
                entry.KeyPosition,
                schemas.Anything(entry.KeyPosition),
                IsRequired: false,
                style,
                fields.Flag(map, "explode") ?? style == "Form"
            )
            : null;

    private List<Node> ReadExamples(MapNode? map) =>
        [
            .. ((map?["examples"] as MapNode)?.Entries ?? [])
                .Where(entry => entry.Value is MapNode)
                .Select(entry => files.Dereference(entry.Value, "an example").Map?["value"])
                .Prepend(map?["example"])
                .OfType<Node>(),
        ];
}
