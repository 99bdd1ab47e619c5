using System.Globalization;
using Claw.Runtime;
using Claw.Runtime.AspNetCore;

namespace Claw.Markets.Server.Storage;

/// <summary>One page of a list, with the cursor for the next one if there is more.</summary>
internal sealed record PageOf<T>(List<T> Items, long Total, string? NextCursor);

/// <summary>Which page a caller wants. A cursor says where the page before ended, and so takes the place of the offset.</summary>
internal readonly record struct PageRequest(int Limit, int Offset, string? Cursor)
{
    public int Skip => Cursor is null ? Offset : 0;

    /// <summary>A cursor is a letter for the list's order, and the numbers that mark a place in that order.</summary>
    public static string WriteCursor(char order, params long[] place) =>
        $"{order}_{string.Join('_', place.Select(number => number.ToString(CultureInfo.InvariantCulture)))}";

    /// <summary>The numbers in the cursor, or null when there is none.</summary>
    public long[]? ReadCursor(char order, int count)
    {
        if (Cursor is null)
        {
            return null;
        }

        var parts = Cursor.Split('_');
        var place = new long[count];
        var fits = parts.Length == count + 1 && parts[0] == order.ToString();
        for (var index = 0; fits && index < count; index++)
        {
            fits = long.TryParse(parts[index + 1], NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out place[index]);
        }

        const string Detail = "must be the nextCursor of a page of the same list, in the same order";
        return fits
            ? place
            : throw new ProblemException(MarketsErrors.InvalidRequest, $"cursor {Detail}.") { Faults = [new Fault("/cursor", Detail)] };
    }
}
