using System.Net;
using System.Reflection;
using BenchmarkDotNet.Attributes;
using Claw.Markets;
using Claw.Runtime;

namespace Claw.Benchmarks;

/// <summary>Our client in both editions beside those of Kiota and NSwag for the same spec, on a handler that answers from memory.</summary>
public class ClientSection
{
    // Each call gives the number of listings that it read, which the set-up checks.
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

    private static Type peers;

    private Func<Task<int>> call;

    [Params("Kiota", "NSwag", "First", "Second")]
    public string Client { get; set; }

    [Params(1, 100)]
    public int Listings { get; set; }

    [GlobalSetup]
    public async Task SetUp()
    {
        var listings = Enumerable
            .Range(0, Listings)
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
            new Canned(Listings == 1 ? listings[0].ToUtf8() : new ListingPage { Listings = listings, Total = Listings }.ToUtf8())
        );
        var ours = new MarketsClient(new ApiClientOptions { HttpClient = http });
        Func<Task<int>>[] calls =
            Client == "First"
                ?
                [
                    async () => (await ours.Info.GetAsync("id")).Title is null ? 0 : 1,
                    async () => (await ours.SearchAsync(new() { Q = "tide" })).Listings.Count,
                ]
                : (Func<Task<int>>[])peers.GetMethod(Client).Invoke(null, [http]);
        call = calls[Listings == 1 ? 0 : 1];
        if (await call() != Listings)
        {
            throw new InvalidOperationException($"{Client} did not read the reply.");
        }
    }

    [Benchmark]
    public Task<int> Read() => call();

    internal static async Task<IReadOnlyList<Row>> RunAsync()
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
        peers = Assembly.LoadFrom(Path.Combine(await Workbench.BuildAsync(folder), "Peers.dll")).GetType("PeerCalls");

        var results = Micro.Run<ClientSection>();
        return
        [
            .. Compare("a client call, one listing", "First", 1),
            .. Compare("the same in edition 2", "Second", 1),
            .. Compare("a client call, a page of 100", "First", 100),
            .. Compare("the same in edition 2", "Second", 100),
        ];

        Row[] Compare(string work, string edition, int count)
        {
            var (ours, kiota, nswag) = (results[$"Read {edition} {count}"], results[$"Read Kiota {count}"], results[$"Read NSwag {count}"]);
            var faster = kiota.Microseconds < nswag.Microseconds ? kiota : nswag;
            return
            [
                Row.AtLeast(work, $"{ours}", $"Kiota {kiota}, NSwag {nswag}", faster.Microseconds / ours.Microseconds, 2),
                Row.AtMost(
                    "its allocation",
                    $"{ours.Bytes:N0} B",
                    $"Kiota {kiota.Bytes:N0} B, NSwag {nswag.Bytes:N0} B",
                    (double)ours.Bytes / faster.Bytes,
                    0.5
                ),
            ];
        }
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
