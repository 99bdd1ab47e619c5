using System.Text.Json;
using ModelContextProtocol;
using ModelContextProtocol.Protocol;

namespace Claw.Cli.Agents;

/// <summary>
/// Most of a start goes on compiling the SDK's JSON code. A second core does that while the first reads the flags and makes the tools.
/// </summary>
internal static class ProtocolWarmUp
{
    public static void Start() => new Thread(Run) { IsBackground = true }.UnsafeStart();

    private static void Run()
    {
        var options = McpJsonUtilities.DefaultOptions;
        var request = (JsonRpcRequest)
            JsonSerializer.Deserialize<JsonRpcMessage>(
                """
                {"jsonrpc":"2.0","id":1,"method":"initialize",
                 "params":{"protocolVersion":"","capabilities":{},"clientInfo":{"name":"","version":""}}}
                """,
                options
            )!;
        request.Params.Deserialize<InitializeRequestParams>(options);
        var tools = JsonSerializer.SerializeToNode(
            new ListToolsResult
            {
                Tools =
                [
                    new()
                    {
                        Name = "tool",
                        Annotations = new() { ReadOnlyHint = true },
                    },
                ],
            },
            options
        );
        JsonSerializer.SerializeToUtf8Bytes<JsonRpcMessage>(new JsonRpcResponse { Id = request.Id, Result = tools }, options);
    }
}
