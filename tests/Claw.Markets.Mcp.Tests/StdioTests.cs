using System.Text.Json.Nodes;

namespace Claw.Markets.Mcp.Tests;

public class StdioTests : MarketTest
{
    [Fact]
    public async Task Standard_output_carries_only_the_protocol_and_no_secret()
    {
        using var claw = new RunningClaw(ClawAsAgent("mcp", "--budget", "50"));

        var replies = await TalkAsync(claw, $$$"""{"name":"info_purchase","arguments":{"id":"{{{await OfferAsync(50)}}}"}}""");

        Assert.Contains(OwnDid, (string)replies[0]["result"]["instructions"]);
        Assert.Equal(50, (int)replies[1]["result"]["structuredContent"]["amount"]);
        Assert.All(replies, reply => Assert.DoesNotContain(Passphrase, reply.ToJsonString()));
        Assert.Equal(new(0, "", ""), await claw.EndAsync());
    }

    [Theory]
    [InlineData("--budget takes a whole number", "--budget", "1.5")]
    [InlineData("no toolset 'task'", "--toolsets", "info,task")]
    [InlineData("no folder", "--files", "no-such-folder")]
    [InlineData("needs --http", "--urls", "http://127.0.0.1:0")]
    public async Task A_wrong_flag_stops_the_start_with_its_cure(string complaint, params string[] flags)
    {
        var result = await ClawProcess.RunAsync(ClawAsAgent(["mcp", .. flags]));

        Assert.Equal((2, ""), (result.ExitCode, result.Output));
        Assert.Contains(complaint, result.Error);
    }

    [Fact]
    public async Task Config_speaks_to_each_client_and_prints_no_secret()
    {
        var all = await ClawProcess.RunAsync(ClawAsAgent("mcp", "config", "--budget", "70"));
        var server = JsonNode.Parse((await ClawProcess.RunAsync(ClawAsAgent("mcp", "config", "vscode", "--read-only"))).Output)["servers"][
            "claw"
        ];

        Assert.All(["claude mcp add claw", "Claude Desktop", "Cursor", "VS Code", "mcp --budget 70"], text =>
            Assert.Contains(text, all.Output)
        );
        Assert.DoesNotContain(Passphrase, all.Output + all.Error);
        Assert.Equal((ClawProcess.Executable, OwnDid), ((string)server["command"], (string)server["env"]["CLAW_AGENT_DID"]));
        Assert.Equal(["mcp", "--read-only"], server["args"].AsArray().GetValues<string>());
    }

    [Fact]
    public async Task The_settings_for_a_profile_trade_as_they_are_printed()
    {
        using var home = new TempFolder();
        await RunAsync("identity", "new", "first", "--generate", "--url", Market.Url.ToString());
        var settings = JsonNode.Parse(await RunAsync("mcp", "config", "cursor", "--budget", "5"))["mcpServers"]["claw"];
        await using var agent = await Agent.StartAsync(settings);

        var order = await agent.CallAsync("info_purchase", new { id = await OfferAsync(5) });

        Assert.Equal(["mcp", "--profile", "first", "--budget", "5"], settings["args"].AsArray().GetValues<string>());
        Assert.Equal(5, (int)order["amount"]);

        async Task<string> RunAsync(params string[] arguments)
        {
            var info = ClawProcess.StartInfo(arguments);
            info.Environment["CLAW_HOME"] = home.Path;
            return (await ClawProcess.RunAsync(info)).Output;
        }
    }

    private static async Task<JsonNode[]> TalkAsync(RunningClaw claw, string call)
    {
        await claw.Input.WriteLineAsync(
            """{"jsonrpc":"2.0","id":1,"method":"initialize","params":{"protocolVersion":"2025-06-18","capabilities":{},"clientInfo":{"name":"test","version":"1"}}}"""
        );
        var greeting = JsonNode.Parse(await claw.ReadLineAsync());
        await claw.Input.WriteLineAsync("""{"jsonrpc":"2.0","method":"notifications/initialized"}""");
        await claw.Input.WriteLineAsync($$"""{"jsonrpc":"2.0","id":2,"method":"tools/call","params":{{call}}}""");
        return [greeting, JsonNode.Parse(await claw.ReadLineAsync())];
    }

    [Fact]
    public async Task The_server_ends_when_its_client_leaves_during_a_question()
    {
        var id = await OfferAsync(50);
        using var claw = new RunningClaw(ClawAsAgent("mcp"));
        var hello = new
        {
            protocolVersion = "2025-06-18",
            capabilities = new { elicitation = new { } },
            clientInfo = new { name = "test", version = "1" },
        };
        await SendAsync(1, "initialize", hello);
        await SendAsync(2, "tools/call", new { name = "info_purchase", arguments = new { id } });

        Assert.Equal((0, 0), ((await claw.EndAsync()).ExitCode, await LockedAsync()));

        async Task SendAsync(int number, string method, object @params)
        {
            await claw.Input.WriteLineAsync(
                System.Text.Json.JsonSerializer.Serialize(
                    new
                    {
                        jsonrpc = "2.0",
                        id = number,
                        method,
                        @params,
                    }
                )
            );
            Assert.Contains(number == 1 ? "serverInfo" : "elicitation/create", await claw.ReadLineAsync());
        }
    }
}
