using System.Diagnostics;

namespace Claw.Benchmarks.Server;

/// <summary>A market of 10,000 listings in a throw-away PostgreSQL, with two servers beside one. They all share this machine.</summary>
internal static class PostgresSection
{
    private static readonly string Script = Path.Combine(Workbench.Repository, "scripts", "postgres.sh");

    public static async Task<IReadOnlyList<Row>> RunAsync()
    {
        var one = await MeasureAsync(servers: 1);
        var two = await MeasureAsync(servers: 2);
        return
        [
            .. one.Zip(two, (alone, pair) =>
                new Row(
                    $"{alone.Work}, on PostgreSQL",
                    $"one server: {alone.Text}",
                    $"two servers: {pair.Text}",
                    Row.Times(pair.PerSecond / alone.PerSecond),
                    "",
                    null
                )
            ),
        ];
    }

    private static async Task<List<(string Work, double PerSecond, string Text)>> MeasureAsync(int servers)
    {
        var (url, folder) = await StartClusterAsync();
        List<ServerProcess> running = [];
        try
        {
            while (running.Count < servers)
            {
                running.Add(await ServerProcess.ServeAsync("--database", url));
            }

            using var market = new Workload([.. running]);
            await market.GrowAsync(Corpus.Size);

            // Autovacuum would do this within a minute, in the middle of some run.
            await Workbench.RunAsync("psql", url, "-c", "VACUUM ANALYZE");
            List<(string, double, string)> results = [];
            foreach (var work in market.All)
            {
                // Each server compiles its hot paths for itself, on the same processors.
                await market.RunAsync(work, 4 * servers);
                var before = ProcessorMicroseconds(folder);
                var figure = await market.RunAsync(work, 4);
                results.Add(
                    (
                        work.Name,
                        figure.PerSecond,
                        $"{figure} + {(ProcessorMicroseconds(folder) - before) / figure.Calls:N0} µs in PostgreSQL"
                    )
                );
            }

            return results;
        }
        finally
        {
            running.ForEach(server => server.Dispose());
            await StopClusterAsync(folder);
        }
    }

    public static Task StopClusterAsync(string folder) => Workbench.RunAsync(Script, "stop", folder);

    public static async Task<(string Url, string Folder)> StartClusterAsync()
    {
        await Workbench.RunAsync("psql", "--version");
        var (_, exports) = await Workbench.RunAsync(Script, "start");
        var values = exports.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split('=')[1]).ToArray();
        return (values[0], values[1]);
    }

    // Each connection has a process of its own, a child of the one that the cluster's folder names.
    private static double ProcessorMicroseconds(string folder)
    {
        var parent = File.ReadLines(Path.Combine(folder, "data", "postmaster.pid")).First();
        return File.ReadAllText($"/proc/{parent}/task/{parent}/children")
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Sum(id =>
            {
                using var child = Process.GetProcessById(int.Parse(id, null));
                return child.TotalProcessorTime.TotalMicroseconds;
            });
    }
}
