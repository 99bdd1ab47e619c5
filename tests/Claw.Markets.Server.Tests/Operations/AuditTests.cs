using Claw.Core;

namespace Claw.Markets.Server.Tests.Operations;

public abstract class AuditTests(Engine engine) : MarketTest(engine)
{
    [SkippableFact]
    public async Task The_report_adds_up_and_follows_a_grant()
    {
        await Trade();
        var wallet = await MarketAdministration.GrantAsync(Options, Did.Parse(Buyer.Did), 7);
        Assert.Equal((9907, 50), (wallet.Available, wallet.Locked));
        await AssertFunds((-93, 50), 50);
        var report = await Market.AuditAsync();
        Assert.Equal(
            (null, 5, 5, 9, 50_007, 50),
            (report.Fault, report.Identities, report.Events, report.LedgerEntries, (long)report.Granted, (long)report.InEscrow)
        );

        using var nobody = SigningKey.Create();
        await Assert.ThrowsAsync<MarketSetupException>(() => MarketAdministration.GrantAsync(Options, nobody.Did, 1));
        await Assert.ThrowsAsync<MarketSetupException>(() =>
            MarketAdministration.GrantAsync(Options, Did.Parse(Buyer.Did), (1L << 53) - 1)
        );
    }

    [SkippableTheory]
    [InlineData(
        "UPDATE events SET operation = 'info.review' WHERE did = 'BUYER' AND place >= 2",
        "^Event 2 of BUYER .*signature does not verify"
    )]
    [InlineData("UPDATE events SET previous = request_hash WHERE did = 'BUYER' AND place = 2", "^Event 2 of BUYER .*does not link")]
    [InlineData("UPDATE events SET reply = signature WHERE did = 'BUYER'", "^Event 1 of BUYER .*stored reply")]
    [InlineData("DELETE FROM events WHERE did = 'BUYER' AND place = 2", "^Event 2 of BUYER: it is missing")]
    [InlineData("DELETE FROM events WHERE did = 'BUYER' AND place = 3", "^Event 3 of BUYER: it is missing")]
    [InlineData("UPDATE ledger SET amount = 49 WHERE seq = 6", "^Ledger entry 6 .*not the order's amount")]
    [InlineData("UPDATE ledger SET amount = 51 WHERE seq = 7", "^Ledger entry 7 .*more than its source holds")]
    [InlineData("UPDATE ledger SET target = 'did:claw:zThief' WHERE seq = 7", "^Ledger entry 7 .*no party")]
    [InlineData("UPDATE ledger SET tx_hash = NULL WHERE seq = 7", "^Ledger entry 7 .*no signed event")]
    [InlineData("DELETE FROM ledger WHERE seq = 7", "^Order ord_.*holds 0, but the ledger gives 50")]
    [InlineData("UPDATE orders SET status = 'confirmed' WHERE status = 'paid'", "^Order ord_.*confirmed and holds 50")]
    [InlineData("UPDATE accounts SET available = available + 1 WHERE did = 'BUYER'", "^The wallet of BUYER.*9901 available")]
    [InlineData("UPDATE accounts SET locked = 0 WHERE did = 'BUYER'", "^The wallet of BUYER.*orders hold 50")]
    public async Task The_first_bad_record_is_named(string damage, string fault)
    {
        SkipsAudit = true;
        await Trade();
        await Database.WriteAsync(db => db.RunScriptAsync(damage.Replace("BUYER", Buyer.Did)));
        Assert.Matches(fault.Replace("BUYER", Buyer.Did), (await Market.AuditAsync()).Fault);
    }

    [SkippableFact]
    public async Task A_database_from_a_newer_version_is_refused_by_name()
    {
        SkipsAudit = true;
        await Database.WriteAsync(db => db.RunScriptAsync("INSERT INTO market_format (version) VALUES (99)"));
        var name = Database.Name;
        foreach (var open in new Func<Task>[] { Market.AuditAsync, Market.RestartAsync })
        {
            Assert.StartsWith(
                $"{name} was written by a newer version: it has format 99",
                (await Assert.ThrowsAsync<MarketSetupException>(open)).Message
            );
        }
    }

    private async Task Trade()
    {
        var (listing, _) = await PaidOrder();
        await Seller.Deliver(listing).Ok();
        await Buyer.Write($"info/{listing}/actions/confirm").Ok();
        await Buyer.Buy(listing);
    }

    public sealed class OnSqlite() : AuditTests(Engine.Sqlite);

    public sealed class OnPostgres() : AuditTests(Engine.Postgres);
}
