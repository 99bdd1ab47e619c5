namespace Claw.Markets.Server.Storage;

/// <summary>Applies the numbered migrations. Format N is NNN.sql, then the engine's own NNN.engine.sql if there is one.</summary>
internal static class SchemaMigrator
{
    public const int Format = 1;

    public static Task UpgradeAsync(Database database) =>
        database.WriteAsync(async db =>
        {
            var dialect = db.Dialect;
            await db.RunScriptAsync(dialect.LockSchema);
            var found = await ReadFormatAsync(database, db);
            if (found == 0)
            {
                await db.RunScriptAsync("CREATE TABLE market_format (version BIGINT PRIMARY KEY)");
            }

            for (var format = found + 1; format <= Format; format++)
            {
                await db.RunScriptAsync(
                    Script($"{format:000}.sql")
                        .Replace("{serial}", dialect.Serial, StringComparison.Ordinal)
                        .Replace("{bytes}", dialect.Bytes, StringComparison.Ordinal)
                        .Replace("{keyed}", dialect.Keyed, StringComparison.Ordinal)
                );
                await db.RunScriptAsync(Script($"{format:000}.{dialect.Name}.sql"));
                await db.ExecuteAsync("INSERT INTO market_format (version) VALUES ($1)", format);
            }
        });

    /// <summary>For tools that work beside a running server, and so must not change the format under it.</summary>
    public static async Task RequireCurrentAsync(Database database)
    {
        var found = await database.ReadAsync(db => ReadFormatAsync(database, db));
        if (found < Format)
        {
            throw found == 0
                ? NoMarketIn(database.Name)
                : new MarketSetupException(
                    $"{database.Name} has the older format {found}. Start this version's server on it once, which upgrades it."
                );
        }
    }

    public static MarketSetupException NoMarketIn(string place) =>
        new($"There is no market in {place}. Name the folder or database that its server uses.");

    private static async ValueTask<long> ReadFormatAsync(Database database, Session db)
    {
        var found =
            await db.NumberAsync(db.Dialect.CountFormatTables) == 0 ? 0 : await db.NumberAsync("SELECT MAX(version) FROM market_format");
        return found <= Format
            ? found
            : throw new MarketSetupException(
                $"{database.Name} was written by a newer version: "
                    + $"it has format {found}, and this version knows formats up to {Format}. Upgrade claw."
            );
    }

    private static string Script(string name)
    {
        using var reader = new StreamReader(typeof(SchemaMigrator).Assembly.GetManifestResourceStream(name) ?? Stream.Null);
        return reader.ReadToEnd();
    }
}
