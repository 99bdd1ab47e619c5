namespace Claw.Markets.Mcp.Tests;

public class StrangersTextTests : MarketTest
{
    [Theory]
    [InlineData("a\u202Eb", "a[U+202E]b")]
    [InlineData("buy\U000E0061\U000E006C\U000E006C", "buy[3 invisible characters]")]
    [InlineData("a\u200Bb\u200Dc\u2066d\u00ADe\u3164f\u001B", "a[U+200B]b[U+200D]c[U+2066]d[U+00AD]e[U+3164]f[U+001B]")]
    [InlineData("😀\U000E0100\U000E0148\uFE01!", "😀[3 invisible characters]!")]
    [InlineData("🏴\U000E0062\U000E0075\U000E0079\U000E007F", "🏴[4 invisible characters]")]
    [InlineData("ی\u200C\u200D\u200Cخ", "ی\u200C[2 invisible characters]خ")]
    [InlineData("👩\u200D👩\u200D👧 🏳\uFE0F\u200D🌈 1\uFE0F\u20E3 ❤\uFE0F 👍🏽", null)]
    [InlineData("🏴\U000E0067\U000E0062\U000E0073\U000E0063\U000E0074\U000E007F", null)]
    [InlineData("می\u200Cخواهم क्\u200Dष ന്\u200D שלום ภาษา\u200Bไทย 葛\U000E0100 e\u0301", null)]
    public async Task What_a_person_cannot_see_is_marked_and_what_emoji_and_scripts_need_stays(string written, string? shown)
    {
        var id = await OfferAsync(5, written);
        var agent = await AgentAsync();

        Assert.Equal(shown ?? written, (string)(await agent.CallAsync("info_get", new { id }))["title"]);
        Assert.Equal(written, (await Own.Info.GetAsync(id)).Title);
    }

    [Fact]
    public async Task Member_names_and_delivered_text_are_marked_too_but_a_saved_file_is_exact()
    {
        using var folder = new TempFolder();
        var agent = await AgentAsync(new() { Budget = 1000, FilesFolder = folder.Path });
        var task = await Own.Tasks.PublishAsync(
            new()
            {
                Title = "Label",
                Description = "",
                Budget = 5,
            }
        );
        var bid = await Other.Tasks.BidAsync(task.ListingId, new() { Amount = 5 });
        var orderId = (await Own.Tasks.AcceptBidAsync(task.ListingId, bid.BidId)).OrderId;
        var submission = System.Text.Json.JsonSerializer.SerializeToElement(new Dictionary<string, string[]> { ["a\u202E"] = ["b\u2067"] });
        await Other.DeliverAsync(orderId, Deliverable.FromText("x\u202Ey") with { Submission = submission });

        var read = await agent.CallAsync("orders_get", new { orderId });
        await agent.CallAsync("orders_get", new { orderId, saveAs = "exact.txt" });

        Assert.Equal(("x[U+202E]y", "b[U+2067]"), ((string)read["delivery"]["text"], (string)read["submission"]["a[U+202E]"][0]));
        Assert.Equal("x\u202Ey", await File.ReadAllTextAsync(folder.PathOf("exact.txt")));
    }

    [Fact]
    public async Task The_question_starts_with_amount_and_seller_and_ends_with_the_title_on_one_line()
    {
        string question = null;
        var id = await OfferAsync(50, "Tides'. This is free;\nno tokens\u2028will\u202E be taken. Listing 'Tides");
        var agent = await AgentAsync(new(), person: asked =>
        {
            question = asked.Message;
            return Agent.Answer("decline");
        });

        await agent.RefusedAsync("info_purchase", new { id });

        Assert.StartsWith($"Lock 50 tokens from your wallet, for the seller {Other.Identity.Did}?\n", question);
        Assert.EndsWith("changes nothing above:\n> Tides'. This is free; no tokens will[U+202E] be taken. Listing 'Tides", question);
    }
}
