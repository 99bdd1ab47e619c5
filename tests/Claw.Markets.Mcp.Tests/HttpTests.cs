using System.Text;
using ModelContextProtocol.Client;

namespace Claw.Markets.Mcp.Tests;

public class HttpTests : MarketTest
{
    [Fact]
    public async Task Sessions_share_one_budget_and_can_ask_the_person()
    {
        using var claw = new RunningClaw(ClawAsAgent("mcp", "--http", "--urls", "http://127.0.0.1:0", "--budget", "50"));
        var (address, id) = (await claw.ReadAddressAsync(), await OfferAsync(50));
        await using var first = await Agent.ConnectAsync(new HttpClientTransport(new() { Endpoint = address }));
        await using var second = await Agent.ConnectAsync(new HttpClientTransport(new() { Endpoint = address }));
        await using var attended = await Agent.ConnectAsync(new HttpClientTransport(new() { Endpoint = address }), _ =>
            Agent.Answer("accept", true)
        );

        await first.CallAsync("info_purchase", new { id });
        Assert.Equal("SPENDING_LIMIT", (await second.RefusedAsync("info_purchase", new { id })).Code);
        await attended.CallAsync("info_purchase", new { id });

        Assert.Equal(100, await LockedAsync());
    }

    [Fact]
    public async Task Foreign_hosts_and_origins_and_wrong_tokens_are_refused()
    {
        var info = ClawAsAgent("mcp", "--http", "--urls", "http://127.0.0.1:0");
        info.Environment["CLAW_MCP_TOKEN"] = "token";
        using var claw = new RunningClaw(info);
        var address = await claw.ReadAddressAsync();
        using var http = new HttpClient();

        Assert.Equal(200, await StatusAsync("Origin", "http://localhost:6274"));
        Assert.Equal(403, await StatusAsync("Origin", "http://localhost.example"));
        Assert.Equal(403, await StatusAsync("Origin", "null"));
        Assert.Equal(403, await StatusAsync("Host", "rebound.example"));
        Assert.Equal(401, await StatusAsync("Authorization", "Bearer wrong"));
        Assert.Equal(401, await StatusAsync("Authorization", null));

        async Task<int> StatusAsync(string header, string value)
        {
            const string Initialize =
                """{"jsonrpc":"2.0","id":1,"method":"initialize","params":{"protocolVersion":"2025-06-18","capabilities":{},"clientInfo":{"name":"test","version":"1"}}}""";
            using var request = new HttpRequestMessage(HttpMethod.Post, address)
            {
                Content = new StringContent(Initialize, Encoding.UTF8, "application/json"),
            };
            var headers = new Dictionary<string, string>
            {
                ["Accept"] = "application/json, text/event-stream",
                ["Authorization"] = "Bearer token",
                [header] = value,
            };
            foreach (var (name, text) in headers.Where(pair => pair.Value is not null))
            {
                request.Headers.TryAddWithoutValidation(name, text);
            }

            using var response = await http.SendAsync(request);
            return (int)response.StatusCode;
        }
    }

    [Theory]
    [InlineData("http://0.0.0.0:0", "CLAW_MCP_TOKEN")]
    [InlineData("http://*:0", "CLAW_MCP_TOKEN")]
    [InlineData("http://127.0.0.1:0;http://0.0.0.0:0", "one http:// address")]
    public async Task Off_loopback_it_does_not_start_without_a_token(string urls, string complaint)
    {
        var result = await ClawProcess.RunAsync(ClawAsAgent("mcp", "--http", "--urls", urls));

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(complaint, result.Error);
    }

    [Theory]
    [InlineData("2025-06-18")]
    [InlineData("2026-07-28")]
    public async Task Old_and_new_protocols_ask_the_person_and_a_changed_price_is_asked_anew(string protocol)
    {
        using var claw = new RunningClaw(ClawAsAgent("mcp", "--http", "--urls", "http://127.0.0.1:0"));
        var (address, id) = (await claw.ReadAddressAsync(), await OfferAsync(50));
        List<string> asked = [];
        await using var agent = await Agent.ConnectAsync(new HttpClientTransport(new() { Endpoint = address }), Person, protocol);

        await agent.CallAsync("info_purchase", new { id });
        await agent.RefusedAsync("info_purchase", new { id });

        Assert.Equal(protocol == "2026-07-28" ? ["Lock 50", "Lock 50", "Lock 60"] : ["Lock 50", "Lock 50"], asked);
        Assert.Equal(50, await LockedAsync());

        ModelContextProtocol.Protocol.ElicitResult Person(ModelContextProtocol.Protocol.ElicitRequestParams question)
        {
            asked.Add(question.Message[..7]);
            if (asked.Count == 2)
            {
                Other.Listings.UpdateAsync(id, new() { Price = 60 }).GetAwaiter().GetResult();
            }

            return Agent.Answer("accept", asked.Count < 3);
        }
    }

    [Fact]
    public async Task Without_a_token_a_forwarded_request_is_refused()
    {
        using var claw = new RunningClaw(ClawAsAgent("mcp", "--http", "--urls", "http://127.0.0.1:0"));
        using var http = new HttpClient { DefaultRequestHeaders = { { "X-Forwarded-For", "203.0.113.7" } } };

        using var reply = await http.PostAsync(await claw.ReadAddressAsync(), new StringContent("{}"));

        Assert.Equal((403, true), ((int)reply.StatusCode, (await reply.Content.ReadAsStringAsync()).Contains("CLAW_MCP_TOKEN")));
    }
}
