namespace Claw.Markets;

/// <summary>What moving parts is like in either direction: a few at once, each tried again through a short outage.</summary>
internal sealed class PartTransfer(long total, IProgress<TransferProgress>? progress)
{
    /// <summary>No market's parts are larger, and a false one must not fill the memory.</summary>
    public const int LargestPart = 16 * 1024 * 1024;

    private const int PartsAtOnce = 8;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(1);

    private readonly Lock _gate = new();
    private long _done;

    public static ParallelOptions Parallelism(CancellationToken cancellationToken) =>
        new() { MaxDegreeOfParallelism = PartsAtOnce, CancellationToken = cancellationToken };

    public static async Task RetryAsync(Func<Task> move, CancellationToken cancellationToken)
    {
        long? failingSince = null;
        while (true)
        {
            try
            {
                await move().ConfigureAwait(false);
                return;
            }
            catch (MarketsException error)
                when (error.Status is 429 or 502 or 503 or 504 || error.Code == MarketsErrorCode.ConnectionFailed)
            {
                failingSince ??= TimeProvider.System.GetTimestamp();
                if (TimeProvider.System.GetElapsedTime(failingSince.Value) > Patience)
                {
                    throw new MarketsException(
                        error.Failure with
                        {
                            IsOutcomeUnknown = false,
                            Advice = "Try again; the transfer goes on from where it stopped.",
                        }
                    );
                }

                await Task.Delay(Pause, cancellationToken).ConfigureAwait(false);
            }
        }
    }

    public void Count(int bytes)
    {
        lock (_gate)
        {
            _done += bytes;
            progress?.Report(new(_done, total));
        }
    }
}
