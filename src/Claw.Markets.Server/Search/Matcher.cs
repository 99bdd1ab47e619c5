using System.Buffers;

namespace Claw.Markets.Server.Search;

/// <summary>A token that can stand for a word of the query, with the points that it gives by the fields that have it.</summary>
internal readonly record struct Form(Word Word, int[] Points)
{
    public static int[] PointsBy(Func<Fields, int> points) =>
        [.. Enumerable.Range(0, 1 << Word.FieldBits).Select(fields => points((Fields)fields))];
}

/// <summary>A word of the query. A listing gets the points of the best form that it has.</summary>
internal sealed record Clause(List<Form> Forms, bool IsRequired);

/// <summary>Adds up clauses for a window of listings at a time, which fits the processor's cache. The newest window comes first.</summary>
internal static class Matcher
{
    /// <summary>What a required clause adds. The points of all clauses together stay below it.</summary>
    public const int Required = 1 << 20;

    private const int WindowSize = 8192;

    public delegate void WindowVisitor(int firstListing, ReadOnlySpan<int> sums);

    public static void Run(List<Clause> clauses, int lastListing, WindowVisitor visit)
    {
        var buffer = ArrayPool<int>.Shared.Rent(2 * WindowSize);
        var sums = buffer.AsSpan(0, Math.Min(WindowSize, lastListing + 1));
        var best = buffer.AsSpan(WindowSize, sums.Length);
        best.Clear();
        for (var first = lastListing - (lastListing % WindowSize); first >= 0; first -= WindowSize)
        {
            sums.Clear();
            if (TryAddAll(clauses, first, sums, best))
            {
                visit(first, sums);
            }
        }

        ArrayPool<int>.Shared.Return(buffer);
    }

    /// <summary>False when no listing of the window can match.</summary>
    private static bool TryAddAll(List<Clause> clauses, int first, Span<int> sums, Span<int> best)
    {
        var hasAny = false;
        foreach (var clause in clauses)
        {
            var has = Add(clause, first, sums, best);
            if (!has && clause.IsRequired)
            {
                return false;
            }

            hasAny |= has;
        }

        return hasAny;
    }

    /// <remarks>It leaves <paramref name="best"/> clear, as it finds it.</remarks>
    private static bool Add(Clause clause, int first, Span<int> sums, Span<int> best)
    {
        var (bonus, count) = (clause.IsRequired ? Required : 0, 0);
        if (clause.Forms is [var only])
        {
            var postings = Within(only.Word, first);
            foreach (var posting in postings)
            {
                sums[SlotOf(posting)] += only.Points[posting & Word.FieldMask] + bonus;
            }

            return !postings.IsEmpty;
        }

        foreach (var (word, points) in clause.Forms)
        {
            foreach (var posting in Within(word, first))
            {
                best[SlotOf(posting)] = Math.Max(best[SlotOf(posting)], points[posting & Word.FieldMask] + bonus);
                count++;
            }
        }

        foreach (var form in count > 0 ? clause.Forms : [])
        {
            foreach (var posting in Within(form.Word, first))
            {
                sums[SlotOf(posting)] += best[SlotOf(posting)];
                best[SlotOf(posting)] = 0;
            }
        }

        return count > 0;
    }

    private static int SlotOf(uint posting) => (int)((posting >> Word.FieldBits) % WindowSize);

    private static ReadOnlySpan<uint> Within(Word word, int first)
    {
        var later = word.Postings[Word.PlaceOf(word.Postings, first)..];
        return later[..Word.PlaceOf(later[..Math.Min(later.Length, WindowSize)], first + WindowSize)];
    }
}
