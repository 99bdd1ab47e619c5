using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace Claw.Runtime.CompilerServices;

/// <summary>Where a page starts. For generated code.</summary>
/// <param name="Offset">How many items lie before it.</param>
/// <param name="Cursor">What the page before gave.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly record struct PagePlace(long Offset, string? Cursor);

/// <summary>Walks the pages of a list. For generated code.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Paging
{
    /// <summary>Yields every item from <paramref name="offset"/> on, fetching each page when it is needed.</summary>
    public static IAsyncEnumerable<TItem> ByOffsetAsync<TPage, TItem>(
        long offset,
        Func<long, CancellationToken, Task<TPage>> fetch,
        Func<TPage, (IReadOnlyList<TItem>? Items, long? Total)> open,
        CancellationToken cancellationToken
    ) =>
        WalkAsync<TPage, TItem>(
            new(offset, null),
            (next, token) => fetch(next.Offset, token),
            page => (open(page).Items, open(page).Total, null),
            cancellationToken
        );

    /// <summary>Yields every item from a place on. It follows cursors, and counts offsets where the server gives none.</summary>
    public static async IAsyncEnumerable<TItem> WalkAsync<TPage, TItem>(
        PagePlace place,
        Func<PagePlace, CancellationToken, Task<TPage>> fetch,
        Func<TPage, (IReadOnlyList<TItem>? Items, long? Total, string? Next)> open,
        [EnumeratorCancellation] CancellationToken cancellationToken
    )
    {
        while (true)
        {
            var (items, total, next) = open(await fetch(place, cancellationToken).ConfigureAwait(false));
            foreach (var item in items ?? [])
            {
                yield return item;
            }

            var offset = place.Offset + (items?.Count ?? 0);
            if (!string.IsNullOrEmpty(next) && next != place.Cursor)
            {
                place = new(0, next);
            }
            else if (place.Cursor is null && items is { Count: > 0 } && offset < (total ?? long.MaxValue))
            {
                place = new(offset, null);
            }
            else
            {
                yield break;
            }
        }
    }
}
