using System.Text.RegularExpressions;
using Claw.Markets.ClawNet;

namespace Claw.Markets.Mcp.Tests;

public class OfferedToolTests : MarketTest
{
    public static TheoryData<string> Choices => [.. MarketsAgentTools.Toolsets, "read-only", "node"];

    [Theory]
    [MemberData(nameof(Choices))]
    public void Instructions_and_descriptions_name_only_tools_that_are_offered(string choice)
    {
        var options = choice switch
        {
            "read-only" => new() { ReadOnly = true },
            "node" => new() { Supports = ClawNetNode.Supports },
            _ => new MarketsAgentOptions { Toolsets = [choice] },
        };
        var tools = new MarketsAgentTools(Own, options);
        var offered = tools.Tools.Select(tool => tool.ProtocolTool).ToList();
        var absent = MarketsTools.All.Select(tool => tool.Name).Except([.. offered.Select(tool => tool.Name), "search"]);

        var text = string.Join(
            ' ',
            [tools.Instructions, .. offered.Select(tool => $"{tool.Description} {tool.InputSchema} {tool.OutputSchema}")]
        );
        Assert.Empty(Regex.Matches(text, @"\w+").Select(word => word.Value).Intersect(absent));
        Assert.Equal(offered.Exists(tool => tool.Name == "search"), tools.Instructions.Contains("search finds offers"));
        Assert.DoesNotContain(offered, tool => tool.Description.Length == 0);
    }

    [Fact]
    public async Task A_dispute_without_an_arbiter_says_so_and_leads_to_conceding()
    {
        await using var market = await Server.TestMarket.StartAsync(options => options.Arbiters.Clear());
        var (seller, buyer) = (await market.NewTraderAsync(), await market.NewTraderAsync());
        var listing = await seller.Info.PublishAsync(
            new()
            {
                Title = "Tides",
                Description = "",
                Price = 50,
            }
        );
        var agent = await AgentAsync(client: buyer);
        var orderId = (await buyer.Info.PurchaseAsync(listing.ListingId)).OrderId;

        var opened = await agent.CallAsync("disputes_open", new { orderId, reason = "Late" });

        Assert.Contains("no arbiter", (string)opened["note"]);
        Assert.Equal("resolved", (string)(await agent.FollowAsync(opened, "disputes_concede"))["status"]);
    }
}
