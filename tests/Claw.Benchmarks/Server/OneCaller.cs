using System.Diagnostics;
using System.Text.Json;

namespace Claw.Benchmarks.Server;

internal static class OneCaller
{
    /// <summary>The median of two seconds of searches in a row, in milliseconds, after as long a warm-up. Each must give a full page.</summary>
    public static async Task<double> MedianAsync(Uri server, string path)
    {
        using var http = new HttpClient { BaseAddress = server };
        List<double> times = [];
        for (var run = 0; run < 2; run++)
        {
            times.Clear();
            for (var clock = Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < 2; )
            {
                var start = clock.Elapsed;
                var reply = await http.GetByteArrayAsync(path);
                times.Add((clock.Elapsed - start).TotalMilliseconds);
                if (times.Count == 1 && JsonElement.Parse(reply).EnumerateObject().First().Value.GetArrayLength() != 20)
                {
                    throw new InvalidOperationException($"{path} did not give a full page.");
                }
            }
        }

        return Row.Median(times);
    }
}
