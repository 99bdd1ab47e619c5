using System.Diagnostics;
using Claw.Markets;

namespace Claw.Benchmarks.Server;

/// <summary>How long the board takes to make a page, for an owner whose agent has placed 10,000 orders.</summary>
internal static class BoardSection
{
    private const int Orders = 10_000;
    private const string Passphrase = "the owner's passphrase";

    public static async Task<IReadOnlyList<Row>> RunAsync()
    {
        using var server = await ServerProcess.ServeAsync("--data", Workload.NewFolder());
        var (owner, order) = await TradeAsync(new(server.Url));
        var info = new ProcessStartInfo(Workbench.Claw, ["board", "--no-open", "--url", $"{server.Url}"]) { RedirectStandardOutput = true };
        info.Environment["CLAW_HOME"] = Path.Combine(Workbench.Folder, "home");
        info.Environment["CLAW_AGENT_DID"] = owner;
        info.Environment["CLAW_PASSPHRASE"] = Passphrase;
        var process = Process.Start(info);
        using var board = new ServerProcess(process, new((await process.StandardOutput.ReadLineAsync()).Split(' ')[^1]));
        using var http = new HttpClient { BaseAddress = board.Url };

        List<Row> rows = [];
        (string Name, string Link, string Text)[] pages =
        [
            ("home", "", "10,000 tokens in 10,000 orders"),
            ("orders", "orders", "10,000 orders"),
            ("one order", $"orders/{order}", "Lifecycle"),
        ];
        foreach (var (name, link, text) in pages)
        {
            List<double> times = [];
            for (var round = 0; round < 21; round++)
            {
                var start = Stopwatch.GetTimestamp();
                var page = await http.GetStringAsync(link);
                times.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
                if (!page.Contains(text, StringComparison.Ordinal))
                {
                    throw new InvalidOperationException($"The page {name} does not say '{text}'.");
                }
            }

            rows.Add(new($"the board, {name}", $"{Row.Median(times):0} ms, slowest {times.Max():0} ms", "", "", "", null));
        }

        return rows;
    }

    private static async Task<(string Owner, string Order)> TradeAsync(MarketsClient visitor)
    {
        async Task<MarketsClient> NewTraderAsync() => visitor.WithIdentity(await visitor.CreateIdentityAsync(Passphrase));
        var (owner, agent, seller) = (await NewTraderAsync(), await NewTraderAsync(), await NewTraderAsync());
        var allowance = await owner.Allowances.CreateAsync(new() { Agent = $"{agent.Identity}", Amount = Orders });
        string order = null;
        await Parallel.ForAsync(0, Orders, new ParallelOptions { MaxDegreeOfParallelism = 32 }, async (number, token) =>
        {
            var listing = await seller.Info.PublishAsync(
                new()
                {
                    Title = $"Table {number}",
                    Description = "",
                    Price = 1,
                },
                token
            );
            order = (await agent.Info.PurchaseAsync(listing.ListingId, new() { AllowanceId = allowance.AllowanceId }, token)).OrderId;
        });
        return ($"{owner.Identity}", order);
    }
}
