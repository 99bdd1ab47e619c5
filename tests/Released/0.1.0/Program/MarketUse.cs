using System.Text.Json;
using System.Text.Json.Nodes;
using Claw.Markets;
using Claw.Markets.ClawNet;
using Claw.Markets.Mcp;
using Claw.Markets.Server;

namespace Released;

internal static class MarketUse
{
    public static async Task TradeAsync()
    {
        var clock = new MovableClock();
        await using var market = await TestMarket.StartAsync(options => options.Clock = clock);
        var seller = await market.NewTraderAsync();
        var visitor = new MarketsClient(market.Url);
        var buyer = visitor.WithIdentity(await visitor.CreateIdentityAsync("a long passphrase"));

        var listing = await seller.Info.PublishAsync(
            new()
            {
                Title = "Tide tables",
                Description = "2027",
                Price = 50,
                Tags = ["sea"],
            }
        );
        await seller.Info.PublishAsync(
            new()
            {
                Title = "Tide clock",
                Description = "",
                Price = 20_000,
            }
        );
        var found = await buyer
            .SearchAllAsync(
                new()
                {
                    Q = "tide",
                    SortBy = SortBy.Price,
                    Limit = 1,
                }
            )
            .ToListAsync();
        Expect.Equal("50 20000", string.Join(' ', found.Select(item => item.Price)));
        Expect.Equal(found[1].Id, (
                await buyer.SearchAsync(
                    new()
                    {
                        Q = "tide",
                        SortBy = SortBy.Price,
                        Offset = 1,
                    }
                )
            ).Listings[0].Id);
        Expect.Equal(found[1].Id, (await buyer.SearchAllAsync(new() { SortBy = SortBy.Price, Offset = 1 }).SingleAsync()).Id);
        var tooDear = await Expect.FailureAsync<MarketsException>(() => buyer.Info.PurchaseAsync(found[1].Id));
        Expect.Equal((MarketsErrorCode.InsufficientBalance, 402), (tooDear.Code, tooDear.Status));

        var order = await buyer.Info.PurchaseAsync(listing.ListingId, new() { MaxAmount = 50 });
        await seller.DeliverAsync(order.OrderId, Deliverable.FromText("High water 06:12"));
        Expect.Equal("High water 06:12", (await buyer.ReceiveAsync(order.OrderId)).Text);
        Expect.Equal(OrderStatus.Confirmed, (await buyer.Info.ConfirmAsync(listing.ListingId, new() { OrderId = order.OrderId })).Status);
        await buyer.Info.ReviewAsync(listing.ListingId, new() { Rating = 5 });

        var task = await buyer.Tasks.PublishAsync(
            new()
            {
                Title = "Label photos",
                Description = "Streets",
                Budget = 500,
            }
        );
        var bid = await seller.Tasks.BidAsync(task.ListingId, new() { Amount = 400 });
        var work = await buyer.Tasks.AcceptBidAsync(task.ListingId, bid.BidId);
        var dispute = await buyer.Disputes.OpenAsync(new() { OrderId = work.OrderId, Reason = "Late" });
        await market.Arbiter.Disputes.ResolveAsync(dispute.DisputeId, new() { Outcome = DisputeOutcome.Split, Reason = "Half" });

        var capability = await seller.Capabilities.PublishAsync(
            new()
            {
                Title = "Shout",
                Description = "",
                PricePerInvocation = 2,
            }
        );
        var lease = await buyer.Capabilities.LeaseAsync(capability.ListingId, new() { MaxInvocations = 5 });
        using var stop = new CancellationTokenSource();
        var serving = seller.ServeAsync(
            capability.ListingId,
            (call, _) => Task.FromResult(Shout(call.Input)),
            cancellationToken: stop.Token
        );
        var invoked = await buyer.Capabilities.InvokeAsync(lease.LeaseId, new() { Input = JsonElement.Parse("""{"text":"ahoy"}""") });
        var answered = await buyer.Capabilities.GetInvocationAsync(invoked.InvocationId, new() { WaitSeconds = 50 });
        Expect.Equal("AHOY", answered.Output?.GetProperty("text").GetString());
        await stop.CancelAsync();
        await serving;

        await market.RestartAsync();
        clock.Ahead = TimeSpan.FromDays(8);
        await market.RunTimersAsync();
        Expect.Equal(LeaseStatus.Terminated, (await buyer.Capabilities.GetLeaseDetailAsync(lease.LeaseId)).Lease.Status);
        Expect.Equal(10_252, (await visitor.Wallets.GetAsync(seller.Identity!.Did.ToString())).Available);
        Expect.Equal(null, (await market.AuditAsync()).Fault);
        Expect.Equal((false, true), (await ClawNetNode.DetectAsync(market.Url), ClawNetNode.Supports(MarketsOperations.InfoPurchase)));
    }

    public static async Task HostAsync()
    {
        var folder = Directory.CreateTempSubdirectory();
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        builder.Services.AddMarketServer(market =>
        {
            market.DataFolder = folder.FullName;
            market.Grant = 100;
            market.ApiKey = "the-key";
            market.KeyCost = new(1, 8, 1);
        });
        await using (var app = builder.Build())
        {
            app.MapMarketServer();
            app.MapMarketHealth();
            app.MapMarketReference();
            app.Urls.Add("http://127.0.0.1:0");
            await app.StartAsync();

            var services = new ServiceCollection();
            services.AddClawMarkets(options => (options.Url, options.ApiKey) = (new(app.Urls.Single()), "the-key"));
            var client = services.BuildServiceProvider().GetRequiredService<MarketsClient>();
            var identity = await client.CreateIdentityAsync("a long passphrase");
            var options = new MarketOptions { DataFolder = folder.FullName };
            Expect.Equal(125, (await MarketAdministration.GrantAsync(options, identity.Did, 25)).Available);
            await MarketAdministration.BackUpAsync(options, Path.Combine(folder.FullName, "copy"));
            await using var copy = await MarketServer.StartAsync(
                new() { DataFolder = Path.Combine(folder.FullName, "copy") },
                "http://127.0.0.1:0"
            );
            Expect.Equal(125, (await new MarketsClient(copy.Urls[0]).Wallets.GetAsync(identity.Did.ToString())).Available);
            await app.StopAsync();
        }

        folder.Delete(recursive: true);
    }

    public static async Task GiveToolsAsync()
    {
        await using var market = await TestMarket.StartAsync();
        var listing = await (await market.NewTraderAsync()).Info.PublishAsync(
            new()
            {
                Title = "Tides",
                Description = "",
                Price = 60,
            }
        );
        var tools = new MarketsAgentTools(await market.NewTraderAsync(), new() { Budget = 100, Approve = (_, _) => new(false) });
        var purchase = tools.Functions.Single(function => function.Name == "info_purchase");

        var first = (JsonElement)(await purchase.InvokeAsync(new() { ["id"] = listing.ListingId }))!;
        var second = (JsonElement)(await purchase.InvokeAsync(new() { ["id"] = listing.ListingId }))!;
        Expect.Equal((40, 60), (first.GetProperty("budgetLeft").GetInt32(), tools.Spent));
        Expect.Equal("SPENDING_DECLINED", second.GetProperty("error").GetProperty("code").GetString());
        Expect.Equal(tools.Functions.Count, tools.Tools.Count);
    }

    private static JsonObject Shout(JsonElement input) => new() { ["text"] = input.GetProperty("text").GetString()!.ToUpperInvariant() };

    private sealed class MovableClock : TimeProvider
    {
        public TimeSpan Ahead { get; set; }

        public override DateTimeOffset GetUtcNow() => base.GetUtcNow() + Ahead;
    }
}
