namespace Claw.Markets.Server.Tests.Rules;

public abstract class TimerTests(Engine engine) : MarketTest(engine)
{
    private static readonly TimeSpan Moment = TimeSpan.FromMilliseconds(1);

    [SkippableFact]
    public async Task An_undelivered_order_is_refunded_when_its_period_ends()
    {
        var (_, order) = await PaidOrder();
        await Pass(Options.DeliveryTimeout - Moment);
        await AssertFunds((-50, 50), 0);
        await Pass(Moment);
        await AssertFunds((0, 0), 0);
        Assert.Equal("deliveryTimeout", await Buyer.Read($"my/orders/{order}").Get("history.1.cause"));
        Assert.Equal(["infoOrder refunded"], await Buyer.Notices());
    }

    [SkippableFact]
    public async Task An_unconfirmed_delivery_is_paid_a_period_after_the_delivery()
    {
        var (listing, _) = await PaidOrder();
        await Pass(TimeSpan.FromDays(6));
        await Seller.Deliver(listing).Ok();
        await Pass(Options.ConfirmTimeout - Moment);
        await AssertFunds((-50, 50), 0);
        await Pass(Moment);
        await AssertFunds((-50, 0), 50);
    }

    [SkippableFact]
    public async Task A_worker_has_until_the_deadline()
    {
        var task = await Buyer.OfferTask(500, Clock.GetUtcNow().AddDays(20));
        var order = await Buyer.Write($"tasks/{task}/bids/{await Seller.Bid(task, 400).Get("bidId")}/actions/accept").Get("orderId");
        await Pass(TimeSpan.FromDays(19));
        Assert.Equal("accepted", await Buyer.StatusOf(order));
        await Pass(TimeSpan.FromDays(1));
        await AssertFunds((0, 0), 0);
    }

    [SkippableFact]
    public async Task A_task_expires_at_its_latest_deadline_and_rejects_its_bids()
    {
        var task = await Buyer.OfferTask(500, Clock.GetUtcNow().AddDays(1));
        await Seller.Bid(task, 400).Ok();
        await Buyer.Write($"listings/{task}/actions/update", new { deadline = Clock.GetUtcNow().AddDays(2) }).Ok();
        await Pass(TimeSpan.FromDays(1));
        Assert.Equal("active", await Wire.Get($"tasks/{task}").Get("status"));
        await Pass(TimeSpan.FromDays(1));
        Assert.Equal("expired", await Wire.Get($"tasks/{task}").Get("status"));
        Assert.Equal(["bid rejected"], await Seller.Notices());
    }

    [SkippableFact]
    public async Task An_unanswered_invocation_expires_free_and_an_idle_lease_ends()
    {
        var (_, lease, _) = await ActiveLease(1);
        var invocation = await Buyer.Invoke(lease).Get("invocationId");
        await Pass(Options.InvocationTimeout);
        Assert.Equal("expired", await Buyer.Read($"my/invocations/{invocation}").Get("status"));
        await Seller.Answer(await Buyer.Invoke(lease).Get("invocationId")).Ok();
        await Pass(Options.LeaseIdleTimeout - Moment);
        await AssertFunds((-2, 2), 0);
        await Pass(Moment);
        await AssertFunds((-2, 0), 2);
    }

    [SkippableFact]
    public async Task An_undecided_dispute_is_refunded_if_nothing_was_delivered_and_else_split()
    {
        var (listing, delivered) = await PaidOrder(51);
        await Seller.Deliver(listing).Ok();
        await Buyer.Dispute(delivered).Ok();
        await Seller.Dispute(await Buyer.Buy(listing)).Ok();
        await Pass(Options.DisputeTimeout);
        await AssertFunds((-25, 0), 25);
    }

    [SkippableFact]
    public async Task The_server_sweeps_by_itself()
    {
        await PaidOrder();
        Clock.Advance(Options.DeliveryTimeout);
        Assert.Equal("refunded", await Buyer.Read("my/inbox", new { waitSeconds = 60 }).Get("notices.0.status"));
    }

    [SkippableFact]
    public async Task More_than_one_batch_falls_due_at_once()
    {
        var listing = await Seller.Sell(1);
        await Task.WhenAll(
            new[] { Buyer, Stranger, Arbiter }.Select(async buyer =>
            {
                for (var i = 0; i < 100; i++)
                {
                    await buyer.Buy(listing);
                }
            })
        );
        await Pass(Options.DeliveryTimeout);
        Assert.Equal("300", await Seller.Read("my/orders", new { status = "refunded" }).Get("total"));
    }

    public sealed class OnSqlite() : TimerTests(Engine.Sqlite);

    public sealed class OnPostgres() : TimerTests(Engine.Postgres);
}
