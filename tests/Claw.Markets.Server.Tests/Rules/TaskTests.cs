namespace Claw.Markets.Server.Tests.Rules;

public abstract class TaskTests(Engine engine) : MarketTest(engine)
{
    [SkippableFact]
    public async Task Accepting_locks_the_bid_and_rejects_the_others()
    {
        var task = await Buyer.OfferTask(500);
        await Stranger.Bid(task, 490).Ok();
        var bid = await Seller.Bid(task, 450).Get("bidId");
        await Seller.Write($"tasks/{task}/bids/{bid}/actions/accept").Refused(403, "FORBIDDEN");
        await Buyer.Write($"tasks/{task}/bids/{bid}/actions/accept", new { bidId = "another" }).Invalid("/bidId");
        await Buyer.Write($"tasks/{task}/bids/{bid}/actions/accept", new { maxAmount = 449 }).Refused(409, "AMOUNT_ABOVE_LIMIT");
        var order = await Buyer.Write($"tasks/{task}/bids/{bid}/actions/accept").Ok();

        Assert.Equal(("accepted", 450), (order["status"], order.Number("amount")));
        Assert.Equal(["accepted", "rejected"], (await Wire.Get($"tasks/{task}/bids").Ok()).Each("bids", "status"));
        Assert.Equal(["bid rejected"], await Stranger.Notices());
        Assert.Equal(["bid accepted", "taskOrder accepted"], await Seller.Notices());
        Assert.Equal("0", await Wire.Get("tasks").Get("total"));
        await Arbiter.Bid(task, 1).Refused(403, "BID_NOT_ALLOWED");
        await AssertFunds((-450, 450), 0);
    }

    [SkippableFact]
    public async Task Only_the_winner_delivers_and_the_submission_is_untouched()
    {
        var task = await Buyer.OfferTask();
        var bid = await Seller.Bid(task, 450).Get("bidId");
        await Seller.DeliverTask(task).Refused(403, "SUBMISSION_NOT_ALLOWED");
        var order = await Buyer.Write($"tasks/{task}/bids/{bid}/actions/accept").Get("orderId");
        await Stranger.DeliverTask(task).Refused(403, "SUBMISSION_NOT_ALLOWED");
        await Buyer.DeliverTask(task).Refused(403, "SUBMISSION_NOT_ALLOWED");

        const string Submission = """{"photo_count":12345678901234567890,"none":null,"ratio":1.50}""";
        await Seller.DeliverTask(task, System.Text.Json.JsonElement.Parse(Submission)).Ok();
        Assert.Contains(Submission, (await Buyer.Read($"my/orders/{order}").Ok()).Text);
        await Buyer.Write($"tasks/{task}/actions/confirm").Ok();
        await AssertFunds((-450, 0), 450);
    }

    [SkippableFact]
    public async Task Bids_that_are_not_allowed()
    {
        var task = await Buyer.OfferTask(500, Clock.GetUtcNow().AddHours(1));
        await Buyer.Bid(task, 1).Refused(403, "BID_NOT_ALLOWED");
        await Seller.Bid(task, 501).Refused(403, "BID_NOT_ALLOWED");
        var bid = await Seller.Bid(task, 500).Get("bidId");
        await Seller.Bid(task, 400).Refused(403, "BID_NOT_ALLOWED");

        Clock.Advance(TimeSpan.FromHours(1));
        await Stranger.Bid(task, 400).Refused(403, "BID_NOT_ALLOWED");
        await Buyer.Write($"tasks/{task}/bids/{bid}/actions/accept").Refused(409, "LISTING_NOT_ACTIVE");
        await Buyer
            .Write(
                "tasks",
                new
                {
                    title = "Late",
                    description = "",
                    budget = 1,
                    deadline = Clock.GetUtcNow(),
                }
            )
            .Invalid("/deadline");
    }

    [SkippableFact]
    public async Task A_closed_bid_cannot_be_accepted_and_frees_its_bidder()
    {
        var task = await Buyer.OfferTask();
        foreach (var (closer, other, action) in new[] { (Seller, Buyer, "withdraw"), (Buyer, Seller, "reject") })
        {
            var bid = $"tasks/{task}/bids/{await Seller.Bid(task, 100).Get("bidId")}/actions/";
            await other.Write(bid + action).Refused(403, "FORBIDDEN");
            await closer.Write(bid + action).Ok();
            await Buyer.Write(bid + "accept").Refused(403, "BID_NOT_ALLOWED");
        }

        Assert.Equal(["rejected", "withdrawn"], (await Seller.Read("my/bids").Ok()).Each("bids", "status"));
        await Buyer.Write($"tasks/{task}/bids/nothing/actions/accept").Refused(404, "BID_NOT_FOUND");
    }

    [SkippableFact]
    public async Task An_acceptance_that_cannot_be_paid_leaves_the_task_open()
    {
        var task = await Buyer.OfferTask(20_000);
        await Stranger.Bid(task, 100).Ok();
        await Buyer
            .Write($"tasks/{task}/bids/{await Seller.Bid(task, 15_000).Get("bidId")}/actions/accept")
            .Refused(402, "INSUFFICIENT_BALANCE");
        Assert.Equal(["open", "open"], (await Wire.Get($"tasks/{task}/bids").Ok()).Each("bids", "status"));
        Assert.Equal("active", await Wire.Get($"tasks/{task}").Get("status"));
    }

    public sealed class OnSqlite() : TaskTests(Engine.Sqlite);

    public sealed class OnPostgres() : TaskTests(Engine.Postgres);
}
