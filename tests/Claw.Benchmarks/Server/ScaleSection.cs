namespace Claw.Benchmarks.Server;

/// <summary>One SQLite market as it grows, beside itself at 10,000 listings. A ratio is how many times slower a call has become.</summary>
internal static class ScaleSection
{
    private const int Large = 1_000_000;
    private const int MaxResidentMegabytes = 500;

    public static async Task<IReadOnlyList<Row>> RunAsync()
    {
        using var server = await ServerProcess.ServeAsync("--data", Workload.NewFolder());
        using var market = new Workload(server);
        var (small, large) = (await MeasureAsync(market, Corpus.Size), await MeasureAsync(market, Large));
        var resident = server.PeakResidentMegabytes;
        return
        [
            .. small.Zip(large, (before, now) =>
                Row.AtMost(
                    $"{now.Work.Name}, at {Large:N0} listings",
                    $"{now.Figure}",
                    $"at {Corpus.Size:N0}: {before.Figure}",
                    before.Figure.PerSecond / now.Figure.PerSecond,
                    2
                )
            ),
            new("peak resident memory", $"{resident:0} MB", "", "", $"< {MaxResidentMegabytes} MB", resident < MaxResidentMegabytes),
        ];
    }

    private static async Task<List<(Work Work, Figure Figure)>> MeasureAsync(Workload market, int size)
    {
        Console.Error.WriteLine($"Publishing up to {size:N0} listings");
        await market.GrowAsync(size);
        List<(Work, Figure)> results = [];
        foreach (var work in (Work[])[market.Get, market.Purchase, market.Publish])
        {
            await market.WarmUpAsync(work);
            results.Add((work, (await Wrk.CompareAsync(() => market.RunAsync(work)))[0]));
        }

        return results;
    }
}
