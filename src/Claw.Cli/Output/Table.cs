namespace Claw.Cli.Output;

/// <summary>One column of a <see cref="Table"/>. Its cells are already printable.</summary>
internal sealed record Column(string Heading, IReadOnlyList<string> Values)
{
    /// <summary>Prose may be cut short. An id never is, since people copy it.</summary>
    public bool IsProse { get; init; }

    public bool IsNumeric { get; init; }

    public bool IsKept { get; init; }

    public int Width { get; } = Values.Append(Heading).Max(Cells.Of);
}

/// <summary>
/// Fits columns into a width: first by cutting prose, then by leaving out the widest, but never the first column, the first prose or one that is kept.
/// </summary>
internal sealed class Table
{
    private const int Gap = 2;
    private const int NarrowestProse = 24;
    private const int WidestProse = 60;

    private readonly List<Column> _shown;
    private readonly int _proseWidth = WidestProse;

    public Table(IReadOnlyList<Column> columns, int? width)
    {
        _shown = [.. columns];
        Column?[] kept = [columns[0], columns.FirstOrDefault(column => column.IsProse), .. columns.Where(column => column.IsKept)];
        while (
            TotalWidth(NarrowestProse) > width
            && _shown.Except(kept).Reverse().MaxBy(column => WidthOf(column!, NarrowestProse)) is { } widest
        )
        {
            _shown.Remove(widest);
        }

        while (_proseWidth > NarrowestProse / 2 && TotalWidth(_proseWidth) > width)
        {
            _proseWidth--;
        }

        LeftOut = [.. columns.Except(_shown).Select(column => column.Heading)];
    }

    public IReadOnlyList<string> LeftOut { get; }

    public bool IsCut => _shown.Exists(column => WidthOf(column, _proseWidth) < column.Width);

    public IEnumerable<string> Lines() =>
        Enumerable
            .Range(0, _shown[0].Values.Count)
            .Select(row => Line(column => column.Values[row]))
            .Prepend(Terminal.Bold(Line(column => column.Heading)));

    private static int WidthOf(Column column, int proseWidth) => column.IsProse ? Math.Min(column.Width, proseWidth) : column.Width;

    private int TotalWidth(int proseWidth) => _shown.Sum(column => WidthOf(column, proseWidth) + Gap) - Gap;

    private string Line(Func<Column, string> cell) =>
        string.Join(
                new string(' ', Gap),
                _shown.Select(column =>
                {
                    var width = WidthOf(column, _proseWidth);
                    return Cells.Pad(Cells.Cut(cell(column), width), width, onLeft: column.IsNumeric);
                })
            )
            .TrimEnd();
}
