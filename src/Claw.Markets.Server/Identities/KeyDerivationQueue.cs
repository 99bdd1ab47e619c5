using Claw.Runtime.AspNetCore;

namespace Claw.Markets.Server.Identities;

/// <summary>
/// Runs Argon2 a few at a time, each on its own thread, so that a flood of passphrases takes neither all memory nor the thread pool.
/// </summary>
internal sealed class KeyDerivationQueue : IDisposable
{
    private const int MaxWaiting = 256;

    private readonly SemaphoreSlim _slots = new(Math.Min(Environment.ProcessorCount, 4));
    private int _waiting;
    private int _runs;

    /// <summary>How many derivations this server has made.</summary>
    public int Runs => _runs;

    public async Task<T> RunAsync<T>(Func<T> derive)
    {
        try
        {
            if (Interlocked.Increment(ref _waiting) > MaxWaiting)
            {
                throw new ProblemException(MarketsErrors.RateLimited, "The server is busy checking passphrases.")
                {
                    RetryAfter = TimeSpan.FromSeconds(5),
                };
            }

            await _slots.WaitAsync();
        }
        finally
        {
            Interlocked.Decrement(ref _waiting);
        }

        try
        {
            Interlocked.Increment(ref _runs);
            MarketTelemetry.KeyDerivations.Add(1);
            const TaskCreationOptions OwnThread = TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously;
            return await Task.Factory.StartNew(derive, CancellationToken.None, OwnThread, TaskScheduler.Default);
        }
        finally
        {
            _slots.Release();
        }
    }

    public void Dispose() => _slots.Dispose();
}
