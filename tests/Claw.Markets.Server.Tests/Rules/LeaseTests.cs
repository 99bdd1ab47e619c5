namespace Claw.Markets.Server.Tests.Rules;

public abstract class LeaseTests(Engine engine) : MarketTest(engine)
{
    [SkippableFact]
    public async Task Only_completed_invocations_are_paid_when_the_lease_ends()
    {
        var (_, lease, order) = await ActiveLease(10);
        await AssertFunds((-20, 20), 0);
        await Seller.Answer(await Buyer.Invoke(lease).Get("invocationId")).Ok();
        await Seller
            .Write($"capabilities/invocations/{await Buyer.Invoke(lease).Get("invocationId")}/actions/fail", new { reason = "Not English" })
            .Ok();
        var pending = await Buyer.Invoke(lease).Get("invocationId");
        await Seller.OnLease(lease, "terminate").Ok();

        await Seller.Answer(pending).Refused(409, "INVOCATION_INVALID_STATE");
        var detail = await Wire.Get($"capabilities/leases/{lease}").Ok();
        Assert.Equal(["cancelled", "failed", "completed"], detail.Each("usage", "status"));
        Assert.Equal(["0", "0", "2"], detail.Each("usage", "cost"));
        Assert.Equal("""{"total":3,"completed":1,"pending":0,"remaining":0,"spent":2}""", detail.At("stats").ToJsonString());
        Assert.Equal("settled", await Buyer.StatusOf(order));
        Assert.Equal([lease], (await Seller.Read("my/leases", new { status = "terminated" }).Ok()).Each("leases", "id"));
        await AssertFunds((-2, 0), 2);
    }

    [SkippableFact]
    public async Task Invoke_waits_for_a_polling_provider_and_a_repeat_gives_the_same_answer()
    {
        var (capability, lease, _) = await ActiveLease();
        var consumer = Buyer with { Wire = await OtherServer() };
        var taking = Seller.Take(capability, waitSeconds: 60);
        await UntilPolling();
        var (path, body) = (
            $"capabilities/leases/{lease}/actions/invoke",
            consumer.Sign(new { input = new { snake_name = 1 }, waitSeconds = 60 })
        );
        var invoking = consumer.Wire.Post(path, body);

        var taken = await taking.WaitAsync(TimeSpan.FromSeconds(45)).Ok();
        Assert.Equal("1", taken["invocation.input.snake_name"]);
        await Seller.Answer(taken["invocation.id"]).Ok();
        var reply = await invoking.WaitAsync(TimeSpan.FromSeconds(45)).Ok();
        Assert.Equal(("completed", "the"), (reply["status"], reply["output.text"]));
        Assert.Equal(reply.Text, (await Wire.Post(path, body)).Text);
    }

    [SkippableFact]
    public async Task Invoke_is_pending_at_once_without_a_provider_and_stays_so_when_repeated()
    {
        var (_, lease, _) = await ActiveLease();
        var (path, body) = ($"capabilities/leases/{lease}/actions/invoke", Buyer.Sign(new { input = new { }, waitSeconds = 60 }));
        var first = await Wire.Post(path, body).WaitAsync(TimeSpan.FromSeconds(45)).Ok();
        Assert.Equal("pending", first["status"]);

        var reading = Buyer.Read($"my/invocations/{first["invocationId"]}", new { waitSeconds = 60 });
        await UntilPolling();
        await Seller.Answer(first["invocationId"]).Ok();
        Assert.Equal("the", await reading.Get("output.text"));
        Assert.Equal(first.Text, (await Wire.Post(path, body)).Text);
        await Stranger.Read($"my/invocations/{first["invocationId"]}").Refused(403, "FORBIDDEN");
    }

    [SkippableFact]
    public async Task An_unanswered_invocation_is_handed_out_again_and_charged_once()
    {
        var (capability, lease, _) = await ActiveLease();
        var invocation = await Buyer.Invoke(lease).Get("invocationId");
        await Buyer.Take(capability).Refused(403, "FORBIDDEN");
        Assert.Equal(invocation, await Seller.Take(capability).Get("invocation.id"));
        Assert.Null(await Seller.Take(capability).Get("invocation"));

        await Market.RestartAsync();
        await Pass(TimeSpan.FromSeconds(30));
        Assert.Equal("2", await Seller.Take(capability).Get("invocation.attempts"));
        await Buyer.Answer(invocation).Refused(403, "FORBIDDEN");
        await Seller.Answer(invocation).Ok();
        await Seller.Answer(invocation).Refused(409, "INVOCATION_INVALID_STATE");
        await Buyer.OnLease(lease, "terminate").Ok();
        await AssertFunds((-2, 0), 2);
    }

    [SkippableFact]
    public async Task Whoever_pauses_resumes()
    {
        var (_, lease, order) = await ActiveLease();
        await Stranger.OnLease(lease, "pause").Refused(403, "FORBIDDEN");
        await Seller.Invoke(lease).Refused(403, "FORBIDDEN");
        await Seller.OnLease(lease, "pause").Ok();
        await Buyer.Invoke(lease).Refused(409, "LEASE_INVALID_STATE");
        await Buyer.OnLease(lease, "resume").Refused(403, "FORBIDDEN");
        await Seller.OnLease(lease, "resume").Ok();
        await Seller.OnLease(lease, "resume").Refused(409, "LEASE_INVALID_STATE");
        await Seller.Write($"orders/{order}/actions/cancel").Refused(409, "ORDER_INVALID_STATE");
        Assert.Equal(["lease paused", "lease active"], await Buyer.Notices());
    }

    [SkippableFact]
    public async Task A_lease_whose_amount_would_overflow_is_invalid()
    {
        var capability = await Seller.OfferCapability(1L << 32);
        await Buyer.Lease(capability, 1L << 32).Invalid("/maxInvocations");
        await Seller.Lease(capability, 1).Refused(403, "FORBIDDEN");
    }

    public sealed class OnSqlite() : LeaseTests(Engine.Sqlite);

    public sealed class OnPostgres() : LeaseTests(Engine.Postgres);
}
