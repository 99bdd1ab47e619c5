using Claw.Markets;
using Claw.Markets.Server;
using Microsoft.AspNetCore.Builder;

namespace Claw.Samples.Docs;

internal static class Hosting
{
    public static async Task InYourOwnAppAsync(string[] args)
    {
        // <host-market>
        var builder = WebApplication.CreateBuilder(args);
        builder.Services.AddMarketServer(market =>
        {
            market.DataFolder = "market";
            market.Grant = 100;
            market.ApiKey = builder.Configuration["MarketApiKey"];
        });

        var app = builder.Build();
        app.MapMarketServer(); // /api/v1/...
        app.MapMarketHealth(); // /health/live and /health/ready
        app.MapMarketReference(); // /docs and /openapi.yaml
        await app.RunAsync();
        // </host-market>
    }

    public static async Task InATestAsync()
    {
        // <test-market>
        await using var market = await TestMarket.StartAsync();
        var seller = await market.NewTraderAsync();
        var buyer = await market.NewTraderAsync();

        var listing = await seller.Info.PublishAsync(
            new()
            {
                Title = "Tide tables",
                Description = "2027",
                Price = 50,
            }
        );
        var order = await buyer.Info.PurchaseAsync(listing.ListingId);
        var dispute = await buyer.Disputes.OpenAsync(new() { OrderId = order.OrderId, Reason = "Nothing came" });
        await market.Arbiter.Disputes.ResolveAsync(dispute.DisputeId, new() { Outcome = DisputeOutcome.Refund, Reason = "Agreed" });
        // </test-market>
    }
}
