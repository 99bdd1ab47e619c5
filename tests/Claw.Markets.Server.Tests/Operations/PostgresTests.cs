using Claw.Markets.Server.Storage;
using Claw.Markets.Server.Storage.Postgres;
using Microsoft.Extensions.Logging.Abstractions;

namespace Claw.Markets.Server.Tests.Operations;

public sealed class PostgresTests
{
    [Fact]
    public void A_url_and_a_connection_string_say_the_same()
    {
        var fromUrl = PostgresAddress.Parse(
            "postgresql://us%40er:p%3Ass@db.example:6543/my%20market?sslmode=verify-full&application_name=mine"
        );
        Assert.True(
            fromUrl.EquivalentTo(
                PostgresAddress.Parse(
                    "Host=db.example;Port=6543;User Id=us@er;Password=p:ss;Database=my market;SslMode=VerifyFull;ApplicationName=mine"
                )
            )
        );
        Assert.Equal(("mine", 7), (fromUrl.ApplicationName, PostgresAddress.Parse("Host=h;MaxPoolSize=7").MaxPoolSize));
    }

    [Theory]
    [InlineData("postgres://user:s3cret@/")]
    [InlineData("postgres://user:s3cret@host/db?nonsense=1")]
    [InlineData("Host=h;Password=x;s3cret=1")]
    [InlineData("Host=h;Port=s3cret")]
    [InlineData("s3cret.db")]
    public void An_unreadable_address_is_refused_without_quoting_it(string address) =>
        Assert.DoesNotContain("s3cret", Assert.Throws<MarketSetupException>(() => PostgresAddress.Parse(address)).ToString());

    [SkippableFact]
    public async Task Servers_that_start_together_migrate_once()
    {
        var options = new MarketOptions { Database = await Cluster.NewDatabaseAsync(Engine.Postgres) };
        foreach (
            var server in await Task.WhenAll(
                Enumerable.Range(0, 4).Select(_ => Task.Run(() => MarketServer.StartAsync(options, "http://127.0.0.1:0")))
            )
        )
        {
            await using (server)
            {
                Assert.Equal(
                    SchemaMigrator.Format,
                    await server.Market.Database.ReadAsync(db => db.NumberAsync("SELECT COUNT(*) FROM market_format"))
                );
            }
        }
    }

    [SkippableFact]
    public async Task A_deadlock_is_retried_and_both_transactions_happen_once()
    {
        await using var database = new PostgresDatabase(await Cluster.NewDatabaseAsync(Engine.Postgres), NullLogger.Instance);
        await database.WriteAsync(db =>
            db.RunScriptAsync("CREATE TABLE counters (id BIGINT, n BIGINT); INSERT INTO counters VALUES (0, 0), (1, 0)")
        );
        TaskCompletionSource[] holding = [new(), new()];
        var attempts = 0;
        await Task.WhenAll(
            Enumerable
                .Range(0, 2)
                .Select(mine =>
                    database.WriteAsync(async db =>
                    {
                        Interlocked.Increment(ref attempts);
                        await db.CountChangesAsync("UPDATE counters SET n = n + 1 WHERE id = $1", mine);
                        holding[mine].TrySetResult();
                        await holding[1 - mine].Task;
                        await db.ExecuteAsync("UPDATE counters SET n = n + 1 WHERE id = $1", 1 - mine);
                    })
                )
        );
        Assert.InRange(attempts, 3, 8);
        Assert.Equal([2L, 2L], await database.ReadAsync(db => db.ListAsync("SELECT n FROM counters", row => row.Number())));
    }

    [SkippableFact]
    public async Task Strangers_trade_on_while_every_row_of_other_traders_is_locked()
    {
        var address = await Cluster.NewDatabaseAsync(Engine.Postgres);
        await using var market = await TestMarket.StartAsync(options => options.Database = address);
        var wire = new Wire(market.Url);
        await (await wire.NewTrader()).Buy(await (await wire.NewTrader()).Sell());
        await market.Server.Market.Database.WriteAsync(async db =>
        {
            foreach (
                var table in await db.ListAsync("SELECT tablename::text FROM pg_tables WHERE schemaname = current_schema()", row =>
                    row.Text()
                )
            )
            {
                await db.RunScriptAsync($"SELECT 1 FROM {table} FOR UPDATE");
            }

            await (await wire.NewTrader()).Buy(await (await wire.NewTrader()).Sell());
        });
    }
}
