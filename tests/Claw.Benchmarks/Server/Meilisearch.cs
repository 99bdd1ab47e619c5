using System.Diagnostics;
using System.Text;
using System.Text.Json;

namespace Claw.Benchmarks.Server;

/// <summary>Meilisearch on loopback, with its default settings and the same listings as a market of that size.</summary>
internal static class Meilisearch
{
    public static async Task<(double Rare, double Common)> MeasureAsync(int size)
    {
        var program = await Workbench.CondaAsync("meilisearch", "1.5", "meilisearch");
        var (address, folder) = (Workbench.FreeAddress(), Directory.CreateTempSubdirectory("claw-meilisearch-"));
        var start = new ProcessStartInfo(program, ["--no-analytics", "--http-addr", address, "--log-level", "OFF"])
        {
            WorkingDirectory = folder.FullName,
            RedirectStandardError = true,
        };
        using var process = Process.Start(start);
        try
        {
            var url = new Uri($"http://{address}");
            await FillAsync(url, size);
            const string Search = "/indexes/listings/search?q=";
            return (
                await OneCaller.MedianAsync(url, Search + Corpus.RareWord),
                await OneCaller.MedianAsync(url, Search + Corpus.CommonWord)
            );
        }
        finally
        {
            process.Kill();
            await process.WaitForExitAsync();
            folder.Delete(recursive: true);
        }
    }

    private static async Task FillAsync(Uri url, int size)
    {
        using var http = new HttpClient { BaseAddress = url };
        await Task.Delay(TimeSpan.FromSeconds(2));
        var lines = Enumerable.Range(0, size).Select(number => $"{{\"id\":{number},{Corpus.Listing(number % Corpus.Size)}}}");
        using var documents = new StringContent(string.Join('\n', lines), Encoding.UTF8, "application/x-ndjson");
        (await http.PostAsync("/indexes/listings/documents", documents)).EnsureSuccessStatusCode();
        for (var status = ""; status != "succeeded"; await Task.Delay(500))
        {
            status = JsonElement.Parse(await http.GetStringAsync("/tasks/0")).GetProperty("status").GetString();
            if (status == "failed")
            {
                throw new InvalidOperationException("Meilisearch did not take the listings.");
            }
        }
    }
}
