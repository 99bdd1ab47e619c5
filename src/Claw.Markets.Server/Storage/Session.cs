namespace Claw.Markets.Server.Storage;

/// <summary>
/// One connection, for the length of one piece of work. Arguments are strings, integers, bytes or null, named $1, $2 and so on.
/// </summary>
internal abstract class Session
{
    public abstract Dialect Dialect { get; }

    /// <summary>The topics to wake once this transaction has committed.</summary>
    public List<string> Signals { get; } = [];

    /// <summary>
    /// Runs one statement. In a transaction it may travel with the next statement that needs an answer, which saves a round trip.
    /// </summary>
    public abstract ValueTask ExecuteAsync(string sql, params object?[] arguments);

    /// <summary>Runs one statement, and gives the number of rows that it changed.</summary>
    public abstract ValueTask<int> CountChangesAsync(string sql, params object?[] arguments);

    /// <summary>Runs statements that take no arguments, for as long as they take.</summary>
    public abstract ValueTask RunScriptAsync(string sql);

    /// <summary>Visits each row without keeping it.</summary>
    public abstract ValueTask ScanAsync(string sql, Action<Row> visit, params object?[] arguments);

    public async ValueTask<List<T>> ListAsync<T>(string sql, Func<Row, T> read, params object?[] arguments)
    {
        List<T> rows = [];
        await ScanAsync(sql, row => rows.Add(read(row)), arguments);
        return rows;
    }

    /// <summary>The row of a query that has at most one, or the default.</summary>
    public async ValueTask<T?> FindAsync<T>(string sql, Func<Row, T> read, params object?[] arguments)
    {
        T? found = default;
        await ScanAsync(sql, row => found = read(row), arguments);
        return found;
    }

    /// <summary>The one number that a query gives. No row, or a null, reads as 0.</summary>
    public ValueTask<long> NumberAsync(string sql, params object?[] arguments) => FindAsync(sql, row => row.NumberOrNull() ?? 0, arguments);
}
