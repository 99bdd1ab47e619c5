using System.Text.Json.Nodes;

namespace Claw.Markets.Mcp.Tests;

public class DemoTests
{
    [Fact]
    public async Task The_demo_trades_in_every_market_whatever_the_users_own_settings()
    {
        var info = ClawProcess.StartInfo("demo");
        info.Environment["CLAW_READ_ONLY"] = "true";

        var result = await ClawProcess.RunAsync(info);

        Assert.Equal((0, ""), (result.ExitCode, result.Error));
        Assert.Contains("Balances: trader 9965, agent 10035, in escrow 0", result.Output);
        Assert.Matches(
            @"takes no further step(\s+(agent|checker) .*)+asks for a revision(\s+(agent|checker) .*)+pays the agent",
            result.Output
        );
    }

    [Fact]
    public async Task With_the_printed_settings_an_agent_alone_reaches_the_three_goals()
    {
        using var temp = new TempFolder();
        var info = ClawProcess.StartInfo("demo", "--keep");
        info.Environment["TMPDIR"] = temp.Path;
        using var demo = new RunningClaw(info);
        await using var agent = await Agent.StartAsync(await demo.ReadSettingsAsync());

        var cheapest = (await agent.CallAsync("search", new { q = "tide table", sortBy = "price" }))["listings"][0];
        var table = await OrderAfterAsync(await agent.CallAsync("info_purchase", new { id = cheapest["id"] }));
        Assert.Contains("04:35", (string)table["delivery"]["text"]);

        var task = (await agent.CallAsync("tasks_list"))["listings"][0];
        var won = await OrderAfterAsync(await agent.CallAsync("tasks_bid", new { id = task["id"], amount = 90 }));
        var paid = await OrderAfterAsync(await agent.FollowAsync(won, "tasks_deliver", new { text = "Grey water" }));
        Assert.Equal("confirmed", (string)paid["status"]);

        using var browser = new HttpClient();
        var board = await browser.GetStringAsync((await demo.ReadUntilAsync("on the board: ")).Split(' ')[^1].Trim());
        Assert.Contains("Tide table for Brest", board);
        Assert.Contains("<strong>970</strong> of 1,000 tokens left", board);

        var published = await agent.CallAsync(
            "capabilities_publish",
            new
            {
                title = "Echo",
                description = "",
                pricePerInvocation = 7,
            }
        );
        var taken = await agent.FollowAsync(published, "capabilities_take_invocation", new { waitSeconds = 50 });
        Assert.Equal(
            "completed",
            (string)(await agent.FollowAsync(taken, "capabilities_answer_invocation", new { output = new { echo = true } }))["status"]
        );

        async Task<JsonNode> OrderAfterAsync(JsonNode result) =>
            await agent.FollowAsync(await agent.FollowAsync(result, "inbox_read"), "orders_get");
    }
}
