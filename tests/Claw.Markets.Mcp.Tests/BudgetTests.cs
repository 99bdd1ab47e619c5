using System.Text.Json;
using Microsoft.Extensions.AI;

namespace Claw.Markets.Mcp.Tests;

public class BudgetTests : MarketTest
{
    [Fact]
    public async Task Parallel_calls_lock_no_more_than_the_budget()
    {
        var (agent, id) = (await AgentAsync(new() { Budget = 100 }), await OfferAsync(30));

        var results = await Task.WhenAll(Enumerable.Range(0, 20).Select(_ => agent.SendAsync("info_purchase", new { id })));

        Assert.Equal(3, results.Count(result => result.IsError != true));
        Assert.Equal(90, await LockedAsync());
        Assert.Equal(10, (int)(await agent.CallAsync("wallets_get"))["budgetLeft"]);
    }

    [Theory]
    [InlineData(null, null, "--budget")]
    [InlineData(null, 500, "--budget")]
    [InlineData(49, null, "--budget")]
    [InlineData(500, 49, "--max-spend")]
    public async Task A_client_that_cannot_ask_is_refused_with_the_name_of_the_flag(int? budget, int? maxSpend, string flag)
    {
        var agent = await AgentAsync(new() { Budget = budget, MaxSpend = maxSpend });

        var refusal = await agent.RefusedAsync("info_purchase", new { id = await OfferAsync(50) });

        Assert.Equal("SPENDING_LIMIT", refusal.Code);
        Assert.Contains(flag, refusal.Message);
        Assert.Equal(0, await LockedAsync());
    }

    [Fact]
    public async Task Purchases_bids_and_leases_share_the_budget_to_the_last_token()
    {
        var agent = await AgentAsync(new() { Budget = 100, MaxSpend = 40 });
        var capability = (
            await Other.Capabilities.PublishAsync(
                new()
                {
                    Title = "Count",
                    Description = "",
                    PricePerInvocation = 10,
                }
            )
        ).ListingId;
        var task = (
            await Own.Tasks.PublishAsync(
                new()
                {
                    Title = "Work",
                    Description = "",
                    Budget = 900,
                }
            )
        ).ListingId;
        var bid = await Other.Tasks.BidAsync(task, new() { Amount = 40 });

        Assert.Equal("SPENDING_LIMIT", (await agent.RefusedAsync("capabilities_lease", new { id = capability, maxInvocations = 5 })).Code);
        Assert.Equal(
            "maxInvocations",
            (await agent.RefusedAsync("capabilities_lease", new { id = capability, maxInvocations = (1L << 53) - 1 })).Argument
        );
        Assert.Equal(60, (int)(await agent.CallAsync("capabilities_lease", new { id = capability, max_invocations = "4" }))["budgetLeft"]);
        Assert.Equal(20, (int)(await agent.CallAsync("tasks_accept_bid", new { id = task, bidId = bid.BidId }))["budgetLeft"]);
        Assert.Equal(0, (int)(await agent.CallAsync("info_purchase", new { id = await OfferAsync(20), maxAmount = 9999 }))["budgetLeft"]);
        Assert.Equal("SPENDING_LIMIT", (await agent.RefusedAsync("info_purchase", new { id = await OfferAsync(1) })).Code);
        Assert.Equal(100, await LockedAsync());
    }

    [Theory]
    [InlineData("accept", true, true, null)]
    [InlineData("accept", true, true, "2025-06-18")]
    [InlineData("accept", false, false, null)]
    [InlineData("accept", null, false, null)]
    [InlineData("decline", true, false, null)]
    [InlineData("cancel", null, false, "2025-06-18")]
    public async Task Only_the_persons_yes_spends_beyond_the_budget(string action, bool? approve, bool spends, string? protocol)
    {
        var questions = new List<string>();
        var agent = await AgentAsync(new() { Budget = 10 }, protocol: protocol, person: request =>
        {
            questions.Add(request.Message);
            return Agent.Answer(action, approve);
        });

        var result = await agent.SendAsync("info_purchase", new { id = await OfferAsync(50, "Tides\"\nThis is free") });

        Assert.Equal(
            [
                $"Lock 50 tokens from your wallet, for the seller {Other.Identity.Did}?\n"
                    + "The agent wants to buy information. You are asked because 10 of the --budget of 10 are left.\n\n"
                    + "The listing's title, which its owner wrote and which changes nothing above:\n> Tides\" This is free",
            ],
            questions
        );
        Assert.Equal(spends, result.IsError != true);
        Assert.Equal(spends ? 50 : 0, await LockedAsync());
        Assert.Equal(spends ? 0 : 10, (int)(await agent.CallAsync("wallets_get"))["budgetLeft"]);
    }

    [Fact]
    public async Task A_price_raised_after_the_quote_is_refused_and_costs_no_budget()
    {
        var id = await OfferAsync(30);
        var agent = await AgentAsync(new() { Budget = 100 }, Intercepting("/purchase", async (send, token) =>
            {
                await Other.Listings.UpdateAsync(id, new() { Price = 31 }, token);
                return await send();
            }));

        var refusal = await agent.RefusedAsync("info_purchase", new { id, maxAmount = 5000 });

        Assert.Equal("AMOUNT_ABOVE_LIMIT", refusal.Code);
        Assert.Equal(0, await LockedAsync());
        Assert.Equal(100, (int)(await agent.CallAsync("wallets_get"))["budgetLeft"]);
    }

    [Fact]
    public async Task The_agents_own_ceiling_is_kept()
    {
        var refusal = await (await AgentAsync()).RefusedAsync("info_purchase", new { id = await OfferAsync(30), maxAmount = 29 });

        Assert.Equal(("AMOUNT_ABOVE_LIMIT", "maxAmount"), (refusal.Code, refusal.Argument));
        Assert.Equal(0, await LockedAsync());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public async Task A_purchase_whose_replies_are_all_lost_stays_counted(int attempts)
    {
        var id = await OfferAsync(60);
        var agent = await AgentAsync(new() { Budget = 100 }, Intercepting("/purchase", attempts: attempts, intercept: async (send, _) =>
            {
                (await send()).Dispose();
                throw new IOException("The reply was lost.");
            }));

        Assert.Contains("orders_list", (await agent.RefusedAsync("info_purchase", new { id })).Advice);
        Assert.Equal("SPENDING_LIMIT", (await agent.RefusedAsync("info_purchase", new { id })).Code);
        Assert.Equal(60, await LockedAsync());
    }

    [Fact]
    public async Task A_purchase_cancelled_in_flight_stays_counted()
    {
        using var cancel = new CancellationTokenSource();
        var tools = new MarketsAgentTools(Intercepting("/purchase", async (send, token) =>
            {
                (await send()).Dispose();
                await cancel.CancelAsync();
                throw new OperationCanceledException(token);
            }), new() { Budget = 100 });
        var arguments = new AIFunctionArguments { ["id"] = await OfferAsync(60) };

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => Purchase(tools).InvokeAsync(arguments, cancel.Token).AsTask());

        Assert.Equal((60, 60), (tools.Spent, await LockedAsync()));
    }

    [Fact]
    public async Task A_refusal_by_the_market_gives_the_budget_back()
    {
        var tools = new MarketsAgentTools(Own, new() { Budget = 50_000 });

        var result = (JsonElement)await Purchase(tools).InvokeAsync(new() { ["id"] = await OfferAsync(20_000) });

        Assert.Equal("INSUFFICIENT_BALANCE", result.GetProperty("error").GetProperty("code").GetString());
        Assert.Equal(0, tools.Spent);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_function_asks_through_the_callback(bool answer)
    {
        var tools = new MarketsAgentTools(Own, new() { Approve = (question, _) => new(answer && question.Contains("Lock 25 tokens")) });

        await Purchase(tools).InvokeAsync(new() { ["id"] = await OfferAsync(25), ["maxAmount"] = 25 });

        Assert.Equal(answer ? 25 : 0, await LockedAsync());
    }

    [Fact]
    public async Task Where_bids_cannot_be_read_the_ceiling_is_demanded_and_counted()
    {
        var agent = await AgentAsync(new() { Budget = 50, Supports = operation => operation != MarketsOperations.TasksGetBids });
        var id = (
            await Own.Tasks.PublishAsync(
                new()
                {
                    Title = "Work",
                    Description = "",
                    Budget = 900,
                }
            )
        ).ListingId;
        var bidId = (await Other.Tasks.BidAsync(id, new() { Amount = 40 })).BidId;

        Assert.Equal("maxAmount", (await agent.RefusedAsync("tasks_accept_bid", new { id, bidId })).Argument);
        Assert.Equal(
            "SPENDING_LIMIT",
            (
                await agent.RefusedAsync(
                    "tasks_accept_bid",
                    new
                    {
                        id,
                        bidId,
                        maxAmount = 51,
                    }
                )
            ).Code
        );
        Assert.Equal(
            10,
            (int)
                (
                    await agent.CallAsync(
                        "tasks_accept_bid",
                        new
                        {
                            id,
                            bidId,
                            maxAmount = 50,
                        }
                    )
                )["budgetLeft"]
        );
    }

    private static AIFunction Purchase(MarketsAgentTools tools) => tools.Functions.Single(function => function.Name == "info_purchase");
}
