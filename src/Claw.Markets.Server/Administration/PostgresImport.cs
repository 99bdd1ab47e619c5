using Claw.Markets.Server.Listings;
using Claw.Markets.Server.Search;
using Claw.Markets.Server.Storage;
using Claw.Markets.Server.Storage.Postgres;

namespace Claw.Markets.Server.Administration;

/// <summary>
/// Copies a SQLite market into PostgreSQL. The tables are the same on both.
/// </summary>
internal sealed class PostgresImport(
    Session from,
    PostgresSession to,
    IProgress<MigrationProgress>? progress,
    CancellationToken cancellationToken
)
{
    private const int RowsPerReport = 5000;

    public async ValueTask<bool> RunAsync(string targetName)
    {
        await to.RunScriptAsync(
            "SET LOCAL idle_in_transaction_session_timeout = 0; SET LOCAL lock_timeout = 0; LOCK TABLE identities IN EXCLUSIVE MODE"
        );
        if (await to.NumberAsync("SELECT COUNT(*) FROM identities") > 0)
        {
            throw new MarketSetupException($"{targetName} already holds a market. Migrate into an empty database.");
        }

        // A server may have run on the empty database. The source's heartbeat says since when nobody could trade.
        await to.RunScriptAsync("DELETE FROM heartbeat");

        // The target's own catalogue names the tables, so nothing in the source file becomes SQL.
        var columns = await to.ListAsync(
            "SELECT table_name::text, column_name::text FROM information_schema.columns WHERE table_schema "
                + "= current_schema() ORDER BY table_name, ordinal_position",
            row => (Table: row.Text(), Name: row.Text())
        );
        var inSource = await from.ListAsync("SELECT name FROM sqlite_schema WHERE type = 'table' AND name <> 'market_format'", row =>
            row.Text()
        );
        if (inSource.Contains("market"))
        {
            await to.RunScriptAsync("DELETE FROM market");
        }

        foreach (var known in columns.GroupBy(column => column.Table, column => column.Name).Where(table => inSource.Contains(table.Key)))
        {
            // A source of an older format lacks some columns, which then get their defaults.
            var table = known.Key;
            var copied = known.Intersect(await from.ListAsync("SELECT name FROM pragma_table_info($1)", row => row.Text(), table)).ToList();
            var names = string.Join(", ", copied);
            await CopyAsync(table, names);
            if (copied.Contains("seq"))
            {
                await to.RunScriptAsync($"SELECT setval(pg_get_serial_sequence('{table}', 'seq'), MAX(seq)) FROM {table}");
            }
        }

        for (var format = await from.NumberAsync("SELECT MAX(version) FROM market_format") + 1; format <= SchemaMigrator.Format; format++)
        {
            await SchemaMigrator.FillAsync(to, format);
        }

        await to.RunScriptAsync($"ANALYZE {string.Join(", ", columns.Select(column => column.Table).Intersect(inSource))}");
        return true;
    }

    private async Task CopyAsync(string table, string columns)
    {
        var total = await from.NumberAsync($"SELECT COUNT(*) FROM {table}");
        var copied = 0L;
        await using var copy = await to.Connection.BeginBinaryImportAsync(
            $"COPY {table} ({columns}) FROM STDIN (FORMAT BINARY)",
            cancellationToken
        );
        copy.Timeout = Timeout.InfiniteTimeSpan;
        await from.ScanAsync($"SELECT {columns} FROM {table}", row =>
        {
            cancellationToken.ThrowIfCancellationRequested();
            var values = Enumerable.Range(0, row.Width).Select(_ => row.Value());
            copy.WriteRow([.. values.Select(value => value is string text ? PostgresText.Escape(text) : value)]);
            if (++copied % RowsPerReport == 0 && copied < total)
            {
                progress?.Report(new(table, copied, total));
            }
        });
        await copy.CompleteAsync(cancellationToken);
        progress?.Report(new(table, total, total));
    }
}
