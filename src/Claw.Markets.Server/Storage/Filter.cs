namespace Claw.Markets.Server.Storage;

/// <summary>Builds a WHERE clause from the conditions that a caller gave. Values travel as arguments, never as SQL.</summary>
internal sealed class Filter
{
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

    /// <summary>Adds an argument, and gives its name in SQL.</summary>
    public string Add(object value)
    {
        _arguments.Add(value);
        return $"${_arguments.Count}";
    }

    /// <summary>Counts the matching rows and reads one page of them. This uses the filter up.</summary>
    public async ValueTask<(List<T> Items, long Total)> PageAsync<T>(
        Session db,
        string columns,
        string from,
        string order,
        int limit,
        int offset,
        Func<Row, T> read
    )
    {
        var total = await db.NumberAsync($"SELECT COUNT(*) FROM {from} {Where}", Arguments);
        var sql = $"SELECT {columns} FROM {from} {Where} ORDER BY {order} LIMIT {Add(limit)} OFFSET {Add(offset)}";
        return (offset < total ? await db.ListAsync(sql, read, Arguments) : [], total);
    }
}
