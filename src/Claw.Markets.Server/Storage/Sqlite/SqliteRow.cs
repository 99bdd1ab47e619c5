using System.Text;
using SQLitePCL;

namespace Claw.Markets.Server.Storage.Sqlite;

internal sealed class SqliteRow(sqlite3_stmt statement) : Row
{
    public sqlite3_stmt Statement => statement;

    public bool MayWrite { get; } = raw.sqlite3_stmt_readonly(statement) == 0;

    public override int Width => raw.sqlite3_column_count(statement);

    protected override bool IsNullAt(int column) => raw.sqlite3_column_type(statement, column) == raw.SQLITE_NULL;

    protected override long NumberAt(int column) => raw.sqlite3_column_int64(statement, column);

    protected override string TextAt(int column) => Encoding.UTF8.GetString(Utf8At(column));

    protected override byte[] BytesAt(int column) => Utf8At(column).ToArray();

    protected override ReadOnlySpan<byte> Utf8At(int column) => raw.sqlite3_column_blob(statement, column);

    protected override object ValueAt(int column) =>
        raw.sqlite3_column_type(statement, column) switch
        {
            raw.SQLITE_INTEGER => NumberAt(column),
            raw.SQLITE_BLOB => BytesAt(column),
            _ => TextAt(column),
        };
}
