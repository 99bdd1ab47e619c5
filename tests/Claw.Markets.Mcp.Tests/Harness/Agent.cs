using System.Diagnostics;
using System.IO.Pipelines;
using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;
using ModelContextProtocol.Client;
using ModelContextProtocol.Protocol;
using ModelContextProtocol.Server;

namespace Claw.Markets.Mcp.Tests;

/// <summary>A real MCP client, joined to a real MCP server. It checks every result against its tool's output schema.</summary>
internal sealed class Agent(McpClient client, IList<McpClientTool> tools, McpServer server) : IAsyncDisposable
{
    public McpClient Client => client;

    public IEnumerable<Tool> Tools => tools.Select(tool => tool.ProtocolTool);

    public static async Task<Agent> ConnectAsync(
        IEnumerable<McpServerTool> tools,
        Func<ElicitRequestParams, ElicitResult> person = null,
        string protocol = null
    )
    {
        var (up, down) = (new Pipe(), new Pipe());
        var server = McpServer.Create(
            new StreamServerTransport(up.Reader.AsStream(), down.Writer.AsStream()),
            new() { ToolCollection = [.. tools] }
        );
        _ = server.RunAsync();
        return await ConnectAsync(new StreamClientTransport(up.Writer.AsStream(), down.Reader.AsStream()), person, protocol, server);
    }

    public static async Task<Agent> ConnectAsync(
        IClientTransport transport,
        Func<ElicitRequestParams, ElicitResult> person = null,
        string protocol = null,
        McpServer server = null
    )
    {
        var options = new McpClientOptions { ProtocolVersion = protocol };
        if (person is not null)
        {
            options.Handlers.ElicitationHandler = (request, _) => new(person(request));
        }

        var client = await McpClient.CreateAsync(transport, options);
        return new(client, await client.ListToolsAsync(), server);
    }

    public static Task<Agent> StartAsync(ProcessStartInfo claw) =>
        ConnectAsync(
            new StdioClientTransport(
                new()
                {
                    Command = claw.FileName,
                    Arguments = claw.ArgumentList,
                    InheritEnvironmentVariables = false,
                    EnvironmentVariables = claw.Environment,
                    ShutdownTimeout = TimeSpan.Zero,
                }
            )
        );

    /// <summary>Starts a server as a client would from its settings file.</summary>
    public static Task<Agent> StartAsync(JsonNode settings)
    {
        var claw = ClawProcess.StartInfo(settings["args"].Deserialize<string[]>());
        claw.FileName = (string)settings["command"];
        foreach (var (name, value) in settings["env"].AsObject())
        {
            claw.Environment[name] = (string)value;
        }

        return StartAsync(claw);
    }

    public static ElicitResult Answer(string action, bool? approve = null) =>
        new()
        {
            Action = action,
            Content = approve is null
                ? null
                : new Dictionary<string, JsonElement> { ["approve"] = JsonSerializer.SerializeToElement(approve) },
        };

    public async Task<CallToolResult> SendAsync(string tool, object arguments = null, CancellationToken cancellationToken = default) =>
        await client.CallToolAsync(
            new CallToolRequestParams
            {
                Name = tool,
                Arguments = JsonSerializer.SerializeToElement(arguments ?? new { }).Deserialize<Dictionary<string, JsonElement>>(),
            },
            cancellationToken
        );

    public async Task<JsonNode> CallAsync(string tool, object arguments = null)
    {
        var result = await SendAsync(tool, arguments);
        var text = ((TextContentBlock)result.Content[0]).Text;
        Assert.False(result.IsError == true, text);
        Assert.True(JsonElement.DeepEquals(JsonElement.Parse(text), result.StructuredContent.Value));
        if (Tools.Single(listed => listed.Name == tool).OutputSchema is { } schema)
        {
            Assert.True(JsonSchema.Build(schema).Evaluate(result.StructuredContent.Value).IsValid, text);
        }
        return JsonNode.Parse(text);
    }

    public async Task<Refusal> RefusedAsync(string tool, object arguments = null)
    {
        var result = await SendAsync(tool, arguments);
        var text = ((TextContentBlock)result.Content[0]).Text;
        Assert.True(result.IsError, text);
        Assert.Null(result.StructuredContent);
        return JsonNode.Parse(text)["error"].Deserialize<Refusal>(JsonSerializerOptions.Web);
    }

    /// <summary>Calls the step that a result suggests, with the arguments that it gives.</summary>
    public Task<JsonNode> FollowAsync(JsonNode result, string tool, object more = null)
    {
        var arguments = result["_next"].AsArray().First(step => (string)step["tool"] == tool)["arguments"]?.DeepClone() ?? new JsonObject();
        foreach (var (name, value) in JsonSerializer.SerializeToNode(more ?? new { }).AsObject())
        {
            arguments[name] = value.DeepClone();
        }

        return CallAsync(tool, arguments);
    }

    public static string[] Next(JsonNode result) => [.. (result["_next"]?.AsArray() ?? []).Select(step => (string)step["tool"])];

    public async ValueTask DisposeAsync()
    {
        await client.DisposeAsync();
        await (server?.DisposeAsync() ?? default);
    }
}

internal sealed record Refusal(string Code, string Message, string Argument, string Advice);
