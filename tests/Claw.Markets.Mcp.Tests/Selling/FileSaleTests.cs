using System.Security.Cryptography;
using Claw.Core;

namespace Claw.Markets.Mcp.Tests.Selling;

public sealed class FileSaleTests : SaleTest
{
    [SkippableFact]
    public async Task A_file_is_promised_delivered_and_counted_and_its_listing_pauses_and_comes_back()
    {
        var content = RandomNumberGenerator.GetBytes(5_000_000);
        await File.WriteAllBytesAsync(Folder.PathOf("tides.csv"), content);
        using var sale = new RunningClaw(Sell("tides.csv"));
        Assert.StartsWith("Offering \"tides.csv\" for 2 tokens: 5000000 bytes of text/csv", await sale.ReadLineAsync());
        var listing = await ListedAsync(sale);
        Assert.Equal(ContentHasher.Hash(content), (await Other.Info.GetAsync(listing)).ContentHash);
        Assert.Contains("already selling", (await ClawProcess.RunAsync(Sell("./tides.csv"))).Error);

        var order = (await Other.Info.PurchaseAsync(listing)).OrderId;
        await sale.ReadUntilAsync($"Delivered {order}");
        Assert.Equal(content, (await Other.ReceiveAsync(order)).Content);
        await Other.Info.ConfirmAsync(listing, new() { OrderId = order });
        await sale.ReadUntilAsync("+2, earned 2 in all");
        Assert.True((await Other.Info.GetAsync(listing)).Present);

        var end = await sale.TerminateAsync();
        var paused = await Other.Listings.GetAsync(listing);
        Assert.Equal(
            (0, "Earned 2 tokens in this run.\n", ListingStatus.Paused, false),
            (end.ExitCode, end.Output, paused.Status, paused.Present)
        );

        using var again = new RunningClaw(Sell("tides.csv", "--title", "Tides"));
        Assert.Equal(listing, await ListedAsync(again));
        Assert.Equal("Tides", Assert.Single((await Other.SearchAsync()).Listings).Title);
    }

    [SkippableFact]
    public async Task A_restart_catches_up_and_a_changed_file_never_goes_to_an_older_order()
    {
        var listing = await RunAndKillAsync("old", _ => Task.CompletedTask);
        var waiting = (await Other.Info.PurchaseAsync(listing)).OrderId;
        await RunAndKillAsync("old", sale => sale.ReadUntilAsync($"Delivered {waiting}"));
        Assert.Equal("old", (await Other.ReceiveAsync(waiting)).Text);

        var promisedTheOld = (await Other.Info.PurchaseAsync(listing)).OrderId;
        await RunAndKillAsync("new", async sale =>
        {
            await sale.ReadUntilAsync($"Refunded {promisedTheOld}");
            Assert.Equal(2, await SpentAsync());

            Folder.Write("tides.txt", "newer");
            await sale.ReadUntilAsync("now promises its 5 bytes");
            await Market.RestartAsync();
            var order = (await Other.Info.PurchaseAsync(listing)).OrderId;
            await sale.ReadUntilAsync($"Delivered {order}");
            Assert.Equal("newer", (await Other.ReceiveAsync(order)).Text);

            File.Delete(Folder.PathOf("tides.txt"));
            await UntilAsync(async () => (await Other.Listings.GetAsync(listing)).Status == ListingStatus.Paused);
        });

        async Task<string> RunAndKillAsync(string text, Func<RunningClaw, Task> meanwhile)
        {
            Folder.Write("tides.txt", text);
            using var sale = new RunningClaw(Sell("tides.txt"));
            var id = await ListedAsync(sale);
            await meanwhile(sale);
            return id;
        }
    }

    [SkippableTheory]
    [InlineData("Say what to sell")]
    [InlineData("is empty", "empty.txt")]
    [InlineData("--tools has no effect", "tides.txt", "--tools", "a")]
    [InlineData("did not answer as an MCP server", "--", "true")]
    public async Task A_mistake_is_named_and_nothing_is_published(string message, params string[] arguments)
    {
        Folder.Write("empty.txt", "");
        Folder.Write("tides.txt", "06:12");

        var result = await ClawProcess.RunAsync(Sell(arguments));

        Assert.Contains(message, result.Error);
        Assert.Equal((2, 0), (result.ExitCode, (await Other.SearchAsync()).Total));
    }

    private static async Task<string> ListedAsync(RunningClaw sale) => (await sale.ReadUntilAsync("Listed")).Split(' ')[^1].Trim();
}
