using System.Text.Json;
using System.Text.Json.Nodes;
using Claw.Markets;
using ModelContextProtocol;
using ModelContextProtocol.Protocol;

namespace Claw.Cli.Selling;

/// <summary>The tools of somebody else's MCP server.</summary>
internal sealed class McpService : IService
{
    // Masking a shorter value would spoil ordinary text.
    private const int ShortestSecret = 6;

    private static readonly string[] Usual =
    [
        "HOME",
        "USER",
        "LOGNAME",
        "SHELL",
        "TMPDIR",
        "USERPROFILE",
        "APPDATA",
        "LOCALAPPDATA",
        "TEMP",
        "TMP",
    ];

    private readonly McpChild _child;
    private readonly string[] _secrets;

    private McpService(McpChild child, string source, string[] secrets, List<ServiceFunction> all, string[] named)
    {
        (_child, Source, _secrets) = (child, source, secrets);
        var names = Listings.Cut(string.Join(", ", all.Select(tool => tool.Name)), 1000);
        if (named.Except(all.Select(tool => tool.Name)).FirstOrDefault() is { } unknown)
        {
            throw new ArgumentException($"The server has no tool '{unknown}'. Choose from {names}.");
        }

        Functions = all.FindAll(tool => named.Length > 0 ? named.Contains(tool.Name) : tool.IsReadOnly);
        if (named.Length == 0 && all.Except(Functions).Select(tool => tool.Name).ToList() is { Count: > 0 } left)
        {
            LeftOut =
                $"Left out, since they may change things: {Listings.Cut(string.Join(", ", left), 1000)}. To sell one, name it in --tools.";
        }
    }

    public string Source { get; }

    public IReadOnlyList<ServiceFunction> Functions { get; }

    public string? LeftOut { get; }

    public static async Task<McpService> StartAsync(
        string[] command,
        string[] named,
        string[] variables,
        CancellationToken cancellationToken
    )
    {
        var environment = ChildEnvironment.Of(variables, Usual);
        var program = ProgramSearch.Find(command[0]);
        var child = new McpChild(program, command[1..], environment);
        try
        {
            var tools = await (await child.ConnectAsync(cancellationToken)).ListToolsAsync(cancellationToken: cancellationToken);
            string[] secrets = [.. variables.Select(name => environment[name]!).Where(value => value.Length >= ShortestSecret)];

            // The same command in another folder may be another server.
            var files = command.Where(LooksLikePath).Select(Path.GetFullPath);
            var source = $"mcp {string.Join('\n', command.Concat(files))}";
            return new(
                child,
                source,
                secrets,
                [.. tools.Select(tool => FunctionOf(tool.ProtocolTool)).DistinctBy(tool => tool.Name)],
                named
            );
        }
        catch (Exception error)
        {
            await child.DisposeAsync();
            if (error is McpException)
            {
                throw new ArgumentException($"The server does not list its tools: {error.Message}", error);
            }

            throw;
        }
    }

    public async Task<JsonObject> CallAsync(string name, JsonElement input, TimeSpan timeLimit, CancellationToken cancellationToken)
    {
        CallToolResult result;
        try
        {
            result = await _child.CallAsync(name, input, timeLimit, cancellationToken);
        }
        catch (McpProtocolException refusal)
        {
            throw new InvocationFailedException(Mask(refusal.Message));
        }

        var text = string.Join('\n', result.Content.OfType<TextContentBlock>().Select(block => block.Text));
        if (result.IsError == true)
        {
            throw new InvocationFailedException(Mask(text));
        }

        var output = result switch
        {
            { StructuredContent: { ValueKind: JsonValueKind.Object } structured } => structured.GetRawText(),
            _ when result.Content.All(block => block is TextContentBlock) => new JsonObject { ["text"] = text }.ToJsonString(),
            _ => new JsonObject
            {
                ["content"] = JsonSerializer.SerializeToNode(result, McpJsonUtilities.DefaultOptions.GetTypeInfo(typeof(CallToolResult)))![
                    "content"
                ]!.DeepClone(),
            }.ToJsonString(),
        };
        return Mask(JsonNode.Parse(output))!.AsObject();
    }

    public ValueTask DisposeAsync() => _child.DisposeAsync();

    // Not whether it exists: a file that the server makes would turn the next run into another sale.
    private static bool LooksLikePath(string word) =>
        word.StartsWith('.')
        || (!word.Contains(':') && Path.GetExtension(word) is ['.', _, ..] ending && ending[1..].All(char.IsAsciiLetter));

    private static ServiceFunction FunctionOf(Tool tool)
    {
        var title = new[] { tool.Title, tool.Annotations?.Title, tool.Name }.First(text => !string.IsNullOrWhiteSpace(text))!;
        var isReadOnly = tool.Annotations?.ReadOnlyHint == true;
        return new(tool.Name, title, tool.Description ?? "", tool.InputSchema, tool.OutputSchema)
        {
            IsReadOnly = isReadOnly,
            IsRepeatable = isReadOnly || tool.Annotations?.IdempotentHint == true,
        };
    }

    // A value that is printed as JSON within a text has its quotes and slashes escaped.
    private string Mask(string text) =>
        _secrets
            .SelectMany(secret => new[] { secret, secret.Replace("\\", "\\\\").Replace("\"", "\\\""), Uri.EscapeDataString(secret) })
            .Aggregate(text, (masked, secret) => masked.Replace(secret, "***"));

    private JsonNode? Mask(JsonNode? node) =>
        node switch
        {
            JsonObject members => new JsonObject(members.Select(member => KeyValuePair.Create(Mask(member.Key), Mask(member.Value)))),
            JsonArray items => new JsonArray([.. items.Select(Mask)]),
            JsonValue value when value.GetValueKind() == JsonValueKind.String => Mask(value.ToString()),
            _ => node?.DeepClone(),
        };
}
