using System.Text;
using System.Text.Json;

namespace Claw.Markets.Server.Storage;

/// <summary>The current row of a query. Each call reads the next column.</summary>
internal abstract class Row
{
    private int _next;

    public abstract int Width { get; }

    public long Number() => NumberAt(_next++);

    public string Text() => TextAt(_next++);

    public byte[] Bytes() => BytesAt(_next++);

    public ReadOnlySpan<byte> Utf8() => Utf8At(_next++);

    public DateTimeOffset Time() => DateTimeOffset.FromUnixTimeMilliseconds(Number());

    public JsonElement Json() => JsonElement.Parse(Utf8());

    public long? NumberOrNull() => SkipNull() ? null : Number();

    public string? TextOrNull() => SkipNull() ? null : Text();

    public byte[]? BytesOrNull() => SkipNull() ? null : Bytes();

    public DateTimeOffset? TimeOrNull() => SkipNull() ? null : Time();

    public JsonElement? JsonOrNull() => SkipNull() ? null : Json();

    /// <summary>A column of any type, in the form that a session takes as an argument.</summary>
    public object? Value() => SkipNull() ? null : ValueAt(_next++);

    public Row Rewind()
    {
        _next = 0;
        return this;
    }

    protected abstract bool IsNullAt(int column);

    protected abstract long NumberAt(int column);

    protected abstract string TextAt(int column);

    protected abstract byte[] BytesAt(int column);

    protected abstract object ValueAt(int column);

    protected virtual ReadOnlySpan<byte> Utf8At(int column) => Encoding.UTF8.GetBytes(TextAt(column));

    private bool SkipNull()
    {
        var isNull = IsNullAt(_next);
        _next += isNull ? 1 : 0;
        return isNull;
    }
}
