using System.Security.Cryptography;
using System.Text.Json;
using Claw.Core;

namespace Claw.Markets.Server.Tests.Rules;

public abstract class DeliveryTests(Engine engine) : MarketTest(engine)
{
    [SkippableFact]
    public async Task A_partial_envelope_is_completed_and_signed_for_the_order()
    {
        var (listing, order) = await PaidOrder();
        await Wire.Get($"info/orders/{order}/delivery").Refused(404, "DELIVERY_NOT_FOUND");
        await Seller.Deliver(listing).Ok();
        var delivery = await Wire.Get($"info/orders/{order}/delivery").Ok();
        var envelope = Envelope.Parse(delivery["envelope"]);
        envelope.Verify().ThrowIfInvalid();
        Assert.Equal((Seller.Did, order, delivery["digest"]), (envelope.Producer.ToString(), envelope.ContextId, envelope.Digest));
    }

    [SkippableFact]
    public async Task A_signed_envelope_must_verify_come_from_the_caller_and_name_the_order()
    {
        using var key = SigningKey.Create();
        using var otherKey = SigningKey.Create();
        var producer = await Import(key);
        var listing = await producer.Sell();
        var order = await Buyer.Buy(listing);
        var partial = Trader.Envelope();
        partial["x_unknown"] = new System.Text.Json.Nodes.JsonObject { ["snake_name"] = null, ["tiny"] = 1e-7 };
        var unsigned = Envelope.Parse(partial.ToJsonString());
        var signed = unsigned.Sign(key, order);

        await producer.Deliver(listing, order, unsigned.Sign(otherKey, order).Json).Refused(422, "ENVELOPE_INVALID");
        await producer.Deliver(listing, order, unsigned.Sign(key, "another order").Json).Refused(422, "ENVELOPE_INVALID");
        await producer
            .Deliver(listing, order, JsonElement.Parse(signed.ToJson().Replace("tides", "waves")))
            .Refused(422, "ENVELOPE_INVALID");
        await producer.Deliver(listing, order, signed.Json).Ok();

        var delivery = await Wire.Get($"info/orders/{order}/delivery").Ok();
        Assert.Equal((signed.Digest, signed.Digest), (delivery["digest"], Envelope.Parse(delivery["envelope"]).Digest));
    }

    [SkippableFact]
    public async Task Inline_content_must_match_its_hash_and_size()
    {
        var (listing, order) = await PaidOrder();
        var (wrongHash, wrongSize) = (Trader.Envelope(), Trader.Envelope());
        (wrongHash["contentHash"], wrongSize["size"]) = (new string('a', 64), 1);
        foreach (var envelope in new object[] { wrongHash, wrongSize, new { name = "nothing else" } })
        {
            await Seller.Deliver(listing, order, envelope).Refused(422, "ENVELOPE_INVALID");
        }

        Assert.Equal("paid", await Buyer.StatusOf(order));
    }

    [SkippableFact]
    public async Task A_full_inline_delivery_fits_and_one_byte_more_does_not()
    {
        var (listing, order) = await PaidOrder();
        var content = RandomNumberGenerator.GetBytes(750 * 1024);
        await Seller.Deliver(listing, order, Trader.Envelope([.. content, 0])).Refused(422, "ENVELOPE_INVALID");
        await Seller.Deliver(listing, order, Trader.Envelope(content)).Ok();
        Assert.Equal(Convert.ToBase64String(content), await Wire.Get($"info/orders/{order}/delivery").Get("envelope.transport.data"));
    }

    [SkippableFact]
    public async Task Only_a_recipient_gets_the_content_key()
    {
        var buyer = Market.Connect(new(Buyer.Did, Buyer.Passphrase));
        var (listing, order) = await PaidOrder();
        await Seller
            .Deliver(listing, order, (await Deliverable.FromText("06:12", "tides").ToEnvelopeAsync([Did.Parse(Buyer.Did)])).Json)
            .Ok();
        Assert.Equal("06:12", (await buyer.ReceiveAsync(order)).Text);
        await Stranger.Read($"my/orders/{order}/content-key").Refused(403, "FORBIDDEN");
        await Seller.Read($"my/orders/{order}/content-key").Refused(422, "ENVELOPE_INVALID");
    }

    public sealed class OnSqlite() : DeliveryTests(Engine.Sqlite);

    public sealed class OnPostgres() : DeliveryTests(Engine.Postgres);
}
