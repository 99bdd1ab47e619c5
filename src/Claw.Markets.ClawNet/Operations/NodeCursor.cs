using System.Globalization;
using System.Text;
using Claw.Core;

namespace Claw.Markets.ClawNet;

/// <summary>
/// A node has only offsets, which shift as listings come and go. So a cursor also names the listings that were to come next.
/// </summary>
internal sealed record NodeCursor(int Offset, IReadOnlyList<string> Upcoming)
{
    public const int Names = 8;

    public static NodeCursor Parse(string text) =>
        text.Split('_') is ["c", var number, .. var upcoming]
        && int.TryParse(number, NumberStyles.None, CultureInfo.InvariantCulture, out var offset)
            ? new(offset, upcoming)
            : throw Refusal.Invalid([new("/cursor", "must be the nextCursor of a page of the same list")]);

    /// <summary>Cuts a page from a window of listings that begins at an offset.</summary>
    public static ListingPage PageOf(ListingPage window, int windowStart, NodeCursor from, int limit)
    {
        var names = window.Listings.Select(listing => ContentHasher.Hash(Encoding.UTF8.GetBytes(listing.Id))[..12]).ToList();
        var first = from.Upcoming.Select(name => names.IndexOf(name)).FirstOrDefault(index => index >= 0, from.Offset - windowStart);
        var next = (long)first + limit;
        var hasMore = first < names.Count && windowStart + next < window.Total;
        return window with
        {
            Listings = [.. window.Listings.Skip(first).Take(limit)],
            NextCursor = hasMore ? string.Join('_', ["c", (windowStart + next).Digits(), .. names.Skip((int)next).Take(Names)]) : null,
        };
    }
}
