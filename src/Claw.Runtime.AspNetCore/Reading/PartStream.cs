using Microsoft.AspNetCore.Http;

namespace Claw.Runtime.AspNetCore;

/// <summary>
/// One file of a multipart body. When the request is buffered, all files are windows on one stream, and a window fails once
/// another has moved that. So each read opens the window anew, and the files of a request take turns.
/// </summary>
internal sealed class PartStream(IFormFile file, SemaphoreSlim turn) : Stream
{
    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length => file.Length;

    public override long Position { get; set; }

    public override int Read(byte[] buffer, int offset, int count)
    {
        turn.Wait();
        try
        {
            return Advance(Open().Read(buffer, offset, count));
        }
        finally
        {
            turn.Release();
        }
    }

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        await turn.WaitAsync(cancellationToken).ConfigureAwait(false);
        try
        {
            return Advance(await Open().ReadAsync(buffer, cancellationToken).ConfigureAwait(false));
        }
        finally
        {
            turn.Release();
        }
    }

    public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        ReadAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

    public override long Seek(long offset, SeekOrigin origin) =>
        Position = origin switch
        {
            SeekOrigin.Begin => offset,
            SeekOrigin.Current => Position + offset,
            _ => Length + offset,
        };

    public override void Flush() { }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    private Stream Open()
    {
        var window = file.OpenReadStream();
        window.Position = Math.Min(Position, Length);
        return window;
    }

    private int Advance(int count)
    {
        Position += count;
        return count;
    }
}
