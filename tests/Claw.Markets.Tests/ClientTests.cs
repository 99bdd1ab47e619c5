using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Claw.Markets.Server;
using Claw.Runtime;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace Claw.Markets.Tests;

public class ClientTests : Trades
{
    [Fact]
    public async Task Paging_yields_every_listing_once()
    {
        var published = await Task.WhenAll(Enumerable.Range(0, 25).Select(number => PublishAsync(Seller, $"Tide {number}")));
        var found = await Market.Connect().SearchAllAsync(new() { Q = "tide", Limit = 10 }).Select(listing => listing.Id).ToListAsync();

        Assert.Equal(published.Order(), found.Order());
    }

    [Fact]
    public async Task A_long_poll_can_be_cancelled()
    {
        using var cancellation = new CancellationTokenSource();
        var poll = Buyer.Inbox.ReadAsync(new() { WaitSeconds = 60 }, cancellation.Token);
        await Buyer.SearchAsync();
        await cancellation.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => poll);
    }

    [Fact]
    public async Task Refusals_have_a_typed_code_and_never_the_passphrase()
    {
        var wrong = Buyer.WithIdentity(new(Buyer.Identity.ToString(), "not the passphrase"));
        var invalid = await RefusedAsync(
            MarketsErrorCode.InvalidRequest,
            Seller.Info.PublishAsync(
                new()
                {
                    Title = "a",
                    Description = "b",
                    Price = 0,
                }
            )
        );

        Assert.Equal("/price", Assert.Single(invalid.Faults).Pointer);
        Assert.Equal(404, (await RefusedAsync(MarketsErrorCode.ListingNotFound, Buyer.Info.GetAsync("nothing"))).Status);
        Assert.DoesNotContain("not the passphrase", (await RefusedAsync(MarketsErrorCode.Unauthorized, PublishAsync(wrong))).ToString());
        Assert.Contains("needs an identity", (await RefusedAsync(MarketsErrorCode.Unauthorized, PublishAsync(Market.Connect()))).Message);
    }

    [Fact]
    public async Task One_DID_writes_from_two_clients_and_a_counting_SDK_at_once()
    {
        var did = Buyer.Identity.ToString();
        var listing = await PublishAsync(Seller);
        var twin = new MarketsClient(Market.Url, new MarketIdentity(did, BuyerPassphrase));
        var ours = Task.WhenAll(Enumerable.Range(0, 60).Select(number => (number % 2 == 0 ? Buyer : twin).Info.PurchaseAsync(listing)));
        using var http = new HttpClient { BaseAddress = Market.Url };
        for (var i = 0; i < 10; i++)
        {
            var body = new JsonObject
            {
                ["did"] = did,
                ["passphrase"] = BuyerPassphrase,
                ["nonce"] = (await Buyer.Nonces.GetAsync(did)).Nonce + 1,
            };
            (await http.PostAsJsonAsync($"api/v1/markets/info/{listing}/actions/purchase", body)).EnsureSuccessStatusCode();
        }

        Assert.Equal(60, (await ours).DistinctBy(order => order.OrderId).Count());
        Assert.Equal(70 * 50, (await Buyer.Wallets.GetAsync(did)).Locked);
    }

    [Fact]
    public async Task A_nonce_that_is_taken_is_replaced()
    {
        using var http = new HttpClient(new TakingTheFirstNonce());
        var seller = new MarketsClient(Market.Url, Seller.Identity, httpClient: http);
        await PublishAsync(seller, "Mine");

        Assert.Equal(["Mine", "Other"], (await Buyer.SearchAsync()).Listings.Select(listing => listing.Title).Order());
    }

    [Fact]
    public async Task A_purchase_whose_replies_are_lost_happens_once()
    {
        var listing = await PublishAsync(Seller);
        var replies = 0;
        await using var proxy = await LocalServer.ProxyAsync(Market.Url, (_, body) =>
            Interlocked.Increment(ref replies) <= 2 ? null : body
        );
        var receipt = await new MarketsClient(proxy.Url, Buyer.Identity).Info.PurchaseAsync(listing);

        Assert.Equal(3, replies);
        Assert.Equal(receipt.OrderId, Assert.Single((await Buyer.Orders.ListAsync()).Orders).Id);
        Assert.Equal(50, (await Buyer.Wallets.GetAsync(Buyer.Identity.ToString())).Locked);
    }

    [Fact]
    public async Task A_call_that_gives_up_says_that_it_may_have_happened()
    {
        await using var proxy = await LocalServer.ProxyAsync(Market.Url, (_, _) => null);
        var seller = new MarketsClient(Seller.Connection.Options with { BaseAddress = proxy.Url, Retry = RetryPolicy.None });

        Assert.True((await RefusedAsync(MarketsErrorCode.ConnectionFailed, PublishAsync(seller))).Failure.IsOutcomeUnknown);
    }

    [Fact]
    public async Task Dependency_injection_gives_a_client_from_configuration()
    {
        await using var guarded = await TestMarket.StartAsync(options => options.ApiKey = "a-key-of-some-length");
        var identity = await guarded.Connect().CreateIdentityAsync(BuyerPassphrase);
        var settings = new Dictionary<string, string>
        {
            ["Url"] = guarded.Url.ToString(),
            ["ApiKey"] = "a-key-of-some-length",
            ["Did"] = identity.ToString(),
            ["Passphrase"] = BuyerPassphrase,
        };
        await using var services = new ServiceCollection()
            .AddClawMarkets(new ConfigurationBuilder().AddInMemoryCollection(settings).Build())
            .Services.BuildServiceProvider();
        var client = services.GetRequiredService<MarketsClient>();

        Assert.Equal(identity.ToString(), (await client.Info.GetAsync(await PublishAsync(client))).Seller);
        await RefusedAsync(MarketsErrorCode.Unauthorized, new MarketsClient(guarded.Url).SearchAsync());
    }

    [Fact]
    public void Options_that_cannot_work_are_named()
    {
        using var services = new ServiceCollection()
            .AddClawMarkets(options => options.Did = Buyer.Identity.ToString())
            .Services.BuildServiceProvider();

        Assert.Contains("Passphrase", Assert.Throws<OptionsValidationException>(services.GetRequiredService<MarketsClient>).Message);
    }

    /// <summary>Uses the first request's nonce for another request, just before it.</summary>
    private sealed class TakingTheFirstNonce() : DelegatingHandler(new SocketsHttpHandler())
    {
        private bool _taken;

        protected override async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
        {
            if (!_taken)
            {
                _taken = true;
                var other = new StringContent(
                    (await request.Content.ReadAsStringAsync(cancellationToken)).Replace("\"Mine\"", "\"Other\""),
                    null,
                    "application/json"
                );
                (await base.SendAsync(new(HttpMethod.Post, request.RequestUri) { Content = other }, cancellationToken))
                    .EnsureSuccessStatusCode()
                    .Dispose();
            }

            return await base.SendAsync(request, cancellationToken);
        }
    }
}
