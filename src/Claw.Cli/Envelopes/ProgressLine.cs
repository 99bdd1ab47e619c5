using System.Diagnostics;

namespace Claw.Cli.Envelopes;

/// <summary>Shows how far a long read or transfer has come, on a terminal only, and erases itself.</summary>
internal sealed class ProgressLine(string? path = null) : IProgress<long>, IProgress<Markets.TransferProgress>, IDisposable
{
    private const long MiB = 1024 * 1024;

    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(200);

    private readonly Stopwatch _sinceShown = Stopwatch.StartNew();
    private long _total = File.Exists(path) ? new FileInfo(path).Length : 0;
    private int _width;

    public void Report(long value)
    {
        if (Console.IsErrorRedirected || _sinceShown.Elapsed < Interval)
        {
            return;
        }

        var line = value <= _total ? $"{value * 100 / Math.Max(1, _total)}% of {_total / MiB:N0} MiB" : $"{value / MiB:N0} MiB";
        Console.Error.Write($"\r{line}");
        _width = Math.Max(_width, line.Length);
        _sinceShown.Restart();
    }

    public void Report(Markets.TransferProgress value)
    {
        _total = value.Total;
        Report(value.Done);
        if (value.Done == value.Total)
        {
            Dispose();
        }
    }

    public void Dispose()
    {
        if (_width > 0)
        {
            Console.Error.Write($"\r{new string(' ', _width)}\r");
            _width = 0;
        }
    }
}
