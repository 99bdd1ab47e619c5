using ModelContextProtocol.Protocol;
using ModelContextProtocol.Server;

namespace Claw.Runtime.Mcp;

/// <summary>Serves tools to the MCP client that started this process.</summary>
public static class StdioToolServer
{
    /// <summary>Serves until the client closes standard input. Nothing else may write to standard output meanwhile.</summary>
    /// <param name="name">The server's name, as clients show it.</param>
    /// <param name="version">The server's version.</param>
    /// <param name="tools">The tools.</param>
    /// <param name="instructions">What the model should know about the tools as a whole.</param>
    /// <param name="cancellationToken">Stops the server.</param>
    public static async Task RunAsync(
        string name,
        string version,
        IEnumerable<McpServerTool> tools,
        string? instructions = null,
        CancellationToken cancellationToken = default
    )
    {
        var options = new McpServerOptions
        {
            ServerInfo = new Implementation { Name = name, Version = version },
            ServerInstructions = string.IsNullOrEmpty(instructions) ? null : instructions,
            ToolCollection = [.. tools],
        };
        var transport = new StdioServerTransport(options);
        await using (transport.ConfigureAwait(false))
        {
            var inputClosed = new CancellationTokenSource();
            _ = transport.MessageReader.Completion.ContinueWith(_ => inputClosed.Cancel(), TaskScheduler.Default);
            Elicitation.ClientGone.Value = inputClosed.Token;
            var server = McpServer.Create(transport, options);
            await using (server.ConfigureAwait(false))
            {
                await server.RunAsync(cancellationToken).ConfigureAwait(false);
            }
        }
    }
}
