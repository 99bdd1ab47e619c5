using System.Text.Json.Nodes;
using ModelContextProtocol.Client;
using ModelContextProtocol.Protocol;

namespace Claw.Cli.Agents;

/// <summary>A step of the demo did not end as it should.</summary>
internal sealed class DemoException(string message) : Exception(message);

/// <summary>A real MCP client, joined to a <c>claw mcp</c> of its own.</summary>
internal sealed class DemoAgent(McpClient client, string did) : IAsyncDisposable
{
    public string Did => did;

    public static async Task<DemoAgent> StartAsync(McpLaunch launch, string did, CancellationToken cancellationToken)
    {
        // The user's own settings are for their own market.
        var variables = Environment
            .GetEnvironmentVariables()
            .Keys.Cast<string>()
            .Where(name => name.StartsWith("CLAW_", StringComparison.Ordinal))
            .ToDictionary(name => name, string? (_) => null);
        foreach (var (name, value) in launch.Variables)
        {
            variables[name] = value;
        }

        var transport = new StdioClientTransport(
            new()
            {
                Command = launch.Command,
                Arguments = launch.Arguments,
                EnvironmentVariables = variables,
                ShutdownTimeout = TimeSpan.FromMilliseconds(100),
            }
        );
        return new(await McpClient.CreateAsync(transport, cancellationToken: cancellationToken), did);
    }

    /// <summary>Calls a tool, and gives its result, or the error when a refusal is expected.</summary>
    public async Task<JsonNode> CallAsync(
        string tool,
        Dictionary<string, object?> arguments,
        bool expectRefusal,
        CancellationToken cancellationToken
    )
    {
        var result = await client.CallToolAsync(tool, arguments, cancellationToken: cancellationToken);
        var text = ((TextContentBlock)result.Content[0]).Text;
        return (result.IsError == true) == expectRefusal ? JsonNode.Parse(text)! : throw new DemoException($"{tool} answered {text}");
    }

    public ValueTask DisposeAsync() => client.DisposeAsync();
}
