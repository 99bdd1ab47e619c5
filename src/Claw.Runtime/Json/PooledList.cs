using System.Buffers;
using System.Runtime.CompilerServices;

namespace Claw.Runtime;

/// <summary>A growing buffer on pooled arrays, so that reading a list or a body allocates only its result.</summary>
internal struct PooledList<T>() : IDisposable
{
    private T[] items = [];
    private int count;

    public readonly ReadOnlySpan<T> Span => items.AsSpan(0, count);

    public readonly int Count => count;

    public void Add(T item)
    {
        Reserve(1).Span[0] = item;
        count++;
    }

    /// <summary>Room for at least this many more items, to be followed by <see cref="Advance"/>.</summary>
    public Memory<T> Reserve(int size)
    {
        if (items.Length - count < size)
        {
            var larger = ArrayPool<T>.Shared.Rent(Math.Max(checked(count + size), (int)Math.Min(items.Length * 2L, Array.MaxLength)));
            Span.CopyTo(larger);
            Release();
            items = larger;
        }

        return items.AsMemory(count);
    }

    public void Advance(int written) => count += written;

    public void Dispose()
    {
        Release();
        items = [];
        count = 0;
    }

    private readonly void Release()
    {
        if (items.Length > 0)
        {
            ArrayPool<T>.Shared.Return(items, RuntimeHelpers.IsReferenceOrContainsReferences<T>());
        }
    }
}
