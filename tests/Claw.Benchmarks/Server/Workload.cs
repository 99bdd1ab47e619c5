using System.Text;
using System.Text.Json;

namespace Claw.Benchmarks.Server;

/// <summary>One kind of call.</summary>
/// <param name="Calls">The file from which wrk takes the calls.</param>
/// <param name="CountWrites">For a write, asks the market how many of them it holds.</param>
internal sealed record Work(string Name, string Calls, Func<Task<long>> CountWrites = null)
{
    /// <summary>Writes the calls for a run of so many seconds, where each can be sent only once.</summary>
    public Func<int, Task> Prepare { get; init; }
}

/// <summary>Fills a market through its API, and makes the calls that are measured on it.</summary>
/// <param name="prefix">Tells its files from those of another market that runs at the same time.</param>
/// <param name="servers">The market's servers.</param>
internal sealed class Workload(string prefix, params ServerProcess[] servers) : IDisposable
{
    private const string Markets = "/api/v1/markets";
    private const string Passphrase = "correct horse battery";
    private const int Traders = 128;
    private const int MaxListingsCalled = 100_000;

    private readonly HttpClient _http = new() { BaseAddress = servers[0].Url };
    private readonly List<string> _listings = [];
    private string[] _sellers;
    private string[] _buyers;

    public Workload(params ServerProcess[] servers)
        : this("", servers) { }

    public Work Get { get; } = new("get a listing", FileOf(prefix + "get"));

    public Work RareSearch { get; } = new("search, a word in 1%", FileOf(prefix + "rare"));

    public Work CommonSearch { get; } = new("search, a word in 25%", FileOf(prefix + "common"));

    public Work Purchase => new("purchase", FileOf(prefix + "purchase"), CountOrdersAsync);

    public Work Publish => new("publish", FileOf(prefix + "publish"), () => TotalAsync(Markets + "/info?limit=1"));

    /// <summary>Publishing comes last, because it makes the market larger.</summary>
    public Work[] All => [Get, RareSearch, CommonSearch, Purchase, Publish];

    public static string NewFolder(string name = "market")
    {
        var folder = Path.Combine(Workbench.Folder, name);
        if (Directory.Exists(folder))
        {
            Directory.Delete(folder, recursive: true);
        }

        return folder;
    }

    /// <summary>Publishes until the market has this many listings.</summary>
    public async Task GrowAsync(int size)
    {
        _sellers ??= await NewIdentitiesAsync();
        _buyers ??= await NewIdentitiesAsync();
        var publishes = Enumerable
            .Range(0, Corpus.Size)
            .Select(number => $"{Markets}/info\t{ProofOf(_sellers[number % Traders])},{Corpus.Listing(number)},\"nonce\":")
            .ToArray();
        var nonce = Wrk.TakeNonces();
        var added = new string[Math.Max(0, size - await Publish.CountWrites())];
        await Parallel.ForAsync(0, added.Length, new ParallelOptions { MaxDegreeOfParallelism = Traders }, async (number, _) =>
            added[number] = (await SendAsync(publishes[number % publishes.Length], nonce + number)).GetProperty("listingId").GetString()
        );
        _listings.AddRange(added);

        var called = new Random(1).GetItems<string>([.. _listings], Math.Min(size, MaxListingsCalled));
        await File.WriteAllLinesAsync(Publish.Calls, publishes);
        await File.WriteAllLinesAsync(Get.Calls, called.Select(id => $"{Markets}/listings/{id}"));
        await File.WriteAllLinesAsync(
            Purchase.Calls,
            called.Select((id, number) => $"{Markets}/info/{id}/actions/purchase\t{ProofOf(_buyers[number % Traders])},\"nonce\":")
        );
        await File.WriteAllLinesAsync(RareSearch.Calls, [$"{Markets}/search?q={Corpus.RareWord}"]);
        await File.WriteAllLinesAsync(CommonSearch.Calls, [$"{Markets}/search?q={Corpus.CommonWord}"]);
    }

    /// <summary>The same purchases as <see cref="Purchase"/>, by as many buyers, who sign their calls.</summary>
    public async Task<Work> SignedPurchaseAsync() =>
        (
            await SignedPurchases.StartAsync(servers[0].Url, Traders, [.. File.ReadLines(Get.Calls).Select(path => path.Split('/')[^1])])
        ).Work;

    /// <summary>The market's reply to one call of this kind.</summary>
    public Task<JsonElement> SampleAsync(Work work) => SendAsync(File.ReadLines(work.Calls).First(), Wrk.TakeNonces());

    /// <summary>
    /// Runs wrk once, and checks that the market holds one write for each reply. Calls that wrk left unanswered may add to them.
    /// </summary>
    public async Task<Figure> RunAsync(Work work, int seconds = 2)
    {
        await (work.Prepare?.Invoke(seconds) ?? Task.CompletedTask);
        var before = work.CountWrites is null ? 0 : await work.CountWrites();
        var figure = await Wrk.RunAsync(work.Calls, seconds, servers);
        await Task.WhenAll(servers.Select(server => server.SettleAsync()));
        var written = work.CountWrites is null ? figure.Calls : await work.CountWrites() - before;
        return written - figure.Calls is >= 0 and <= Wrk.Connections
            ? figure
            : throw new InvalidOperationException($"{work.Name}: {figure.Calls} calls were answered, and the market holds {written}.");
    }

    /// <summary>
    /// Lets a busy server finish compiling a path that it has not run yet. Filling the market has done that for publishing.
    /// </summary>
    public Task WarmUpAsync(Work work) => work.Calls == Publish.Calls ? Task.CompletedTask : RunAsync(work, 4);

    /// <summary>Runs something while long polls wait on inboxes to which nothing comes.</summary>
    public async Task<Figure> WhilePollingAsync(int count, Func<Task<Figure>> run)
    {
        using var hangUp = new CancellationTokenSource();
        var idlers = await NewIdentitiesAsync();
        var polls = Enumerable
            .Range(0, count)
            .Select(number => PostAsync(Markets + "/my/inbox", $"{ProofOf(idlers[number % Traders])},\"waitSeconds\":30}}", hangUp.Token))
            .ToList();
        await servers[0].SettleAsync();
        var figure = await run();
        if (polls.Find(poll => poll.IsCompleted) is { } ended)
        {
            throw new InvalidOperationException($"A poll ended early, with {await ended}.");
        }

        await hangUp.CancelAsync();
        await Task.WhenAll(polls.Cast<Task>()).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await servers[0].SettleAsync();
        return figure;
    }

    public void Dispose() => _http.Dispose();

    public static string FileOf(string name) => Path.Combine(Workbench.Folder, name + ".calls");

    private static string ProofOf(string did) => $"{{\"did\":\"{did}\",\"passphrase\":\"{Passphrase}\"";

    private async Task<string[]> NewIdentitiesAsync() =>
        await Task.WhenAll(
            Enumerable
                .Range(0, Traders)
                .Select(async _ =>
                    (await PostAsync("/api/v1/identities", $"{{\"passphrase\":\"{Passphrase}\"}}")).GetProperty("did").GetString()
                )
        );

    private async Task<long> CountOrdersAsync()
    {
        var pages = await Task.WhenAll(
            _buyers.Select(buyer => PostAsync(Markets + "/my/orders", $"{ProofOf(buyer)},\"role\":\"buyer\",\"limit\":1}}"))
        );
        return pages.Sum(page => page.GetProperty("total").GetInt64());
    }

    private async Task<long> TotalAsync(string path) => (await SendAsync(path, 0)).GetProperty("total").GetInt64();

    private async Task<JsonElement> SendAsync(string call, long nonce) =>
        call.Split('\t') is [var path, var body]
            ? await PostAsync(path, $"{body}{nonce}}}")
            : JsonElement.Parse(await _http.GetByteArrayAsync(call));

    private async Task<JsonElement> PostAsync(string path, string body, CancellationToken cancellationToken = default)
    {
        using var reply = await _http.PostAsync(path, new StringContent(body, Encoding.UTF8, "application/json"), cancellationToken);
        var json = JsonElement.Parse(await reply.Content.ReadAsByteArrayAsync(cancellationToken));
        return reply.IsSuccessStatusCode ? json : throw new InvalidOperationException($"{path} was refused: {json}");
    }
}
