namespace Claw.Benchmarks.Server;

/// <summary>One SQLite market as it grows, beside itself at 10,000 listings. A ratio is how many times slower a call has become.</summary>
internal static class ScaleSection
{
    private const int MaxResidentMegabytes = 300;

    public static async Task<IReadOnlyList<Row>> RunAsync()
    {
        using var server = await ServerProcess.ServeAsync("--data", Workload.NewFolder());
        using var market = new Workload(server);
        var small = await MeasureAsync(market, Corpus.Size);

        List<Row> rows = [];
        foreach (var size in new[] { 100_000, 1_000_000 })
        {
            foreach (var (before, (work, figure, matches)) in small.Zip(await MeasureAsync(market, size)))
            {
                var target = matches is { } found ? (double)found / before.Matches.Value : 2;
                rows.Add(
                    Row.AtMost(
                        $"{work.Name}, at {size:N0} listings",
                        $"{figure}",
                        $"at {Corpus.Size:N0}: {before.Figure}",
                        before.Figure.PerSecond / figure.PerSecond,
                        target
                    )
                );
            }

            var resident = server.PeakResidentMegabytes;
            rows.Add(
                new(
                    $"peak resident memory, up to {size:N0} listings",
                    $"{resident:0} MB",
                    "",
                    "",
                    $"< {MaxResidentMegabytes} MB",
                    resident < MaxResidentMegabytes
                )
            );
        }

        return rows;
    }

    private static async Task<List<(Work Work, Figure Figure, long? Matches)>> MeasureAsync(Workload market, int size)
    {
        Console.Error.WriteLine($"Publishing up to {size:N0} listings");
        await market.GrowAsync(size);
        List<(Work, Figure, long?)> results = [];
        foreach (var work in market.All)
        {
            long? matches = (await market.SampleAsync(work)).TryGetProperty("total", out var total) ? total.GetInt64() : null;
            if (size == Corpus.Size)
            {
                await market.WarmUpAsync(work);
            }

            // With that many matches, a call waits for seconds behind those of the other connections.
            var figure = (await Wrk.CompareAsync(() => market.RunAsync(work, matches >= 10_000 ? 4 : 2)))[0];
            Console.Error.WriteLine($"  {work.Name}: {figure}");
            results.Add((work, figure, matches));
        }

        return results;
    }
}
