namespace Claw.Markets.Server.Tests.Rules;

public abstract class TodoTests(Engine engine) : MarketTest(engine)
{
    [SkippableFact]
    public async Task All_that_waits_is_listed_by_urgency_and_leaves_when_done()
    {
        var (listing, order) = await PaidOrder();
        await Stranger.Say(listing, "Is March included?").Ok();
        var dispute = await Buyer.Dispute((await PaidOrder()).Order).Get("disputeId");
        await Stranger.Bid(await Seller.OfferTask(deadline: Clock.GetUtcNow().AddDays(1)), 5).Ok();
        var invocation = await Buyer.Invoke((await ActiveLease()).Lease).Get("invocationId");

        Assert.Equal(
            ["capabilities.answerInvocation", "tasks.acceptBid", "info.deliver", "disputes.respond", "messages.send"],
            await Seller.Todo()
        );
        Assert.Equal(["disputes.resolve"], await Arbiter.Todo());
        Assert.Empty(await Buyer.Todo());
        var first = await Seller.Read("my/todo", new { limit = 1 }).Ok();
        Assert.Equal(("true", invocation), (first["more"], Assert.Single(first.Each("items", "invocationId"))));

        await Seller.Answer(invocation).Ok();
        await Seller.Deliver(listing, order).Ok();
        await Seller.Write($"disputes/{dispute}/actions/respond", new { response = "R" }).Ok();
        await Seller.Say(listing, "Yes").Ok();
        Assert.Equal(["tasks.acceptBid"], await Seller.Todo());
        Assert.Equal(["info.confirm"], await Buyer.Todo());
    }

    [SkippableFact]
    public async Task A_refund_wakes_its_buyer_and_stays_until_it_is_dealt_with()
    {
        var ((listing, order), (task, awarded)) = (await PaidOrder(), await AwardedTask(new { maxRevisions = 1 }));
        Assert.Equal("T", await Seller.Read($"my/orders/{awarded}").Get("title"));
        var waiting = Buyer.Read("my/todo", new { waitSeconds = 60 });
        await UntilPolling();

        await Seller.Write($"orders/{order}/actions/cancel").Ok();
        Assert.Equal(order, await waiting.Get("items.0.orderId"));
        await Seller.DeliverTask(task).Ok();
        await Buyer.Revise(task).Ok();
        await Seller.Write($"orders/{awarded}/actions/cancel").Ok();

        Assert.Equal(["info.review", "tasks.reopen"], (await Buyer.Todo()).Order());
        Assert.Equal("0/2/0 0/0/0 0", await Seller.Record());
        await Buyer.Write($"info/{listing}/actions/review", new { rating = 1 }).Ok();
        await Buyer.Write($"tasks/{task}/actions/reopen").Ok();
        Assert.Empty(await Buyer.Todo());
    }

    [SkippableFact]
    public async Task The_list_waits_for_news_from_any_server()
    {
        var (capability, buyer) = (await Seller.OfferCapability(), Buyer with { Wire = await OtherServer() });
        var waiting = Seller.Read("my/todo", new { waitSeconds = 60 });
        await UntilPolling();
        await buyer.Call(capability).Ok();
        var seen = await waiting.Get("state");

        waiting = Seller.Read("my/todo", new { waitSeconds = 60, seen });
        await UntilPolling();
        await buyer.Say(capability, "Hello").Ok();

        Assert.Equal(["capabilities.answerInvocation", "messages.send"], (await waiting.Ok()).Each("items", "operation"));
    }

    [SkippableFact]
    public async Task A_thread_is_private_to_the_owner_and_one_trader()
    {
        const string Text = "'); DROP TABLE messages; -- \0 <b>";
        var listing = await Seller.Sell();
        await Seller.Say(listing, "Buy this", Buyer).Refused(403, "FORBIDDEN");
        await Buyer.Say(listing, "Psst", Stranger).Refused(403, "FORBIDDEN");
        await Buyer.Say(listing, Text).Ok();
        await Stranger.Say(listing, "Hello").Ok();

        await Seller.Say(listing, "Who?").Invalid("/to");
        await Seller.Say(listing, "Yes", Buyer).Ok();

        Assert.Equal(["Yes", Text], (await Buyer.Read("my/messages").Ok()).Each("messages", "text"));
        Assert.Equal(["Hello"], (await Stranger.Read("my/messages", new { listingId = listing }).Ok()).Each("messages", "text"));
        Assert.Equal("0", await Arbiter.Read("my/messages", new { with = Buyer.Did }).Get("total"));
        Assert.Equal("Yes", await Buyer.Read("my/inbox").Get("notices.0.message.text"));
        Assert.Equal("Hello", await Seller.Read("my/todo").Get("items.0.message.text"));
        var page = await Seller.Read("my/messages", new { limit = 2 }).Ok();
        Assert.Equal([Text], (await Seller.Read("my/messages", new { cursor = page["nextCursor"] }).Ok()).Each("messages", "text"));
        await Pass(TimeSpan.FromDays(7));
        Assert.Empty(await Seller.Todo());
    }

    [SkippableFact]
    public async Task Messages_are_limited_across_servers()
    {
        var (listing, elsewhere) = (await Seller.Sell(), Buyer with { Wire = await OtherServer() });

        var replies = await Task.WhenAll(Enumerable.Range(0, 24).Select(i => (i % 2 == 0 ? Buyer : elsewhere).Say(listing, "Hello")));

        Assert.Equal((20, 4), (replies.Count(reply => reply.Succeeded), replies.Count(reply => reply.Code == "RATE_LIMITED")));
        Assert.Equal(20, (await Seller.Todo()).Length);
        await Pass(TimeSpan.FromMinutes(1));
        await Buyer.Say(listing, "Again").Ok();
    }

    public sealed class OnSqlite() : TodoTests(Engine.Sqlite);

    public sealed class OnPostgres() : TodoTests(Engine.Postgres);
}
