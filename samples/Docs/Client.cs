using System.Text.Json.Nodes;
using Claw.Core;
using Claw.Markets;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace Claw.Samples.Docs;

internal static class Client
{
    public static async Task StartAsync(string passphrase)
    {
        // <client-start>
        var visitor = new MarketsClient("http://127.0.0.1:9528");
        var market = visitor.WithIdentity(await visitor.CreateIdentityAsync(passphrase));

        await market.Info.PublishAsync(
            new()
            {
                Title = "Tide tables",
                Description = "2027",
                Price = 50,
            }
        );
        await foreach (var found in market.SearchAllAsync(new() { Q = "tide" }))
        {
            Console.WriteLine($"{found.Title}: {found.Price}");
        }
        // </client-start>
    }

    public static async Task FundAsync(MarketsClient owner, string listingId)
    {
        // <client-own-key>
        var key = SigningKey.Create();
        KeyFile.CreateUnprotected(key).Save("agent.json");
        var agent = owner.WithIdentity(await owner.RegisterIdentityAsync(key));

        var allowance = await owner.Allowances.CreateAsync(new() { Agent = key.Did.ToString(), Amount = 100 });
        await agent.Info.PurchaseAsync(listingId, new() { AllowanceId = allowance.AllowanceId });
        // </client-own-key>
    }

    public static async Task TradeAsync(MarketsClient seller, MarketsClient buyer, string listingId)
    {
        // <client-trade>
        var order = await buyer.Info.PurchaseAsync(listingId, new() { MaxAmount = 50 });
        await seller.DeliverAsync(order.OrderId, Deliverable.FromFile("tides.csv"));
        await buyer.ReceiveFileAsync(order.OrderId, "bought/tides.csv");
        await buyer.Info.ConfirmAsync(listingId, new() { OrderId = order.OrderId });
        // </client-trade>
    }

    public static async Task DeliverLargeAsync(MarketsClient seller, MarketsClient buyer, string orderId, HttpClient http, string storeUrl)
    {
        // <client-large>
        await seller.DeliverAsync(
            orderId,
            Deliverable.FromFile("model.onnx") with
            {
                Upload = async (bytes, cancellationToken) =>
                {
                    (await http.PutAsync(storeUrl, new StreamContent(bytes), cancellationToken)).EnsureSuccessStatusCode();
                    return storeUrl;
                },
            }
        );
        await buyer.ReceiveFileAsync(orderId, "bought/model.onnx", new() { Fetch = http.GetStreamAsync });
        // </client-large>
    }

    public static async Task HandleErrorsAsync(MarketsClient market, string listingId)
    {
        // <client-errors>
        try
        {
            await market.Info.PurchaseAsync(listingId);
        }
        catch (MarketsException error) when (error.Code == MarketsErrorCode.InsufficientBalance)
        {
            Console.WriteLine(error.Message);
        }
        // </client-errors>
    }

    public static async Task ServeAsync(MarketsClient market, string listingId, CancellationToken stopping)
    {
        // <client-serve>
        await market.ServeAsync(
            listingId,
            (invocation, cancellationToken) =>
            {
                var text = invocation.Input.GetProperty("text").GetString()
                    ?? throw new InvocationFailedException("text must not be null.");
                return Task.FromResult(new JsonObject { ["text"] = text.ToUpperInvariant() });
            },
            cancellationToken: stopping
        );
        // </client-serve>
    }

    public static async Task EvaluateAsync(MarketsClient evaluator, Did owner, CancellationToken stopping)
    {
        // <client-evaluate>
        await evaluator.EvaluateAsync(
            (delivery, cancellationToken) =>
                Task.FromResult(delivery.Text!.Contains("Dover") ? DeliveryVerdict.Pass : DeliveryVerdict.Fail("Dover is missing.")),
            new() { Owners = [owner] },
            stopping
        );
        // </client-evaluate>
    }

    public static void Register(IServiceCollection services, IConfiguration configuration)
    {
        // <client-services>
        services.AddClawMarkets(configuration.GetSection("Claw"));
        // </client-services>
    }
}
