namespace Claw.Core;

internal static class BoundedReader
{
    private const int Step = 4 * 1024 * 1024;

    /// <summary>The rest of a stream, or null as soon as it is known to be longer than the limit.</summary>
    public static async Task<ArraySegment<byte>?> ReadAsync(
        Stream stream,
        int limit,
        IProgress<long>? progress,
        CancellationToken cancellationToken
    )
    {
        ArgumentNullException.ThrowIfNull(stream);
        var known = stream.CanSeek ? Math.Max(0, stream.Length - stream.Position) : 0;
        if (known > limit)
        {
            return null;
        }

        var buffer = GC.AllocateUninitializedArray<byte>((int)known);
        var next = new byte[1];
        var count = 0;
        while (true)
        {
            // A full buffer grows only when one more byte really comes, so a stream of known length is never copied.
            var full = count == buffer.Length;
            var read = await stream
                .ReadAsync(full ? next : buffer.AsMemory(count, Math.Min(Step, buffer.Length - count)), cancellationToken)
                .ConfigureAwait(false);
            if (read == 0)
            {
                return new(buffer, 0, count);
            }

            if (count == limit)
            {
                return null;
            }

            if (full)
            {
                Array.Resize(ref buffer, (int)Math.Min(limit, Math.Max(4096, 4L * count)));
                buffer[count] = next[0];
            }

            count += read;
            progress?.Report(count);
        }
    }
}
