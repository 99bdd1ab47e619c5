using System.Text.Json;
using System.Text.Json.Nodes;
using ModelContextProtocol;

namespace Claw.Markets.Mcp.Tests;

public sealed class TermsTests : MarketTest
{
    private static readonly JsonElement City = JsonElement.Parse("""{"required":["city"],"properties":{"city":{"type":"string"}}}""");

    [Fact]
    public async Task Two_roles_trade_in_all_three_markets_by_following_the_to_do_list()
    {
        var buyer = await AgentAsync(new() { Role = "buyer", Budget = 100 }, await Market.NewKeyHolderAsync());
        var seller = await AgentAsync(new() { Role = "seller" });

        var id = (
            await seller.CallAsync(
                "info_publish",
                new
                {
                    title = "Tides",
                    description = "",
                    price = 5,
                }
            )
        )["listingId"];
        var asked = await buyer.CallAsync("messages_send", new { id, text = "March?" });
        var todo = await seller.CallAsync("todo_list");
        Assert.Contains("/items/*/message/text", todo["_untrusted"].ToJsonString());
        await seller.FollowAsync(todo, "messages_send", new { text = "Yes" });
        Assert.Equal("Yes", (string)(await buyer.FollowAsync(asked, "todo_list"))["items"][0]["message"]["text"]);
        var bought = await buyer.CallAsync("info_purchase", new { id });
        await NextAsync(seller, "info_deliver", new { text = "06:12" });
        await buyer.FollowAsync(await buyer.FollowAsync(await buyer.FollowAsync(bought, "todo_list"), "orders_get"), "info_confirm");

        id = (
            await buyer.CallAsync(
                "tasks_publish",
                new
                {
                    title = "City",
                    description = "",
                    budget = 9,
                    maxRevisions = 1,
                }
            )
        )["listingId"];
        await seller.CallAsync("tasks_bid", new { id, amount = 7 });
        await NextAsync(buyer, "tasks_accept_bid", new { bidId = (await NextAsync(buyer, "tasks_get_bids"))["bids"][0]["id"] });
        await NextAsync(seller, "tasks_deliver", new { text = "Deal" });
        await buyer.FollowAsync(await NextAsync(buyer, "orders_get"), "tasks_request_revision", new { reason = "Not that one" });
        await NextAsync(seller, "tasks_deliver", new { text = "Dover" });
        var order = await NextAsync(buyer, "orders_get");
        Assert.DoesNotContain("tasks_request_revision", Agent.Next(order));
        Assert.DoesNotContain("envelope", order["revisions"].ToJsonString());
        Assert.Equal("Deal", (string)(await NextAsync(buyer, "orders_get", new { revision = 1 }))["delivery"]["text"]);
        await buyer.FollowAsync(order, "tasks_confirm");

        id = (
            await seller.CallAsync(
                "capabilities_publish",
                new
                {
                    title = "Echo",
                    description = "",
                    pricePerInvocation = 2,
                }
            )
        )["listingId"];
        var call = await buyer.CallAsync("capabilities_call", new { id, input = new { } });
        await seller.FollowAsync(
            await NextAsync(seller, "capabilities_take_invocation"),
            "capabilities_answer_invocation",
            new { output = new { echo = 1 } }
        );
        Assert.Equal(1, (int)(await buyer.FollowAsync(call, "capabilities_get_invocation"))["output"]["echo"]);
        Assert.Equal((86, 10_014), ((int)call["budgetLeft"], (int)(await seller.CallAsync("wallets_get"))["available"]));

        static async Task<JsonNode> NextAsync(Agent agent, string tool, object more = null) =>
            await agent.FollowAsync(await agent.CallAsync("todo_list"), tool, more);
    }

    [Fact]
    public async Task A_result_is_checked_by_the_workers_tool_and_again_by_the_readers()
    {
        var (owner, worker) = (await AgentAsync(client: Other), await AgentAsync());
        var id = (
            await Other.Tasks.PublishAsync(
                new()
                {
                    Title = "T",
                    Description = "",
                    Budget = 9,
                    ResultSchema = City,
                    MaxRevisions = 1,
                }
            )
        ).ListingId;
        var orderId = (await Other.Tasks.AcceptBidAsync(id, (await Own.Tasks.BidAsync(id, new() { Amount = 9 })).BidId)).OrderId;

        Assert.Contains(
            "resultSchema",
            (
                await worker.RefusedAsync(
                    "tasks_deliver",
                    new
                    {
                        orderId,
                        text = """{"city":5}""",
                        encrypt = true,
                    }
                )
            ).Message
        );
        var wrong = await Deliverable.FromText("""{"city":5}""").ToEnvelopeAsync([Other.Identity.Did]);
        await Own.Tasks.DeliverAsync(id, new() { Delivery = new() { Envelope = wrong } });
        var order = await owner.CallAsync("orders_get", new { orderId });

        Assert.Contains("city", (string)order["delivery"]["fault"]);
        Assert.Equal(["tasks_request_revision", "disputes_open"], Agent.Next(order));
    }

    [Fact]
    public async Task Text_that_is_not_json_is_not_delivered_as_json()
    {
        var orderId = (await Own.Info.PurchaseAsync(await OfferAsync(5))).OrderId;
        var seller = await AgentAsync(client: Other);

        Assert.Equal(
            "text",
            (
                await seller.RefusedAsync(
                    "info_deliver",
                    new
                    {
                        orderId,
                        text = """{"city":5""",
                        name = "a.json",
                    }
                )
            ).Argument
        );
        Assert.Equal(
            "text",
            (
                await seller.RefusedAsync(
                    "info_deliver",
                    new
                    {
                        orderId,
                        text = "x",
                        format = "application/ld+json; v=1",
                    }
                )
            ).Argument
        );
    }

    [Fact]
    public async Task A_single_call_keeps_to_the_budget_and_shows_a_wrong_inputs_faults()
    {
        var agent = await AgentAsync(new() { Budget = 3 });
        var id = (
            await Other.Capabilities.PublishAsync(
                new()
                {
                    Title = "T",
                    Description = "",
                    PricePerInvocation = 2,
                    InputSchema = City,
                }
            )
        ).ListingId;

        Assert.Contains("city", (await agent.RefusedAsync("capabilities_call", new { id, input = new { } })).Message);
        await agent.CallAsync("capabilities_call", new { id, input = new { city = "Dover" } });
        Assert.Equal("SPENDING_LIMIT", (await agent.RefusedAsync("capabilities_call", new { id, input = new { city = "Dover" } })).Code);
    }

    [Fact]
    public async Task A_long_wait_reports_progress()
    {
        var agent = await AgentAsync(client: Other);
        var (listing, reported) = (await OfferAsync(5), new TaskCompletionSource());
        var progress = new Progress<ProgressNotificationValue>(_ => reported.TrySetResult());

        var waiting = agent.Client.CallToolAsync("todo_list", new Dictionary<string, object> { ["waitSeconds"] = 50 }, progress).AsTask();
        Assert.Same(reported.Task, await Task.WhenAny(reported.Task, waiting));
        await Own.Info.PurchaseAsync(listing);

        Assert.Contains("info.deliver", (await waiting).StructuredContent.ToString());
    }
}
