namespace Claw.Benchmarks.Server;

/// <summary>A SQLite market of 10,000 listings, beside bare Kestrel.</summary>
internal static class ServerSection
{
    private const int IdlePolls = 2000;

    public static async Task<IReadOnlyList<Row>> RunAsync()
    {
        using var server = await ServerProcess.ServeAsync("--data", Workload.NewFolder());
        using var market = new Workload(server);
        await market.GrowAsync(Corpus.Size);

        List<Row> rows = [];
        foreach (var (work, target) in market.All.Zip([0.7, 0.25, 0.02, 0.12, 0.12]))
        {
            using var bare = await BareServer.StartAsync((await market.SampleAsync(work)).GetRawText());
            await market.WarmUpAsync(work);
            var figures = await Wrk.CompareAsync(() => market.RunAsync(work), () => Wrk.RunAsync(work.Calls, 2, bare));
            rows.Add(
                Row.AtLeast(work.Name, $"{figures[0]}", $"bare Kestrel: {figures[1]}", figures[0].PerSecond / figures[1].PerSecond, target)
            );
        }

        var signed = await market.SignedPurchaseAsync();
        await market.WarmUpAsync(signed);
        var purchases = await Wrk.CompareAsync(() => market.RunAsync(signed), () => market.RunAsync(market.Purchase));
        rows.Add(
            Row.AtLeast(
                signed.Name,
                $"{purchases[0]}",
                $"with a passphrase: {purchases[1]}",
                purchases[0].PerSecond / purchases[1].PerSecond,
                0.8
            )
        );

        foreach (var work in new[] { market.Get, market.Purchase })
        {
            var figures = await Wrk.CompareAsync(
                () => market.WhilePollingAsync(IdlePolls, () => market.RunAsync(work)),
                () => market.RunAsync(work)
            );
            rows.Add(
                Row.AtMost(
                    $"{work.Name}, with {IdlePolls:N0} idle long polls",
                    $"{figures[0]}",
                    $"with none: {figures[1]}",
                    figures[1].PerSecond / figures[0].PerSecond,
                    1.2
                )
            );
        }

        return rows;
    }
}
