namespace Claw.Markets.Server.Storage;

/// <summary>The market's id. It is read again on any doubt, since a database can be restored under a running server.</summary>
internal sealed class MarketId(Database database)
{
    private volatile string? _last;

    public static ValueTask<string?> FindAsync(Session db) => db.FindAsync("SELECT id FROM market", row => row.Text());

    public async ValueTask<string> ReadAsync() =>
        _last = await database.ReadAsync(FindAsync) ?? throw new InvalidOperationException("The table market has lost its row.");

    public async ValueTask<bool> IsAsync(string id) => id == _last || id == await ReadAsync();
}
