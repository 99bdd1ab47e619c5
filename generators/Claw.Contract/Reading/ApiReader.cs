namespace Claw.Contract;

/// <summary>Reads an OpenAPI 3.0 or 3.1 document into an <see cref="Api"/>.</summary>
internal static class ApiReader
{
    private static readonly HashSet<string> RootKeys = Fields.Names(
        "openapi info jsonSchemaDialect servers paths webhooks components security tags externalDocs $self"
    );
    private static readonly HashSet<string> ComponentKeys = Fields.Names(
        "schemas responses parameters examples requestBodies headers securitySchemes links callbacks pathItems mediaTypes"
    );

    /// <summary>
    /// The API, or null when the document cannot be read at all. With errors in the findings, it is the part that could be.
    /// </summary>
    /// <param name="readFile">Gives the text at a path, or null when there is no such file.</param>
    /// <param name="filter">Patterns that pick operations; none picks all.</param>
    public static Api? Read(string path, Func<string, string?> readFile, Findings findings, IReadOnlyList<string>? filter = null)
    {
        try
        {
            var files = new SpecFiles(readFile, findings);
            var root = files.Load(path)
                ?? throw new SpecException(
                    Rules.Unreadable,
                    new(path, 1, 1),
                    "The file does not exist or cannot be read. Check its path, and that it ends in .yaml, .yml or .json."
                );
            return Read(CheckVersion(root), files, findings, new(filter ?? []));
        }
        catch (SpecException error)
        {
            findings.Add(error.Rule, error.Position, error.Message);
            return null;
        }
    }

    private static MapNode CheckVersion(Node root) =>
        root switch
        {
            MapNode map when map["openapi"] is ScalarNode { Written: ['3', '.', ..] } => map,
            MapNode map when map["swagger"] is { } old => throw new SpecException(
                Rules.NotOpenApi,
                old.Position,
                "This is Swagger 2.0. Convert it to OpenAPI 3."
            ),
            _ => throw new SpecException(
                Rules.NotOpenApi,
                (root as MapNode)?["openapi"]?.Position ?? root.Position,
                "The document must have 'openapi: 3.1.0', or another 3.x version, at its root."
            ),
        };

    private static Api Read(MapNode root, SpecFiles files, Findings findings, OperationFilter filter)
    {
        var fields = new Fields(findings);
        var components = fields.Map(root, "components");
        fields.CheckKeys(root, RootKeys, "the document's root");
        fields.CheckKeys(components ?? new(root.Position), ComponentKeys, "components");
        if (fields.Entries(root, "webhooks").Count > 0)
        {
            findings.Add(
                Rules.NotGenerated,
                root.KeyPosition("webhooks"),
                "Webhooks get no client or stub. Describe the receiver's routes under 'paths' in a spec of their own."
            );
        }

        var schemaEntries = fields.Entries(components, "schemas");
        var schemas = new SchemaReader(files, fields, findings, schemaEntries);
        var security = new SecurityReader(root, components, files, fields, findings);
        var extensions = new ExtensionReader(root, fields, findings);
        var reader = new OperationReader(files, fields, findings, new(files, fields, findings, schemas), security, extensions);
        var found = reader.Find(root);
        var operations = filter.Pick(found, root.Position, findings).Select(reader.Read).ToList();
        var named = (filter.PicksAll ? schemaEntries : []).ToDictionary(entry => entry.Key, entry => schemas.Read(entry.Value));
        schemas.Finish();

        var info = fields.Map(root, "info");
        return new()
        {
            Root = root,
            Title = fields.Text(info, "title") ?? "API",
            Version = fields.Text(info, "version"),
            Description = fields.Text(info, "summary") ?? fields.Text(info, "description"),
            ServerUrl = ReadServerUrl(root, fields),
            Instructions = fields.Text(root, "x-instructions"),
            Tolerances = extensions.Tolerances,
            TagDescriptions = fields
                .List(root, "tags")
                .OfType<MapNode>()
                .GroupBy(tag => fields.Text(tag, "name") ?? "")
                .ToDictionary(same => same.Key, same => fields.Text(same.First(), "description") ?? ""),
            Operations = [.. operations.Select(MediaKinds.Settle)],
            Components = named,
            ComponentNames = [.. schemaEntries.Select(entry => entry.Key).Union(schemas.Parts.Names.Values)],
            OperationNames = [.. found.Select(operation => operation.Names)],
            SecuritySchemes = security.Schemes,
            Errors = extensions.Errors,
            Lifecycles = extensions.Lifecycles,
        };
    }

    private static string? ReadServerUrl(MapNode root, Fields fields)
    {
        var server = fields.List(root, "servers") is [MapNode first, ..] ? first : null;
        var url = fields
            .Entries(server, "variables")
            .Aggregate(fields.Text(server, "url") ?? "", (text, variable) =>
                text.Length > 2048 ? "" : text.Replace($"{{{variable.Key}}}", fields.Text(variable.Value as MapNode, "default"))
            );
        return Uri.TryCreate(url, UriKind.Absolute, out var address) && address.Scheme is "http" or "https" ? url : null;
    }
}
