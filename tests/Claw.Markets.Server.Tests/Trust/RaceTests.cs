namespace Claw.Markets.Server.Tests.Trust;

public abstract class RaceTests(Engine engine) : MarketTest(engine)
{
    private const int Rounds = 12;

    [SkippableFact]
    public async Task Parallel_purchases_never_overspend()
    {
        var listings = new[] { await Seller.Sell(3000), await Stranger.Sell(3000) };
        var replies = await Race(Buyer, 24, (buyer, i) => buyer.Write($"info/{listings[i / 2 % 2]}/actions/purchase"));
        AssertWinners(3, "INSUFFICIENT_BALANCE", replies);
        await AssertFunds((-9000, 9000), 0);
    }

    [SkippableFact]
    public async Task An_owner_never_loses_more_than_it_allowed_while_purchases_refunds_and_renewals_meet()
    {
        var agent = await Wire.NewKeyHolder();
        var allowance = await Buyer.Allow(agent, 100, renewEverySeconds: 60);
        var listing = await Seller.Sell(30);
        var first = await Race(agent, 16, (buyer, _) => buyer.Spend(allowance, listing));
        AssertWinners(3, "ALLOWANCE_EXCEEDED", first);

        // What the period before returns must not add to this one.
        await Pass(TimeSpan.FromSeconds(60));
        var refunds = Task.WhenAll(
            first.Where(reply => reply.Succeeded).Select(reply => Seller.Write($"orders/{reply["orderId"]}/actions/cancel").Ok())
        );
        var second = await Race(agent, 16, (buyer, _) => buyer.Spend(allowance, listing));
        await refunds;
        AssertWinners(3, "ALLOWANCE_EXCEEDED", second);

        refunds = Task.WhenAll(
            second.Where(reply => reply.Succeeded).Select(reply => Seller.Write($"orders/{reply["orderId"]}/actions/cancel").Ok())
        );
        var bought = (await Race(agent, 16, (buyer, _) => buyer.Spend(allowance, listing))).Count(reply => reply.Succeeded);
        await refunds;
        Assert.InRange(bought, 0, 3);
        await AssertFunds((-30 * bought, 30 * bought), 0);
        Assert.Equal((100 - (30 * bought), (0L, 0L)), (await agent.LeftOf(allowance), await agent.Funds()));
    }

    [SkippableFact]
    public async Task Nothing_is_spent_after_a_revocation_is_answered()
    {
        var owner = Buyer with { Wire = await OtherServer() };
        var listing = await Seller.Sell(1);
        for (var round = 0; round < Rounds; round++)
        {
            var allowance = await owner.Allow(Stranger, 100);
            var buying = Task.WhenAll(Enumerable.Range(0, 6).Select(_ => Stranger.Spend(allowance, listing)));
            await owner.Write($"/api/v1/allowances/{allowance}/actions/revoke").Ok();
            var spent = (await owner.Read($"my/allowances/{allowance}").Ok()).Number("spent");
            AssertWinners((int)spent, "ALLOWANCE_EXCEEDED", await buying);
        }
    }

    [SkippableFact]
    public async Task One_nonce_sent_many_times_at_once_buys_once()
    {
        var listing = await Seller.Sell();
        var replies = await Race(Buyer, 16, (buyer, _) => buyer.Write($"info/{listing}/actions/purchase", nonce: 1).Ok());
        Assert.Single(replies.Select(reply => reply.Text).Distinct());
        await AssertFunds((-50, 50), 0);
    }

    [SkippableFact]
    public async Task Only_one_bid_is_accepted()
    {
        var task = await Buyer.OfferTask();
        var bids = await Task.WhenAll(new[] { Seller, Stranger, Arbiter }.Select(bidder => bidder.Bid(task, 100).Get("bidId")));
        AssertWinners(
            1,
            "BID_NOT_ALLOWED",
            await Race(Buyer, 12, (owner, i) => owner.Write($"tasks/{task}/bids/{bids[i % 3]}/actions/accept"))
        );
        await AssertFunds((-100, 100), 0);
    }

    [SkippableFact]
    public async Task A_bid_is_either_accepted_or_withdrawn()
    {
        var bidder = Seller with { Wire = await OtherServer() };
        for (var round = 0; round < Rounds; round++)
        {
            var task = await Buyer.OfferTask();
            var bid = $"tasks/{task}/bids/{await bidder.Bid(task, 1).Get("bidId")}/actions/";
            AssertWinners(1, "BID_NOT_ALLOWED", await Task.WhenAll(Buyer.Write(bid + "accept"), bidder.Write(bid + "withdraw")));
        }
    }

    [SkippableFact]
    public async Task An_order_is_either_confirmed_or_disputed()
    {
        var seller = Seller with { Wire = await OtherServer() };
        var confirmed = 0;
        for (var round = 0; round < Rounds; round++)
        {
            var (listing, orderId) = await PaidOrder(10);
            await seller.Deliver(listing).Ok();
            var replies = await Task.WhenAll(Buyer.Write($"info/{listing}/actions/confirm", new { orderId }), seller.Dispute(orderId));
            AssertWinners(1, replies[0].Succeeded ? "DISPUTE_NOT_ALLOWED" : "ORDER_INVALID_STATE", replies);
            confirmed += replies[0].Succeeded ? 1 : 0;
        }

        await AssertFunds((-10 * Rounds, 10 * (Rounds - confirmed)), 10 * confirmed);
    }

    [SkippableFact]
    public async Task A_confirmation_that_meets_its_timer_pays_once()
    {
        await OtherServer();
        for (var round = 1; round <= Rounds; round++)
        {
            var (listing, orderId) = await PaidOrder(10);
            await Seller.Deliver(listing).Ok();
            var confirming = Buyer.Write($"info/{listing}/actions/confirm", new { orderId });
            await Pass(Options.ConfirmTimeout);
            var byBuyer = (await confirming).Succeeded;

            var causes = (await Buyer.Read($"my/orders/{orderId}").Ok()).Each("history", "cause");
            Assert.Equal(["info.purchase", "info.deliver", byBuyer ? "info.confirm" : "confirmTimeout"], causes);
            await AssertFunds((-10 * round, 0), 10 * round);
        }
    }

    [SkippableFact]
    public async Task A_delivery_that_owner_evaluator_and_timer_all_decide_on_is_decided_once()
    {
        var evaluator = Stranger with { Wire = await OtherServer() };
        var paid = 0;
        for (var round = 0; round < Rounds; round++)
        {
            var (task, orderId) = await AwardedTask(new { maxRevisions = 2, evaluator = evaluator.Did });
            await Seller.DeliverTask(task).Ok();

            var deciding = Task.WhenAll(
                Enumerable
                    .Range(round, 4)
                    .Select(i =>
                        (i % 2 == 0 ? Buyer : evaluator).Write(
                            $"tasks/{task}/actions/{(i % 4 < 2 ? "confirm" : "request-revision")}",
                            new { orderId, reason = "R" }
                        )
                    )
            );
            await (round % 3 == 0 ? Pass(Options.ConfirmTimeout) : Task.CompletedTask);
            var replies = await deciding;

            var steps = (await Buyer.Read($"my/orders/{orderId}").Ok())
                .Each("history", "cause")
                .SkipWhile(cause => cause != "tasks.deliver")
                .ToList();
            AssertWinners(steps[1] == "confirmTimeout" ? 0 : 1, "ORDER_INVALID_STATE", replies);
            paid += steps[1] == "tasks.requestRevision" ? 0 : 100;
            await Pass(Options.DeliveryTimeout);
            await AssertFunds((-paid, 0), paid);
        }
    }

    [SkippableFact]
    public async Task A_single_call_whose_answers_meet_its_timer_pays_at_most_once()
    {
        var (capability, provider) = (await Seller.OfferCapability(), Seller with { Wire = await OtherServer() });
        var paid = 0;
        for (var round = 0; round < Rounds; round++)
        {
            var invocation = await Buyer.Call(capability).Get("invocationId");

            var answering = Task.WhenAll(Seller.Answer(invocation), provider.Answer(invocation));
            await (round % 2 == 0 ? Pass(Options.InvocationTimeout) : Task.CompletedTask);
            var answers = (await answering).Count(reply => reply.Succeeded);

            Assert.InRange(answers, round % 2, 1);
            paid += 2 * answers;
            await AssertFunds((-paid, 0), paid);
        }
    }

    [SkippableFact]
    public async Task Parallel_calls_keep_to_the_limit_and_parallel_reopenings_open_once()
    {
        var capability = await Seller.OfferCapability(maxConcurrentLeases: 2);
        var (task, order) = await AwardedTask(new { });
        await Seller.Write($"orders/{order}/actions/cancel").Ok();

        AssertWinners(2, "LEASE_LIMIT_REACHED", await Race(Buyer, 12, (buyer, _) => buyer.Call(capability)));
        AssertWinners(1, "ORDER_INVALID_STATE", await Race(Buyer, 6, (owner, _) => owner.Write($"tasks/{task}/actions/reopen")));
    }

    [SkippableFact]
    public async Task Parallel_leases_keep_to_the_limit()
    {
        var capability = await Seller.OfferCapability(maxConcurrentLeases: 2);
        var other = await OtherServer();
        var consumers = await Task.WhenAll(Enumerable.Range(0, 12).Select(i => (i % 2 == 0 ? Wire : other).NewTrader()));
        AssertWinners(2, "LEASE_LIMIT_REACHED", await Task.WhenAll(consumers.Select(consumer => consumer.Lease(capability, 5))));
    }

    [SkippableFact]
    public async Task Parallel_invocations_keep_to_the_limit_and_each_is_taken_once()
    {
        var (capability, lease, _) = await ActiveLease(5);
        AssertWinners(5, "LEASE_LIMIT_REACHED", await Race(Buyer, 16, (consumer, _) => consumer.Invoke(lease)));
        var taken = (await Race(Seller, 12, (provider, _) => provider.Take(capability).Ok()))
            .Select(reply => reply["invocation.id"])
            .OfType<string>()
            .ToList();
        Assert.Equal((5, 5), (taken.Count, taken.Distinct().Count()));
    }

    [SkippableFact]
    public async Task Traders_who_pay_each_other_at_once_all_succeed_and_miss_no_notice()
    {
        var other = await OtherServer();
        Trader[] traders = [Seller, Buyer with { Wire = other }, Stranger, Arbiter with { Wire = other }];
        var listings = await Task.WhenAll(traders.Select(trader => trader.Sell(1)));
        var following = Task.Run(async () =>
        {
            List<string> orders = [];
            for (long after = 0; orders.Count < 30; )
            {
                var inbox = await Seller.Read("my/inbox", new { after, waitSeconds = 60 }).Ok();
                Assert.NotEqual(after, after = inbox.Number("cursor"));
                orders.AddRange(inbox.Each("notices", "orderId"));
            }

            return orders;
        });
        await Task.WhenAll(
            from buyer in Enumerable.Range(0, 4)
            from seller in Enumerable.Range(0, 4)
            from round in Enumerable.Range(0, buyer == seller ? 0 : 10)
            select traders[buyer].Buy(listings[seller])
        );

        var sold = (await Seller.Read("my/orders", new { role = "seller", limit = 100 }).Ok()).Each("orders", "id");
        Assert.Equal(sold.Order(), (await following).Order());
    }

    private static void AssertWinners(int winners, string refusal, Reply[] replies)
    {
        Assert.Equal(winners, replies.Count(reply => reply.Succeeded));
        Assert.All(replies.Where(reply => !reply.Succeeded), reply => Assert.Equal(refusal, reply.Code));
    }

    /// <summary>Makes the calls at once, through two servers where the engine allows.</summary>
    private async Task<Reply[]> Race(Trader trader, int calls, Func<Trader, int, Task<Reply>> call)
    {
        var elsewhere = trader with { Wire = await OtherServer() };
        return await Task.WhenAll(Enumerable.Range(0, calls).Select(i => call(i % 2 == 0 ? trader : elsewhere, i)));
    }

    public sealed class OnSqlite() : RaceTests(Engine.Sqlite);

    public sealed class OnPostgres() : RaceTests(Engine.Postgres);
}
