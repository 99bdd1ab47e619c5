namespace Claw.Markets.Server.Storage;

/// <summary>Rows that can be paged, by a column that counts up and never changes.</summary>
internal sealed record SequencedRows<T>(string Seq, string Columns, string From, Func<Row, T> Read);

/// <summary>Builds a WHERE clause from the conditions that a caller gave. Values travel as arguments, never as SQL.</summary>
internal sealed class Filter
{
    private const char NewestFirst = 'n';

    private readonly List<string> _conditions = [];
    private readonly List<object?> _arguments = [];

    public string Where => _conditions.Count == 0 ? "" : "WHERE " + string.Join(" AND ", _conditions);

    public object?[] Arguments => [.. _arguments];

    /// <summary>Adds a condition in which each ? stands for the value, unless the value is null.</summary>
    public Filter And(string condition, object? value)
    {
        if (value is not null)
        {
            _conditions.Add(condition.Replace("?", Add(value), StringComparison.Ordinal));
        }

        return this;
    }

    public Filter And(string condition)
    {
        _conditions.Add(condition);
        return this;
    }

    /// <summary>Adds an argument, and gives its name in SQL.</summary>
    public string Add(object value)
    {
        _arguments.Add(value);
        return $"${_arguments.Count}";
    }

    public ValueTask<long> CountAsync(Session db, string from) => db.NumberAsync($"SELECT COUNT(*) FROM {from} {Where}", Arguments);

    /// <summary>Counts the matching rows, and reads one page of them by a sequence number. This uses the filter up.</summary>
    public async ValueTask<PageOf<T>> PageAsync<T>(Session db, SequencedRows<T> rows, PageRequest page)
    {
        var total = await CountAsync(db, rows.From);
        var (items, nextCursor) = await ReadPageAsync(db, rows, page);
        return new(items, total, nextCursor);
    }

    /// <summary>The same without counting.</summary>
    public async ValueTask<(List<T> Items, string? NextCursor)> ReadPageAsync<T>(Session db, SequencedRows<T> rows, PageRequest page)
    {
        And($"{rows.Seq} < ?", page.ReadCursor(NewestFirst, count: 1)?[0]);

        // One row more than the page tells whether another page follows.
        var window = $"LIMIT {Add(page.Limit + 1)} OFFSET {Add(page.Skip)}";
        var sql = $"SELECT {rows.Seq}, {rows.Columns} FROM {rows.From} {Where} ORDER BY {rows.Seq} DESC {window}";
        var found = await db.ListAsync(sql, row => (Seq: row.Number(), Item: rows.Read(row)), Arguments);
        var nextCursor = found.Count > page.Limit ? PageRequest.WriteCursor(NewestFirst, found[page.Limit - 1].Seq) : null;
        return ([.. found.Take(page.Limit).Select(row => row.Item)], nextCursor);
    }
}
