using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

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

    private const int WindowSize = 4096;

    public delegate void WindowVisitor(int firstListing, ReadOnlySpan<int> sums);

    public static void Run(List<Clause> clauses, int lastListing, WindowVisitor visit)
    {
        // The rarest required word rules out the most windows.
        clauses =
        [
            .. clauses.OrderByDescending(clause => clause.IsRequired).ThenBy(clause => clause.Forms.Sum(form => (long)form.Word.Count)),
        ];
        clauses.ForEach(clause => clause.Forms.Sort((one, other) => other.Word.Count.CompareTo(one.Word.Count)));
        var buffer = ArrayPool<int>.Shared.Rent(2 * WindowSize);
        var sums = buffer.AsSpan(0, WindowSize);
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

    /// <remarks>It leaves <paramref name="best"/> clear, as it finds it. Only the first form's postings are read just once.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Add(Clause clause, int first, Span<int> sums, Span<int> best)
    {
        if (clause.Forms.Count == 0)
        {
            return false;
        }

        var (bonus, hasOthers) = (clause.IsRequired ? Required : 0, false);
        var others = CollectionsMarshal.AsSpan(clause.Forms)[1..];
        foreach (var (word, points) in others)
        {
            foreach (var posting in Within(word, first))
            {
                best[SlotOf(posting)] = Math.Max(best[SlotOf(posting)], points[posting & Word.FieldMask] + bonus);
                hasOthers = true;
            }
        }

        var postings = Within(clause.Forms[0].Word, first);
        AddAll(postings, clause.Forms[0].Points, bonus, sums, hasOthers ? best : []);
        foreach (var form in hasOthers ? others : [])
        {
            foreach (var posting in Within(form.Word, first))
            {
                sums[SlotOf(posting)] += best[SlotOf(posting)];
                best[SlotOf(posting)] = 0;
            }
        }

        return hasOthers || !postings.IsEmpty;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddAll(ReadOnlySpan<uint> postings, ReadOnlySpan<int> points, int bonus, Span<int> sums, Span<int> best)
    {
        // Lengths that the compiler knows spare it the checks in the loop.
        points = points[..(1 << Word.FieldBits)];
        sums = sums[..WindowSize];
        if (best.IsEmpty)
        {
            foreach (var posting in postings)
            {
                sums[SlotOf(posting)] += points[(int)(posting & Word.FieldMask)] + bonus;
            }

            return;
        }

        best = best[..WindowSize];
        foreach (var posting in postings)
        {
            // The larger of the two, with no branch to guess wrong.
            var (slot, own) = (SlotOf(posting), points[(int)(posting & Word.FieldMask)] + bonus);
            var shortfall = own - best[slot];
            sums[slot] += own - (shortfall & (shortfall >> 31));
            best[slot] = 0;
        }
    }

    private static int SlotOf(uint posting) => (int)((posting >> Word.FieldBits) % WindowSize);

    private static ReadOnlySpan<uint> Within(Word word, int first)
    {
        var later = word.Postings[Word.PlaceOf(word.Postings, first)..];
        return later[..Word.PlaceOf(later[..Math.Min(later.Length, WindowSize)], first + WindowSize)];
    }
}
