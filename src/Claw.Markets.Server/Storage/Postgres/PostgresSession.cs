using Npgsql;

namespace Claw.Markets.Server.Storage.Postgres;

internal sealed class PostgresSession(NpgsqlConnection connection) : Session
{
    public override Dialect Dialect => Dialect.Postgres;

    public NpgsqlConnection Connection => connection;

    /// <summary>Lets statements run for as long as they take.</summary>
    public bool Patient { get; set; }

    public override async ValueTask<int> ExecuteAsync(string sql, params object?[] arguments)
    {
        await using var command = Command(sql, arguments);
        return await command.ExecuteNonQueryAsync();
    }

    public override async ValueTask RunScriptAsync(string sql)
    {
        if (sql.Length > 0)
        {
            await using var command = new NpgsqlCommand(sql, connection) { CommandTimeout = 0 };
            await command.ExecuteNonQueryAsync();
        }
    }

    public override async ValueTask ScanAsync(string sql, Action<Row> visit, params object?[] arguments)
    {
        await using var command = Command(sql, arguments);
        await using var reader = await command.ExecuteReaderAsync();
        var row = new PostgresRow(reader);
        while (await reader.ReadAsync())
        {
            visit(row.Rewind());
        }
    }

    public override async ValueTask IndexAsync(long listing, string tokens) => await ExecuteAsync(
        "INSERT INTO listing_tokens (seq, tokens) VALUES ($1, string_to_array($2, ' ')) ON CONFLICT (seq) DO UPDATE SET tokens = excluded.tokens",
        listing, tokens);

    private NpgsqlCommand Command(string sql, object?[] arguments)
    {
        var command = new NpgsqlCommand(sql, connection);
        if (Patient)
        {
            command.CommandTimeout = 0;
        }

        foreach (var argument in arguments)
        {
            command.Parameters.Add(argument switch
            {
                string text => new NpgsqlParameter<string> { TypedValue = PostgresText.Escape(text) },
                long number => new NpgsqlParameter<long> { TypedValue = number },
                int number => new NpgsqlParameter<long> { TypedValue = number },
                _ => new NpgsqlParameter { Value = argument ?? DBNull.Value },
            });
        }

        return command;
    }

    private sealed class PostgresRow(NpgsqlDataReader reader) : Row
    {
        public override int Width => reader.FieldCount;

        protected override bool IsNullAt(int column) => reader.IsDBNull(column);

        protected override long NumberAt(int column) => reader.GetFieldType(column) == typeof(int) ? reader.GetInt32(column) : reader.GetInt64(column);

        protected override string TextAt(int column) => PostgresText.Unescape(reader.GetString(column));

        protected override byte[] BytesAt(int column) => reader.GetFieldValue<byte[]>(column);

        protected override object ValueAt(int column) => reader.GetFieldType(column) == typeof(string) ? TextAt(column) : reader.GetValue(column);
    }
}
