namespace Claw.Markets.Mcp.Tests;

public sealed class SearchTests : MarketTest
{
    [Fact]
    public async Task A_sentence_falls_back_to_the_best_matches_and_its_next_page_stays_there()
    {
        string[] ids = [await OfferAsync(5, "Moon phases"), await OfferAsync(5, "Tide table")];
        var agent = await AgentAsync();

        var first = await agent.CallAsync("search", new { q = "I need tide tables and the moon", limit = 1 });
        var second = await agent.FollowAsync(first, "search");

        Assert.Contains("best matches", (string)first["note"]);
        Assert.Equal(ids, new[] { second, first }.Select(page => (string)page["listings"][0]["id"]));
        Assert.Null((await agent.CallAsync("search", new { q = "tides" }))["note"]);
        Assert.Contains("Nothing matches", (string)(await agent.CallAsync("search", new { q = "tide moon", match = "all" }))["note"]);
    }
}
