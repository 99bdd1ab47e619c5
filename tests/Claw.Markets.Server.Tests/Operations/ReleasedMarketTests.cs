using System.IO.Compression;
using System.Text.Json.Nodes;
using Claw.Core;
using Microsoft.Extensions.Time.Testing;

namespace Claw.Markets.Server.Tests.Operations;

/// <summary>Opens the markets that each release left in mid-trade.</summary>
public abstract class ReleasedMarketTests(Engine engine) : IAsyncLifetime, IDisposable
{
    private readonly TempFolder _folder = new();
    private JsonNode _facts;
    private FakeTimeProvider _clock;
    private MarketOptions _options;
    private MarketServer _server;
    private Wire _wire;

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync() => await (_server?.DisposeAsync() ?? default);

    public void Dispose()
    {
        _folder.Dispose();
        GC.SuppressFinalize(this);
    }

    [SkippableTheory]
    [MemberData(nameof(Release.Versions), MemberType = typeof(Release))]
    public async Task Every_record_reads_back_and_every_old_nonce_gets_its_first_reply(string version)
    {
        await OpenAsync(new(version));

        foreach (var call in _facts["calls"].AsArray())
        {
            var path = (string)call["path"];
            var reply = await (call["body"] is { } body ? _wire.Post(path, body) : _wire.Get(path)).Ok();
            JsonAssert.Has(call["reply"], reply.Json, path);
        }

        await Known("seller")
            .Write(
                "info",
                new
                {
                    title = "Other",
                    description = "",
                    price = 1,
                },
                nonce: 1
            )
            .Refused(409, "NONCE_REUSED");
        Assert.Null((await MarketAdministration.AuditAsync(_options)).Fault);
    }

    [SkippableTheory]
    [MemberData(nameof(Release.Versions), MemberType = typeof(Release))]
    public async Task The_parties_finish_the_open_trades(string version)
    {
        await OpenAsync(new(version));
        var (seller, buyer, arbiter) = (Connect("seller"), Connect("buyer"), Connect("arbiter"));
        Assert.Equal("High water 06:12", (await buyer.ReceiveAsync((string)_facts["encryptedOrder"])).Text);

        var bid = await seller.Tasks.ListMyBidsAllAsync(new() { Status = BidStatus.Open }).SingleAsync();
        await buyer.Tasks.AcceptBidAsync(bid.ListingId, bid.Id);
        foreach (var order in (await buyer.Orders.ListAllAsync().ToListAsync()).Where(order => order.Held > 0))
        {
            await FinishAsync(order, seller, buyer, arbiter);
        }

        // Information: 3 × 51 and 3 × 25 from splits. Tasks: 320, 400 and 450. Two invocations at 2.
        await AssertSettledAsync(sellerEarned: 153 + 75 + 1170 + 4);
    }

    [SkippableTheory]
    [MemberData(nameof(Release.Versions), MemberType = typeof(Release))]
    public async Task The_timers_finish_the_open_trades(string version)
    {
        await OpenAsync(new(version));

        _clock.SetUtcNow(new(2099, 1, 2, 0, 0, 0, TimeSpan.Zero));
        await _server.Market.Timers.RunAsync(default);

        // What was delivered is paid, or split if disputed: 2 × 51, 2 × 25, a task of 450 and one invocation.
        await AssertSettledAsync(sellerEarned: 102 + 50 + 450 + 2);
        Assert.Equal("0", await _wire.Get("search?type=task").Get("total"));
    }

    [SkippableTheory]
    [MemberData(nameof(Release.Versions), MemberType = typeof(Release))]
    public async Task It_can_be_audited_before_it_is_served_and_a_year_on_the_shelf_ends_no_trade(string version)
    {
        await UnpackAsync(new(version));
        var before = await MarketAdministration.AuditAsync(_options);

        _clock.Advance(TimeSpan.FromDays(365));
        await ServeAsync();
        await _server.Market.Timers.RunAsync(default);

        Assert.Null(before.Fault);
        Assert.Equal(before, await MarketAdministration.AuditAsync(_options));
    }

    [SkippableTheory]
    [MemberData(nameof(Release.Versions), MemberType = typeof(Release))]
    public async Task Old_trades_are_in_the_traders_records(string version)
    {
        await OpenAsync(new(version));

        // One order was reviewed with a 4, and one cancelled. A split and an unused lease count for nobody.
        Assert.Equal(["1/1/0 0/0/0 1 4", "0/0/0 1/1/0 1"], [await Known("seller").Record(), await Known("buyer").Record()]);
    }

    private static async Task FinishAsync(Order order, MarketsClient seller, MarketsClient buyer, MarketsClient arbiter)
    {
        if (order.DisputeId is not null)
        {
            await arbiter.Disputes.ResolveAsync(order.DisputeId, new() { Outcome = DisputeOutcome.Split, Reason = "Half" });
            return;
        }

        if (order.LeaseId is not null)
        {
            var usage = (await buyer.Capabilities.GetLeaseDetailAsync(order.LeaseId)).Usage;
            foreach (var pending in usage.Where(use => use.Status == InvocationStatus.Pending))
            {
                var taken = await seller.Capabilities.TakeInvocationAsync(order.ListingId);
                Assert.Equal(pending.InvocationId, taken.Invocation.Id);
                await seller.Capabilities.AnswerInvocationAsync(pending.InvocationId, new() { Output = taken.Invocation.Input });
            }

            await buyer.Capabilities.TerminateLeaseAsync(order.LeaseId);
            return;
        }

        if (order.Status != OrderStatus.Delivered)
        {
            await seller.DeliverAsync(order.Id, Deliverable.FromText("Done"));
        }

        var confirm = new ConfirmRequest { OrderId = order.Id };
        await (
            order.Type == ListingType.Task
                ? buyer.Tasks.ConfirmAsync(order.ListingId, confirm)
                : buyer.Info.ConfirmAsync(order.ListingId, confirm)
        );
    }

    private async Task OpenAsync(Release release)
    {
        await UnpackAsync(release);
        await ServeAsync();
    }

    private async Task UnpackAsync(Release release)
    {
        var name = engine == Engine.Sqlite ? "sqlite" : "postgres";
        _facts = release.Json(name + ".json");
        _clock = new(DateTimeOffset.FromUnixTimeMilliseconds((long)_facts["madeAt"]));
        _options = new()
        {
            DataFolder = _folder.Path,
            Clock = _clock,
            Arbiters = { Did.Parse((string)_facts["arbiter"]) },
        };
        var packed = File.OpenRead(release.PathOf(engine == Engine.Sqlite ? "sqlite.db.gz" : "postgres.sql.gz"));
        await using (var stored = new GZipStream(packed, CompressionMode.Decompress))
        {
            if (engine == Engine.Sqlite)
            {
                await using var file = File.Create(_folder.PathOf("market.db"));
                await stored.CopyToAsync(file);
            }
            else
            {
                _options.Database = await Cluster.NewWholeDatabaseAsync(script: await new StreamReader(stored).ReadToEndAsync());
            }
        }
    }

    private async Task ServeAsync()
    {
        _server = await MarketServer.StartAsync(_options, "http://127.0.0.1:0");
        _wire = new(_server.Urls[0]);
    }

    private Trader Known(string role) => new(_wire, (string)_facts[role], Release.Passphrase);

    private MarketsClient Connect(string role) => new(_wire.Url, new((string)_facts[role], Release.Passphrase));

    private async Task AssertSettledAsync(long sellerEarned)
    {
        const long BuyersExtraGrant = 500;
        Assert.Equal((sellerEarned, 0), await Known("seller").Funds());
        Assert.Equal((BuyersExtraGrant - sellerEarned, 0), await Known("buyer").Funds());
        var audit = await MarketAdministration.AuditAsync(_options);
        Assert.Equal((null, 0), (audit.Fault, audit.InEscrow));
    }

    public sealed class OnSqlite() : ReleasedMarketTests(Engine.Sqlite);

    public sealed class OnPostgres() : ReleasedMarketTests(Engine.Postgres);
}
