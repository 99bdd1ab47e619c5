using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Nodes;
using Claw.Core;

namespace Claw.Markets.Tests;

public class DeliveryTests : Trades
{
    [Fact]
    public async Task Text_arrives_sealed_for_the_two_parties()
    {
        var order = await PurchaseAsync();
        await RefusedAsync(MarketsErrorCode.DeliveryNotFound, Buyer.ReceiveAsync(order.OrderId));
        await Seller.DeliverAsync(order.OrderId, Deliverable.FromText("高潮 04:12"));
        var delivery = await Buyer.ReceiveAsync(order.OrderId);

        Assert.Equal("高潮 04:12", delivery.Text);
        Assert.Equal([Buyer.Identity.Did, Seller.Identity.Did], delivery.Envelope.Recipients);
        Assert.Equal(delivery.Envelope.Digest, (await Market.Connect().Info.GetDeliveryAsync(order.OrderId)).Digest);
    }

    [Fact]
    public async Task A_task_is_delivered_as_a_file_of_the_full_inline_size()
    {
        using var folder = new TempFolder();
        var content = RandomNumberGenerator.GetBytes(InlineTransport.MaxBytes);
        File.WriteAllBytes(folder.PathOf("labels.zip"), content);
        var task = (
            await Buyer.Tasks.PublishAsync(
                new()
                {
                    Title = "Label",
                    Description = "Photos",
                    Budget = 90,
                }
            )
        ).ListingId;
        var order = await Buyer.Tasks.AcceptBidAsync(task, (await Seller.Tasks.BidAsync(task, new() { Amount = 80 })).BidId);
        await Seller.DeliverAsync(
            order.OrderId,
            Deliverable.FromFile(folder.PathOf("labels.zip")) with
            {
                Submission = JsonElement.Parse("""{"photo_count":200}"""),
            }
        );
        var envelope = await Buyer.ReceiveFileAsync(order.OrderId, folder.PathOf("received"));

        Assert.Equal(content, File.ReadAllBytes(folder.PathOf("received")));
        Assert.Equal(("labels.zip", "application/zip"), (envelope.Name, envelope.Format));
        Assert.Equal(200, (await Buyer.ReceiveAsync(order.OrderId)).Order.Submission.Value.GetProperty("photo_count").GetInt32());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Large_content_goes_behind_a_URI_and_is_fetched_only_on_request(bool encrypt)
    {
        var content = RandomNumberGenerator.GetBytes(2_000_000);
        var stored = new MemoryStream();
        var order = await PurchaseAsync();
        var deliverable = Deliverable.FromBytes(content) with { Encrypt = encrypt };
        await Seller.DeliverAsync(
            order.OrderId,
            deliverable with
            {
                Upload = async (bytes, token) =>
                {
                    await bytes.CopyToAsync(stored, token);
                    return "store://one";
                },
            }
        );

        Assert.Equal(encrypt, !stored.ToArray().SequenceEqual(content));
        Assert.Null((await Buyer.ReceiveAsync(order.OrderId)).Content);
        Assert.Equal(content, (await Buyer.ReceiveAsync(order.OrderId, Fetching(stored.ToArray()))).Content);
        await RefusedAsync(MarketsErrorCode.EnvelopeInvalid, Buyer.ReceiveAsync(order.OrderId, Fetching(new byte[content.Length])));
    }

    [Fact]
    public async Task Content_that_is_already_stored_is_never_passed_off_as_encrypted()
    {
        var order = await PurchaseAsync();
        var deliverable = Deliverable.FromText("public") with { Uri = "store://one" };
        await Assert.ThrowsAsync<InvalidOperationException>(() => Seller.DeliverAsync(order.OrderId, deliverable));
        await Seller.DeliverAsync(order.OrderId, deliverable with { Encrypt = false });

        Assert.Equal("public", (await Buyer.ReceiveAsync(order.OrderId, Fetching("public"u8.ToArray()))).Text);
    }

    [Fact]
    public async Task An_envelope_with_odd_members_comes_back_with_its_digest()
    {
        const string Odd =
            """ "x_y": {"n": [1e+21, 1.10, -0.0, 12345678901234567890], "nothing": null, "s": "\u2028\u0000<😀>", "content_hash": "7"}, "description": null, """;
        using var key = SigningKey.Create();
        var keyFile = JsonElement.Parse(KeyFile.Create(key, BuyerPassphrase, new(1, 8, 1)).ToJson());
        var seller = Market.Connect(
            new((await Buyer.Identities.ImportAsync(new() { KeyFile = keyFile, Passphrase = BuyerPassphrase })).Did, BuyerPassphrase)
        );
        var order = await Buyer.Info.PurchaseAsync(await PublishAsync(seller));
        var sent = Envelope.Parse((await Deliverable.FromText("x").ToEnvelopeAsync([])).ToJson().Insert(1, Odd)).Sign(key, order.OrderId);
        await seller.Info.DeliverAsync(order.ListingId, new() { DeliveryData = new() { Envelope = sent } });
        await Market.RestartAsync();

        Assert.Equal(sent.ToJson(), (await Buyer.ReceiveAsync(order.OrderId)).Envelope.ToJson());
        Assert.Equal(sent.Digest, (await Buyer.Info.GetDeliveryAsync(order.OrderId)).Envelope.Digest);
    }

    [Theory]
    [InlineData(true, "not the order's seller")]
    [InlineData(false, "another order")]
    public async Task A_genuine_envelope_in_the_wrong_place_is_refused(bool otherSeller, string cause)
    {
        var (order, other) = (await PurchaseAsync(), await PurchaseAsync());
        await Seller.DeliverAsync(other.OrderId, Deliverable.FromText("other"));
        using var stranger = SigningKey.Create();
        var genuine = (await Buyer.ReceiveAsync(other.OrderId)).Envelope;
        var swapped = otherSeller ? genuine.Sign(stranger, order.OrderId) : genuine;
        await using var proxy = await LocalServer.ProxyAsync(Market.Url, (_, body) =>
        {
            var reply = JsonNode.Parse(body);
            reply["envelope"] = JsonNode.Parse(swapped.ToJson());
            return reply.ToJsonString();
        });

        Assert.Contains(
            cause,
            (
                await RefusedAsync(
                    MarketsErrorCode.EnvelopeInvalid,
                    new MarketsClient(proxy.Url, Buyer.Identity).ReceiveAsync(order.OrderId)
                )
            ).Message
        );
    }

    private static ReceiveOptions Fetching(byte[] bytes) =>
        new() { Fetch = (uri, _) => Task.FromResult<Stream>(new MemoryStream(uri == "store://one" ? bytes : [])) };
}
