using System.Text.Json.Nodes;
using Claw.Markets.Tests;
using Claw.Runtime;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Time.Testing;

namespace Claw.Markets.Mcp.Tests.Selling;

public sealed class ServiceSaleTests : SaleTest
{
    private const string Secret = "tide/key+0123456789";

    private const string Spec = """
        openapi: 3.1.0
        info: {title: Geo, version: "1"}
        security: [key: []]
        components: {securitySchemes: {key: {type: apiKey, in: header, name: X-Key}}}
        paths:
          /places/{name}:
            parameters: [{name: name, in: path, required: true, schema: {type: string}}]
            get:
              operationId: geo.find
              summary: Find a place
              responses:
                "200":
                  description: It.
                  content: {application/json: {schema: {type: object, properties: {note: {type: string}}}, example: {note: By the sea}}}
            delete: {operationId: geo.remove, responses: {"204": {description: Gone.}}}
          /users:
            get: {operationId: users.list, responses: {"204": {description: None.}}}
        """;

    private static string[] Everything =>
        ["--", "node", Path.Combine(Node.Folder, "node_modules/@modelcontextprotocol/server-everything/dist/index.js")];

    private string[] Unreliable => ["--", "node", Path.Combine(Node.Folder, "unreliable.mjs"), Folder.PathOf("appended")];

    [SkippableFact]
    public async Task An_agent_with_an_allowance_finds_and_pays_for_somebody_elses_tool_in_two_calls()
    {
        (Variables["TIDE_KEY"], Variables["UNRELATED_TOKEN"]) = (Secret, "unrelated");
        using var sale = new RunningClaw(Sell(["--env", "TIDE_KEY", .. Everything]));
        Assert.DoesNotContain("toggle-", await sale.ReadUntilAsync("Listed trigger-long-running-operation"));
        var configure = ClawAsAgent("mcp", "config", "cursor", "--allowance", "10", "--role", "buyer");
        (configure.Environment["CLAW_HOME"], configure.Environment["CLAW_AGENT_DID"]) = (
            Folder.PathOf("buyer"),
            (await Market.NewTraderAsync(Passphrase)).Identity.Did.ToString()
        );
        await using var agent = await Agent.StartAsync(
            JsonNode.Parse((await ClawProcess.RunAsync(configure)).Output)["mcpServers"]["claw"]
        );

        var found = (await agent.CallAsync("search", new { q = "sum of two numbers" }))["listings"][0];
        var input = found["inputSchema"]["required"].AsArray().ToDictionary(name => (string)name, _ => 21);
        var call = await agent.CallAsync("capabilities_call", new { id = (string)found["id"], input });

        Assert.Contains("is 42", (string)call["output"]["text"]);
        Assert.Equal(8, (long)call["allowanceLeft"]);
        Assert.Contains("get-sum for did:", await sale.ReadUntilAsync("+2, earned 2 in all"));

        var environment = (await CallAsync("get-env")).Output.ToString();
        Assert.Contains("TIDE_KEY", environment);
        Assert.DoesNotMatch("CLAW_|UNRELATED|0123456789", environment);
        Assert.Contains("humidity", (await CallAsync("get-structured-content", """{"location": "Chicago"}""")).Output.ToString());
        Assert.Contains("image/png", (await CallAsync("get-tiny-image")).Output.ToString());
        Assert.EndsWith("Earned 8 tokens in this run.\n", (await sale.TerminateAsync()).Output);
        Assert.Empty((await Other.SearchAsync()).Listings);
    }

    [SkippableFact]
    public async Task An_error_a_crash_and_a_hang_cost_nothing_and_the_server_is_started_again()
    {
        Variables["TIDE_KEY"] = Secret;
        using var sale = new RunningClaw(Sell(["--env", "TIDE_KEY", "--timeout", "3s", .. Unreliable]));
        await sale.ReadUntilAsync("Listed hang");

        Assert.Equal("No tides for ***", (await CallAsync("refuse")).Failure);
        HashSet<string> processes = [(await CallAsync("pid")).Output.ToString()];
        foreach (var tool in (string[])["crash", "hang"])
        {
            Assert.Equal(InvocationStatus.Failed, (await CallAsync(tool)).Status);
            processes.Add((await CallAsync("pid")).Output.ToString());
        }

        Assert.Equal((3, 6), (processes.Count, await SpentAsync()));
    }

    [SkippableFact]
    public async Task A_tool_that_changes_things_is_not_run_again_after_a_crash()
    {
        var clock = new FakeTimeProvider(DateTimeOffset.UtcNow);
        await RestartWithAsync(options => options.Clock = clock);
        using (var first = new RunningClaw(Sell(["--tools", "append", .. Unreliable])))
        {
            Assert.Contains("(may change things)", await first.ReadUntilAsync("Listed"));
            await CallAsync("append", waitSeconds: 0);
            await UntilAsync(() => Task.FromResult(File.Exists(Folder.PathOf("appended"))));
        }

        using var second = new RunningClaw(Sell(["--tools", "append", .. Unreliable]));
        await second.ReadUntilAsync("Listed");
        clock.Advance(TimeSpan.FromSeconds(31));

        await second.ReadUntilAsync("not safe to repeat");
        Assert.Equal(("x", 0), (await File.ReadAllTextAsync(Folder.PathOf("appended")), await SpentAsync()));
    }

    [SkippableFact]
    public async Task An_apis_operations_are_sold_and_one_that_changes_things_only_by_name()
    {
        var spec = Folder.Write("api.yaml", Spec);
        Variables["CLAW_AUTH_KEY"] = Secret;
        using var mock = new RunningClaw(ClawProcess.StartInfo("mock", spec, "--urls", "http://127.0.0.1:0"));
        string[] api = ["--spec", spec, "--api-url", (await mock.ReadAddressAsync()).ToString(), "--operations"];
        var named = await ClawProcess.RunAsync(Sell([.. api, "geo.remove", "--dry-run"]));
        Assert.Contains("(may change things)", named.Output);

        using var sale = new RunningClaw(Sell([.. api, "geo.*"]));
        await sale.ReadUntilAsync("Listed");

        Assert.Equal("Find a place", Assert.Single((await Other.SearchAsync()).Listings).Title);
        Assert.Equal("""{"note":"By the sea"}""", (await CallAsync("geo.find", """{"name": "Dover"}""")).Output.ToString());
        Assert.Equal(400, (await Assert.ThrowsAsync<MarketsException>(() => CallAsync("geo.find"))).Status);
        Assert.Equal(2, await SpentAsync());
    }

    [SkippableFact]
    public async Task An_api_that_repeats_its_credential_does_not_pass_it_to_a_buyer()
    {
        Variables["CLAW_AUTH_KEY"] = Secret;
        await using var api = await LocalServer.StartAsync(context =>
        {
            (context.Response.StatusCode, context.Response.ContentType) = (
                int.Parse(context.Request.Path.Value[^3..], provider: null),
                "application/json"
            );
            return context.Response.WriteAsync($$"""{"note": "You are {{context.Request.Headers["X-Key"]}}"}""");
        });
        using var sale = new RunningClaw(
            Sell("--spec", Folder.Write("api.yaml", Spec), "--api-url", api.Url.ToString(), "--operations", "geo.find")
        );
        await sale.ReadUntilAsync("Listed");

        foreach (var (status, isPassedOn) in new[] { (200, true), (404, true), (401, false), (500, false) })
        {
            var seen = (await CallAsync("geo.find", $$"""{"name": "{{status}}"}""")).ToJsonElement().ToString();
            Assert.Equal((isPassedOn, false, false), (seen.Contains("You are"), seen.Contains("0123456789"), seen.Contains("127.0.0.1")));
        }

        Assert.Equal(2, await SpentAsync());
    }
}
