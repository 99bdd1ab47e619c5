using Claw.Core;
using static Claw.Markets.Server.Tests.Harness.Shipment;

namespace Claw.Markets.Server.Tests.Rules;

public abstract class ContentTests(Engine engine) : MarketTest(engine)
{
    private string[] Blobs =>
        Directory.Exists(Options.ContentStore)
            ? [.. Directory.GetFiles(Options.ContentStore, "*", SearchOption.AllDirectories).Where(path => path.Contains("upl_"))]
            : [];

    [SkippableFact]
    public async Task Large_content_is_stored_encrypted_and_only_the_orders_readers_get_it()
    {
        var sale = await (await PayAsync(Market.Url)).DeliverAsync();
        await sale.AssertArrivesAsync((await OtherServer()).Url);

        Assert.Equal(3, Blobs.Length);
        Assert.All(Blobs, blob => Assert.Equal(-1, sale.Content.AsSpan().IndexOf(File.ReadAllBytes(blob).AsSpan(0, 64))));
        Assert.Equal(sale.Content.Length, (await Market.AuditAsync()).ContentBytes);
        var id = await UploadOf(sale);
        await Stranger.Read($"my/uploads/{id}").Refused(403, "FORBIDDEN");
        await RefusedAsync(MarketsErrorCode.ContentNotFound, sale.Buyer.Content.GetPartAsync(id, 0, new() { ClawTicket = "guess" }));

        var dispute = (await sale.Buyer.Disputes.OpenAsync(new() { OrderId = sale.Order, Reason = "Wrong coast" })).DisputeId;
        await Assert.ThrowsAsync<MarketsException>(() => Market.Arbiter.ReceiveAsync(sale.Order));
        await sale.Buyer.Disputes.ShareDeliveryAsync(dispute, await sale.Buyer.SealKeyForArbitersAsync(dispute));
        await (sale with { Buyer = Market.Arbiter }).AssertArrivesAsync();
    }

    [SkippableFact]
    public async Task Only_the_seller_stores_and_a_part_must_be_what_it_says()
    {
        var sale = await PayAsync(Market.Url);
        await RefusedAsync(MarketsErrorCode.Forbidden, (sale with { Seller = sale.Buyer }).BeginAsync());
        var upload = await sale.BeginAsync();

        await RefusedAsync(MarketsErrorCode.ContentNotFound, sale.PutAsync(upload with { Ticket = "guess" }, 0));
        await RefusedAsync(MarketsErrorCode.EnvelopeInvalid, sale.PutAsync(upload, 0, hash: ContentHasher.Hash([1])));
        await RefusedAsync(MarketsErrorCode.EnvelopeInvalid, sale.PutAsync(upload, 0, new byte[10]));
        await RefusedAsync(MarketsErrorCode.EnvelopeInvalid, sale.PutAsync(upload, 2, new byte[PartBytes]));
        await RefusedAsync(MarketsErrorCode.InvalidRequest, sale.PutAsync(upload, 3, new byte[10]));
        Assert.Empty(Blobs);

        await sale.PutAsync(upload, 1);
        await RefusedAsync(MarketsErrorCode.ContentChanged, sale.PutAsync(upload, 1, new byte[PartBytes]));
        Assert.Equal([1], (await sale.BeginAsync()).Stored.Select(part => part.Position));
        await RefusedAsync(
            MarketsErrorCode.ContentNotFound,
            sale.Seller.Content.GetPartAsync(upload.Id, 1, new() { ClawTicket = upload.Ticket })
        );
    }

    [SkippableFact]
    public async Task A_delivery_is_accepted_only_when_every_part_is_stored()
    {
        var sale = await PayAsync(Market.Url);
        var upload = await sale.BeginAsync();
        using var key = ContentKey.Create();
        var writer = new CompositeWriter(key, []);
        List<Envelope> parts = [.. sale.Content.Chunk(PartBytes).Select(part => writer.SealPart(part, upload.Uri))];
        await Task.WhenAll(sale.PutAsync(upload, 0), sale.PutAsync(upload, 1));

        await RefusedAsync(MarketsErrorCode.EnvelopeInvalid, Describe(parts));
        Assert.Contains("2 of the upload's 3", await RefusedAsync(MarketsErrorCode.EnvelopeInvalid, Deliver(await Describe(parts[..2]))));
        await sale.PutAsync(upload, 2);
        var signed = await Describe(parts);
        await RefusedAsync(MarketsErrorCode.EnvelopeInvalid, Deliver([.. signed.Reverse()]));
        await Deliver(signed);

        await sale.AssertArrivesAsync();
        await RefusedAsync(MarketsErrorCode.ContentNotFound, sale.PutAsync(upload, 2));
        await RefusedAsync(MarketsErrorCode.OrderInvalidState, sale.BeginAsync());

        async Task<IReadOnlyList<Envelope>> Describe(List<Envelope> given) =>
            (await sale.Seller.Content.DescribePartsAsync(upload.Id, new() { First = 0, Envelopes = given })).Envelopes;

        Task Deliver(IReadOnlyList<Envelope> named) =>
            sale.Seller.Info.DeliverAsync(
                sale.Listing,
                new() { DeliveryData = new() { Envelope = writer.Bundle(new() { Name = "all" }, named, upload.Uri) } }
            );
    }

    [SkippableTheory]
    [InlineData(100)]
    [InlineData(3_000_000)]
    public async Task Only_the_promised_content_is_delivered(int size)
    {
        var sale = await PayAsync(Market.Url, size, promised: true);
        await RefusedAsync(MarketsErrorCode.EnvelopeInvalid, (sale with { Content = new byte[size] }).DeliverAsync());
        await RefusedAsync(MarketsErrorCode.EnvelopeInvalid, (sale with { Content = new byte[size + 1] }).DeliverAsync());
        var other = await Deliverable.FromText("something else").ToEnvelopeAsync([]);
        await RefusedAsync(
            MarketsErrorCode.EnvelopeInvalid,
            sale.Seller.Info.DeliverAsync(sale.Listing, new() { DeliveryData = new() { Envelope = other } })
        );

        await (await sale.DeliverAsync()).AssertArrivesAsync();
    }

    [SkippableFact]
    public async Task A_buyer_finds_out_when_the_parts_are_not_the_whole_that_was_signed()
    {
        var honest = await PayAsync(Market.Url, 1_000_000, promised: true);
        var sale = honest with { Content = new byte[1_000_000] };
        var upload = await sale.BeginAsync();
        await sale.PutAsync(upload, 0);
        using var key = ContentKey.Create();
        var writer = new CompositeWriter(key, []);
        var parts = await sale.Seller.Content.DescribePartsAsync(
            upload.Id,
            new() { First = 0, Envelopes = [writer.SealPart(sale.Content, upload.Uri)] }
        );
        var lie = writer.Bundle(new() { Name = "all" }, parts.Envelopes, upload.Uri, ContentHasher.Hash(honest.Content));
        await sale.Seller.Info.DeliverAsync(sale.Listing, new() { DeliveryData = new() { Envelope = lie } });

        using var folder = new TempFolder();
        await RefusedAsync(MarketsErrorCode.EnvelopeInvalid, sale.Buyer.ReceiveAsync(sale.Order));
        await RefusedAsync(MarketsErrorCode.EnvelopeInvalid, sale.Buyer.ReceiveFileAsync(sale.Order, folder.PathOf("out")));
        Assert.Empty(Directory.GetFiles(folder.Path));
    }

    [SkippableFact]
    public async Task Size_and_quota_are_checked_before_a_promise_a_payment_and_an_upload()
    {
        (Options.MaxContentBytes, Options.ContentQuotaBytes) = (4_000_000, 5_000_000);
        await Market.RestartAsync();
        var first = await PayAsync(Market.Url, 3_000_000, promised: true);
        var second = await PayAsync(Market.Url, 3_000_000, seller: first.Seller);
        Assert.Contains("at most 4000000", await TooLarge(first.Seller.Info.PublishAsync(Offer(new byte[4_000_001]))));
        await first.DeliverAsync();

        Assert.Contains("2000000 left", await TooLarge(first.Seller.Info.PublishAsync(Offer(first.Content))));
        await TooLarge(second.Buyer.Info.PurchaseAsync(first.Listing));
        await TooLarge(second.DeliverAsync());
        Assert.Equal(2, Blobs.Length);

        static Task<string> TooLarge(Task call) => RefusedAsync(MarketsErrorCode.ContentTooLarge, call);
    }

    [SkippableFact]
    public async Task An_abandoned_upload_is_removed_after_a_day()
    {
        var sale = await PayAsync(Market.Url);
        var upload = await sale.BeginAsync();
        await sale.PutAsync(upload, 0);
        await Pass(TimeSpan.FromHours(23));
        Assert.Single(Blobs);

        await Pass(TimeSpan.FromHours(1));
        Assert.Empty(Blobs);
        await RefusedAsync(MarketsErrorCode.ContentNotFound, sale.PutAsync(upload, 1));
    }

    [SkippableFact]
    public async Task Content_stays_while_its_order_holds_money_and_for_the_stated_time_after()
    {
        Options.ContentRetention = TimeSpan.FromHours(2);
        await Market.RestartAsync();
        var sale = await (await PayAsync(Market.Url, 1_000_000)).DeliverAsync();
        var dispute = await sale.Buyer.Disputes.OpenAsync(new() { OrderId = sale.Order, Reason = "Wrong coast" });
        await Pass(TimeSpan.FromDays(1));
        await Pass(TimeSpan.FromDays(1));
        await sale.AssertArrivesAsync();

        await sale.Buyer.Disputes.ConcedeAsync(dispute.DisputeId);
        await Pass(TimeSpan.FromHours(1));
        await Pass(TimeSpan.FromMinutes(119));
        await sale.AssertArrivesAsync();

        await Pass(TimeSpan.FromMinutes(1));
        Assert.Empty(Blobs);
        await RefusedAsync(MarketsErrorCode.ContentNotFound, sale.Buyer.ReceiveAsync(sale.Order));
    }

    [SkippableFact]
    public async Task A_changed_or_lost_part_fails_the_audit_and_never_reaches_the_buyer()
    {
        SkipsAudit = true;
        var sale = await (await PayAsync(Market.Url, 1_000_000)).DeliverAsync();
        await File.WriteAllBytesAsync(Blobs[0], new byte[1_000_000]);
        Assert.Contains("does not match its hash", (await Market.AuditAsync()).Fault);
        await RefusedAsync(MarketsErrorCode.EnvelopeInvalid, sale.Buyer.ReceiveAsync(sale.Order));

        File.Delete(Blobs[0]);
        Assert.Contains("is missing", (await Market.AuditAsync()).Fault);
        Assert.Contains("do not confirm", await RefusedAsync(MarketsErrorCode.ContentNotFound, sale.Buyer.ReceiveAsync(sale.Order)));
    }

    [SkippableFact]
    public async Task A_listing_shows_whether_a_program_serves_it()
    {
        var capability = await Seller.OfferCapability();
        Assert.Null(await Present());
        await Seller.Take(capability).Ok();
        Assert.Equal("true", await Present());
        Assert.Equal(["true"], (await Wire.Get("search").Ok()).Each("listings", "present"));

        await Pass(TimeSpan.FromSeconds(31));
        await Stranger.Read("my/todo", new { serving = capability }).Refused(403, "FORBIDDEN");
        Assert.Equal("false", await Present());

        Task<string> Present() => Wire.Get($"capabilities/{capability}").Get("present");
    }

    protected override void Configure(MarketOptions options) => options.ContentStore = Path.Combine(options.DataFolder, "store");

    private static async Task<string> UploadOf(Shipment sale) =>
        ((ExternalTransport)(await sale.Buyer.Orders.GetAsync(sale.Order)).Envelope.Transport).Uri.Split(':')[1];

    public sealed class OnSqlite() : ContentTests(Engine.Sqlite);

    public sealed class OnPostgres() : ContentTests(Engine.Postgres);
}
