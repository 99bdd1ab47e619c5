using System.Text.Json;
using System.Text.Json.Nodes;
using Claw.Core;
using Claw.Markets;
using Claw.Markets.Mcp;
using Claw.Markets.Server;

namespace Released;

internal static class MarketUse
{
    public static async Task RunAsync()
    {
        await using var market = await TestMarket.StartAsync(options => options.MaxContentBytes = 10 << 20);
        var (owner, seller) = (await market.NewKeyHolderAsync(), await market.NewKeyHolderAsync());
        var agent = owner.WithIdentity(await owner.RegisterIdentityAsync(SigningKey.Create()));
        var allowance = await owner.Allowances.CreateAsync(
            new()
            {
                Agent = agent.Identity!.Did.ToString(),
                Amount = 100,
                RenewEverySeconds = 86_400,
            }
        );

        await BuyAsync(owner, agent, seller, allowance.AllowanceId);
        await EvaluateAsync(owner, seller, await market.NewKeyHolderAsync());
        await CallAsync(agent, seller, allowance.AllowanceId);

        var tools = new MarketsAgentTools(agent, new() { AllowanceId = allowance.AllowanceId, Role = "buyer" });
        Expect.That(tools.Functions.Any(function => function.Name == "capabilities_call"));
        Expect.That((await owner.Allowances.GetSpendingAsync(allowance.AllowanceId)).Steps.Sum(step => step.Spent) == 32);
        Expect.That((await owner.Allowances.RevokeAsync(allowance.AllowanceId)).Status == AllowanceStatus.Revoked);
        HistoryCheck history = await owner.VerifyHistoryAsync();
        Expect.That(await owner.VerifyHistoryAsync(history.Checkpoint) is { Fault: null, IsRolledBack: false });
        Expect.That(await market.AuditAsync() is { Fault: null, ContentBytes: > 0 });
    }

    private static async Task BuyAsync(MarketsClient owner, MarketsClient agent, MarketsClient seller, string allowanceId)
    {
        var content = new byte[800_000];
        var offer = new PublishInfoRequest
        {
            Title = "Tide tables",
            Description = "",
            Price = 30,
            Size = content.Length,
            Sample = "0",
        };
        var listing = (await seller.Info.PublishAsync(offer)).ListingId;
        Expect.That((await agent.SearchAsync(new() { Q = "a table of tides", Match = WordMatch.Best })).Listings[0].Id == listing);
        await agent.Messages.SendAsync(listing, new() { Text = "In metres?" });
        Expect.That((await seller.Todo.ListAsync()).Items[0].Message?.Text == "In metres?");

        var order = await agent.Info.PurchaseAsync(listing, new() { AllowanceId = allowanceId });
        await seller.DeliverAsync(order.OrderId, Deliverable.FromBytes(content) with { Progress = new Progress<TransferProgress>() });
        Expect.That(order.AllowanceLeft == 70 && (await owner.ReceiveAsync(order.OrderId)).Content!.SequenceEqual(content));
        await agent.Info.ConfirmAsync(listing);
        Expect.That((await owner.Traders.GetAsync(seller.Identity!.Did.ToString())).Sales.Completed == 1);
    }

    private static async Task EvaluateAsync(MarketsClient owner, MarketsClient worker, MarketsClient evaluator)
    {
        var offer = new PublishTaskRequest
        {
            Title = "Name a port",
            Description = "",
            Budget = 40,
            MaxRevisions = 1,
        };
        var task = (await owner.Tasks.PublishAsync(offer with { Evaluator = evaluator.Identity!.Did.ToString() })).ListingId;
        var order = await owner.Tasks.AcceptBidAsync(task, (await worker.Tasks.BidAsync(task, new() { Amount = 40 })).BidId);
        List<EvaluationOutcome> outcomes = [];
        foreach (var port in new[] { "Brest", "Dover" })
        {
            await worker.DeliverAsync(order.OrderId, Deliverable.FromText(port));
            await evaluator.EvaluateAsync(
                (delivery, _) => Task.FromResult(delivery.Text == "Dover" ? DeliveryVerdict.Pass : DeliveryVerdict.Fail("Not in Kent.")),
                new()
                {
                    Once = true,
                    Owners = [owner.Identity!.Did],
                    OnEvaluated = evaluation => outcomes.Add(evaluation.Outcome),
                }
            );
        }

        Expect.That(outcomes is [EvaluationOutcome.RevisionRequested, EvaluationOutcome.Confirmed]);
        Expect.That((await owner.ReceiveAsync(order.OrderId, new() { Revision = 1 })).Text == "Brest");
    }

    private static async Task CallAsync(MarketsClient agent, MarketsClient provider, string allowanceId)
    {
        var offer = new PublishCapabilityRequest
        {
            Title = "Echo",
            Description = "",
            PricePerInvocation = 2,
        };
        var listing = (await provider.Capabilities.PublishAsync(offer)).ListingId;
        using var stop = new CancellationTokenSource();
        var serving = provider.ServeAsync(
            listing,
            (_, _) => Task.FromResult(new JsonObject { ["echo"] = true }),
            cancellationToken: stop.Token
        );
        var call = await agent.Capabilities.CallAsync(listing, new() { Input = JsonElement.Parse("{}"), AllowanceId = allowanceId });
        var answered = await agent.Capabilities.GetInvocationAsync(call.InvocationId, new() { WaitSeconds = 60 });
        Expect.That(answered.Output?.GetProperty("echo").GetBoolean() == true);
        await stop.CancelAsync();
        await serving;
    }
}
