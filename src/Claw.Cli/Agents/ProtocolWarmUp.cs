using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using ModelContextProtocol;
using ModelContextProtocol.Protocol;

namespace Claw.Cli.Agents;

/// <summary>
/// Most of a start goes on compiling the SDK's JSON code. A second core does that while the first reads the flags and makes the tools.
/// </summary>
internal static class ProtocolWarmUp
{
    private const string Initialize = """
        {"jsonrpc":"2.0","id":1,"method":"initialize",
        "params":{"protocolVersion":"","capabilities":{},"clientInfo":{"name":"","version":""}}}
        """;

    public static void Start() => new Thread(Run) { IsBackground = true }.UnsafeStart();

    private static void Run()
    {
        var request = (JsonRpcRequest)JsonSerializer.Deserialize(Initialize, InfoOf<JsonRpcMessage>())!;
        request.Params.Deserialize(InfoOf<InitializeRequestParams>());
        var tool = new Tool
        {
            Name = "tool",
            Annotations = new() { ReadOnlyHint = true },
        };
        var tools = JsonSerializer.SerializeToNode(new ListToolsResult { Tools = [tool] }, InfoOf<ListToolsResult>());
        JsonSerializer.SerializeToUtf8Bytes(new JsonRpcResponse { Id = request.Id, Result = tools }, InfoOf<JsonRpcMessage>());
    }

    private static JsonTypeInfo<T> InfoOf<T>() => (JsonTypeInfo<T>)McpJsonUtilities.DefaultOptions.GetTypeInfo(typeof(T));
}
