using System.Diagnostics;
using System.Net;
using System.Reflection;
using Claw.Markets;
using Claw.Runtime;

namespace Claw.Benchmarks;

/// <summary>Our client in both editions beside those of Kiota and NSwag for the same spec, on a handler that answers from memory.</summary>
internal static class ClientSection
{
    private const int WarmUpTurns = 30;
    private const int Turns = 101;

    // Each call gives the number of listings that it read, which is checked.
    private const string PeerCalls = """
        public static class PeerCalls
        {
            public static Func<Task<int>>[] Second(HttpClient http)
            {
                var client = new global::Second.Markets.MarketsClient(http);
                return [async () => (await client.Info.GetAsync("id")).Title is null ? 0 : 1, async () => (await client.SearchAsync(new() { Q = "tide" })).Listings.Count];
            }

            public static Func<Task<int>>[] Kiota(HttpClient http)
            {
                var adapter = new Microsoft.Kiota.Bundle.DefaultRequestAdapter(new Microsoft.Kiota.Abstractions.Authentication.AnonymousAuthenticationProvider(), httpClient: http);
                var markets = new KiotaPeer.Client(adapter).Api.V1.Markets;
                return [async () => (await markets.Info["id"].GetAsync()).Title is null ? 0 : 1, async () => (await markets.Search.GetAsync(request => request.QueryParameters.Q = "tide")).Listings.Count];
            }

            public static Func<Task<int>>[] NSwag(HttpClient http)
            {
                var client = new NSwagPeer.Client(http);
                return [async () => (await client.Info_getAsync("id")).Title is null ? 0 : 1, async () => (await client.SearchAsync("tide", null, null, null, null, null, null, null, null, null, null, null, null, null, null, null)).Listings.Count];
            }
        }
        """;

    public static async Task<IReadOnlyList<Row>> RunAsync()
    {
        var spec = Path.Combine(Workbench.Repository, "spec", "markets.yaml");
        var folder = Workbench.NewProject(
            "Peers",
            Workbench.Package("Microsoft.Kiota.Bundle", "2.1.2")
                + Workbench.Package("Newtonsoft.Json", "13.0.3")
                + Workbench.ClawClient(spec, "Second.Markets")
                + $"""<ItemGroup><Reference Include="{AppContext.BaseDirectory}Claw.Core.dll" /></ItemGroup>"""
        );
        await Workbench.RunAsync(
            await Workbench.KiotaAsync(),
            "generate",
            "-l",
            "CSharp",
            "-d",
            spec,
            "-o",
            Path.Combine(folder, "Kiota"),
            "-n",
            "KiotaPeer",
            "-c",
            "Client"
        );
        await Workbench.RunAsync(
            await Workbench.NSwagAsync(),
            "openapi2csclient",
            $"/input:{spec}",
            $"/output:{Path.Combine(folder, "NSwag.cs")}",
            "/namespace:NSwagPeer",
            "/classname:Client",
            "/OperationGenerationMode:SingleClientFromOperationId"
        );
        File.WriteAllText(Path.Combine(folder, "PeerCalls.cs"), PeerCalls);
        var peers = Assembly.LoadFrom(Path.Combine(await Workbench.BuildAsync(folder), "Peers.dll")).GetType("PeerCalls");
        return
        [
            .. await CompareAsync("a client call, one listing", peers, 1),
            .. await CompareAsync("a client call, a page of 100", peers, 100),
        ];
    }

    private static async Task<Row[]> CompareAsync(string work, Type peers, int count)
    {
        var listings = Enumerable
            .Range(0, count)
            .Select(index => new Listing
            {
                Id = $"lst_{index:x24}",
                Type = ListingType.Info,
                Title = $"Tide tables for harbour {index}",
                Description = "High and low water for every day of the year, with heights in metres.",
                Price = 50 + index,
                Tags = ["tides", "harbours"],
                Seller = "did:claw:z3VArEb9Krgx7nWBpwempfZ1gMcGLQKATU1qShPLJnhu9",
                Status = ListingStatus.Active,
                CreatedAt = DateTimeOffset.UtcNow,
            })
            .ToList();
        var http = new HttpClient(
            new Canned(count == 1 ? listings[0].ToUtf8() : new ListingPage { Listings = listings, Total = count }.ToUtf8())
        );
        var which = count == 1 ? 0 : 1;
        var results = await TakeTurnsAsync([Peer("Kiota"), Peer("NSwag"), FirstEdition(http)[which], Peer("Second")], count);
        var (kiota, nswag) = (results[0], results[1]);
        var faster = kiota.Microseconds < nswag.Microseconds ? kiota : nswag;
        return [.. RowsOf(work, results[2]), .. RowsOf("the same in edition 2", results[3])];

        Func<Task<int>> Peer(string name) => ((Func<Task<int>>[])peers.GetMethod(name).Invoke(null, [http]))[which];

        Row[] RowsOf(string name, Measured ours) =>
            [
                Row.AtLeast(name, $"{ours}", $"Kiota {kiota}, NSwag {nswag}", faster.Microseconds / ours.Microseconds, 2),
                Row.AtMost(
                    "its allocation",
                    $"{ours.Bytes:N0} B",
                    $"Kiota {kiota.Bytes:N0} B, NSwag {nswag.Bytes:N0} B",
                    (double)ours.Bytes / faster.Bytes,
                    0.5
                ),
            ];
    }

    private static Func<Task<int>>[] FirstEdition(HttpClient http)
    {
        var client = new MarketsClient(new ApiClientOptions { HttpClient = http });
        return
        [
            async () => (await client.Info.GetAsync("id")).Title is null ? 0 : 1,
            async () => (await client.SearchAsync(new() { Q = "tide" })).Listings.Count,
        ];
    }

    // The machine's speed drifts within seconds, so short turns are what lets each client meet the same machine.
    private static async Task<Measured[]> TakeTurnsAsync(Func<Task<int>>[] clients, int listings)
    {
        var calls = 10_000 / listings;
        var turns = Array.ConvertAll(clients, _ => new List<Measured>());
        for (var turn = 0; turn < WarmUpTurns + Turns; turn++)
        {
            foreach (var (index, client) in clients.Index())
            {
                var (allocated, start) = (GC.GetTotalAllocatedBytes(precise: true), Stopwatch.GetTimestamp());
                for (var call = 0; call < calls; call++)
                {
                    if (await client() != listings)
                    {
                        throw new InvalidOperationException($"Client {index} did not read the reply.");
                    }
                }

                var microseconds = Stopwatch.GetElapsedTime(start).TotalMicroseconds;
                turns[index].Add(new(microseconds / calls, (GC.GetTotalAllocatedBytes(precise: true) - allocated) / calls));
            }
        }

        return Array.ConvertAll(turns, all => all.Skip(WarmUpTurns).OrderBy(turn => turn.Microseconds).ElementAt(Turns / 2));
    }

    private sealed record Measured(double Microseconds, long Bytes)
    {
        public override string ToString() => $"{Microseconds:N1} µs";
    }

    private sealed class Canned(byte[] reply) : HttpMessageHandler
    {
        protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken) =>
            Task.FromResult(
                new HttpResponseMessage(HttpStatusCode.OK)
                {
                    Content = new ByteArrayContent(reply) { Headers = { ContentType = new("application/json") } },
                }
            );
    }
}
