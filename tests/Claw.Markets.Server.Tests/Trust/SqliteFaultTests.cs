using Claw.Markets.Server.Storage.Sqlite;

namespace Claw.Markets.Server.Tests.Trust;

public sealed class SqliteFaultTests() : MarketTest(Engine.Sqlite)
{
    [Fact]
    public async Task A_locked_database_gives_503_to_writes_and_still_answers_reads()
    {
        var (path, body) = ($"info/{await Seller.Sell()}/actions/purchase", Buyer.Sign());
        using (new SqliteSession(Database.Name, "BEGIN IMMEDIATE"))
        {
            var refusal = await Wire.Post(path, body).Refused(503, "UNAVAILABLE");
            Assert.Contains("locked", refusal["detail"]);
            Assert.NotNull(refusal.Message.Headers.RetryAfter);
            await AssertFunds((0, 0), 0);
        }

        await Wire.Post(path, body).Ok();
        await AssertFunds((-50, 50), 0);
    }

    [Fact]
    public async Task A_full_database_gives_503_and_no_half_done_write()
    {
        var listing = await Seller.Sell(1);
        await Database.WriteAsync(db => db.RunScriptAsync("PRAGMA max_page_count = 1"));
        var bodies = Enumerable.Range(0, 60).Select(_ => Buyer.Sign()).ToList();
        var replies = await Task.WhenAll(bodies.Select(body => Wire.Post($"info/{listing}/actions/purchase", body)));

        var bought = replies.Count(reply => reply.Succeeded);
        Assert.InRange(bought, 0, 59);
        Assert.All(replies.Where(reply => !reply.Succeeded), reply =>
            Assert.Equal((503, true), (reply.Status, reply["detail"].Contains("disk is full")))
        );
        await AssertFunds((-bought, bought), 0);

        await Database.WriteAsync(db => db.RunScriptAsync("PRAGMA max_page_count = 1000000"));
        await Task.WhenAll(bodies.Select(body => Wire.Post($"info/{listing}/actions/purchase", body).Ok()));
        await AssertFunds((-60, 60), 0);
    }

    [Fact]
    public async Task Work_that_fails_half_done_is_undone_alone_in_its_group()
    {
        await Database.WriteAsync(db => db.RunScriptAsync("CREATE TABLE marks (mark BIGINT)"));
        using var allQueued = new ManualResetEventSlim();
        var writes = Enumerable
            .Range(1, 6)
            .Select(mark =>
                Database.WriteAsync(async db =>
                {
                    allQueued.Wait();
                    if (mark != 2)
                    {
                        await db.ExecuteAsync("INSERT INTO marks VALUES ($1)", mark);
                    }

                    return mark is 2 or 3 or 5 ? throw new InvalidDataException($"{mark}") : mark;
                })
            )
            .ToList();
        allQueued.Set();

        var faults = await Task.WhenAll(writes.Select(write => Record.ExceptionAsync(() => write)));
        Assert.Equal([null, "2", "3", null, "5", null], faults.Select(fault => fault?.Message));
        Assert.Equal([1, 4, 6], await Database.ReadAsync(db => db.ListAsync("SELECT mark FROM marks", row => row.Number())));
    }

    [Fact]
    public async Task The_writer_flushes_every_commit()
    {
        const long Full = 2;
        Assert.Equal(Full, await Database.WriteAsync(db => db.NumberAsync("PRAGMA synchronous")));
    }

    [Fact]
    public async Task The_log_is_folded_into_the_database_when_it_is_full()
    {
        await Database.WriteAsync(db =>
            db.RunScriptAsync($"CREATE TABLE ballast AS SELECT zeroblob({SqliteCheckpoints.LogBytes}) AS bytes")
        );
        for (var writes = 0; new FileInfo(Database.Name + "-wal").Length > SqliteCheckpoints.LogBytes; writes++)
        {
            Assert.InRange(writes, 0, 20_000);
            await Seller.Sell();
        }

        Assert.True(new FileInfo(Database.Name).Length > SqliteCheckpoints.LogBytes);
    }

    [Fact]
    public async Task A_second_server_on_the_folder_is_refused_by_name()
    {
        var refusal = await Assert.ThrowsAsync<MarketSetupException>(() => MarketServer.StartAsync(Options, "http://127.0.0.1:0"));
        Assert.Contains($"already using the folder {Options.DataFolder}", refusal.Message);
        await Seller.Sell();
    }
}
