using Claw.Runtime.AspNetCore;
using Microsoft.Extensions.Logging;

namespace Claw.Markets.Server.Identities;

/// <summary>
/// Allows ten guesses at an identity's passphrase, and then one every six seconds. The same wrong passphrase again teaches
/// nothing, so it is refused for free: a misconfigured agent keeps getting the 401 that tells it what to mend.
/// </summary>
internal sealed class GuessThrottle(TimeProvider clock, ILogger log)
{
    public const int Allowance = 10;

    private const int MaxRemembered = 64;

    private static readonly TimeSpan Cost = TimeSpan.FromSeconds(6);
    private static readonly TimeSpan Memory = TimeSpan.FromMinutes(15);

    private readonly Dictionary<string, Record> _records = [];

    /// <summary>Whether all wrong guesses are paid off, so that nobody seems to be guessing.</summary>
    public bool IsQuiet(string did)
    {
        lock (_records)
        {
            return !_records.TryGetValue(did, out var record) || record.PaidOffAt <= clock.GetUtcNow();
        }
    }

    /// <summary>Refuses while no guess is allowed.</summary>
    public void RequireOpen(string did)
    {
        lock (_records)
        {
            if (_records.TryGetValue(did, out var record) && WaitFor(record) is { Ticks: > 0 } wait)
            {
                throw new ProblemException(MarketsErrors.RateLimited, "Too many wrong passphrases were tried for this DID.")
                {
                    RetryAfter = wait,
                };
            }
        }
    }

    public bool KnowsAsWrong(string did, string proof)
    {
        lock (_records)
        {
            return _records.TryGetValue(did, out var record) && record.Wrong.Contains(proof);
        }
    }

    /// <summary>Pays for a guess before it is checked, so that guesses made in parallel all count.</summary>
    public void Charge(string did)
    {
        lock (_records)
        {
            RequireOpen(did);
            var record = RecordOf(did);

            var now = clock.GetUtcNow();
            record.PaidOffAt = (record.PaidOffAt > now ? record.PaidOffAt : now) + Cost;
            if (WaitFor(record) > TimeSpan.Zero)
            {
                log.Throttling(did);
            }
        }
    }

    public void Refund(string did)
    {
        lock (_records)
        {
            RecordOf(did).PaidOffAt -= Cost;
        }
    }

    public void RememberWrong(string did, string proof)
    {
        lock (_records)
        {
            var wrong = RecordOf(did).Wrong;
            if (wrong.Count == MaxRemembered)
            {
                wrong.Clear();
            }

            wrong.Add(proof);
        }
    }

    public void ForgetOld()
    {
        var cutOff = clock.GetUtcNow() - Memory;
        lock (_records)
        {
            foreach (var (did, _) in _records.Where(entry => entry.Value.PaidOffAt < cutOff))
            {
                _records.Remove(did);
            }
        }
    }

    private TimeSpan WaitFor(Record record) => record.PaidOffAt - clock.GetUtcNow() - ((Allowance - 1) * Cost);

    private Record RecordOf(string did) =>
        _records.TryGetValue(did, out var record) ? record : _records[did] = new() { PaidOffAt = clock.GetUtcNow() };

    private sealed class Record
    {
        public DateTimeOffset PaidOffAt { get; set; }

        public HashSet<string> Wrong { get; } = [];
    }
}
