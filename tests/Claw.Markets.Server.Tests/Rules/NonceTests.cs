namespace Claw.Markets.Server.Tests.Rules;

public abstract class NonceTests(Engine engine) : MarketTest(engine)
{
    [SkippableFact]
    public async Task A_repeat_gives_the_first_reply_and_does_nothing_also_after_a_restart()
    {
        var listing = await Seller.Sell();
        var (path, body) = ($"info/{listing}/actions/purchase", Buyer.Sign());
        var first = await Wire.Post(path, body).Ok();
        await Seller.Write($"info/{listing}/actions/remove").Ok();
        await Market.RestartAsync();
        var again = await Wire.Post(path, body);
        Assert.Equal((201, first.Text), (again.Status, again.Text));
        await AssertFunds((-50, 50), 0);
    }

    [SkippableFact]
    public async Task A_repeated_delivery_is_answered_though_no_order_is_waiting_for_one()
    {
        var (listing, _) = await PaidOrder();
        var (path, body) = ($"info/{listing}/actions/deliver", Seller.Sign(new { deliveryData = new { envelope = Trader.Envelope() } }));
        Assert.Equal((await Wire.Post(path, body).Ok()).Text, (await Wire.Post(path, body)).Text);
    }

    [SkippableFact]
    public async Task The_same_request_in_another_spelling_is_a_repeat()
    {
        var first = await Seller
            .Write(
                "capabilities",
                new
                {
                    title = "T",
                    description = "D",
                    pricePerInvocation = 2,
                },
                nonce: 7
            )
            .Ok();
        var again = await Seller.Write(
            "capabilities",
            new
            {
                price_per_invocation = "2",
                unknown = true,
                description = "D",
                title = "T",
            },
            nonce: 7
        );
        Assert.Equal(first.Text, again.Text);
    }

    [SkippableFact]
    public async Task Another_body_path_or_operation_cannot_use_the_nonce()
    {
        var (first, second) = (await Seller.Sell(), await Seller.Sell());
        await Buyer.Write($"info/{first}/actions/purchase", nonce: 5).Ok();
        await Buyer.Write($"info/{first}/actions/purchase", new { maxAmount = 99 }, nonce: 5).Refused(409, "NONCE_REUSED");
        await Buyer.Write($"info/{second}/actions/purchase", nonce: 5).Refused(409, "NONCE_REUSED");
        await Buyer.Write($"info/{first}/subscriptions", nonce: 5).Refused(409, "NONCE_REUSED");
        await Stranger.Write($"info/{first}/actions/purchase", nonce: 5).Ok();
    }

    [SkippableFact]
    public async Task Nonces_come_in_any_order_and_a_refusal_uses_none()
    {
        var purchase = $"info/{await Seller.Sell()}/actions/purchase";
        await Buyer.Write(purchase, new { maxAmount = 1 }, nonce: 900).Refused(409, "AMOUNT_ABOVE_LIMIT");
        Assert.Equal("0", await Wire.Get($"/api/v1/nonce/{Buyer.Did}").Get("nonce"));
        await Buyer.Write(purchase, nonce: 900).Ok();
        await Buyer.Write(purchase, nonce: 3).Ok();
        await Buyer.Write(purchase, nonce: 0).Invalid("/nonce");
        Assert.Equal("900", await Wire.Get($"/api/v1/nonce/{Buyer.Did}").Get("nonce"));
    }

    public sealed class OnSqlite() : NonceTests(Engine.Sqlite);

    public sealed class OnPostgres() : NonceTests(Engine.Postgres);
}
