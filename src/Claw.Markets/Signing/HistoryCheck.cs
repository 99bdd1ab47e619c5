using Claw.Runtime;

namespace Claw.Markets;

/// <summary>An identity's chain of events, as far as it was checked. Keep it, so that the next check notices a rollback.</summary>
/// <param name="MarketId">The market that showed it.</param>
/// <param name="Length">How many events it had.</param>
/// <param name="Head">The txHash of the last.</param>
public sealed record HistoryCheckpoint(string MarketId, long Length, string Head);

/// <summary>What a check of an identity's own history found.</summary>
public sealed record HistoryCheck
{
    /// <summary>The first thing that is wrong, or null when all is sound.</summary>
    public string? Fault { get; init; }

    /// <summary>Whether the chain is sound in itself, but does not continue the checkpoint that was given.</summary>
    public bool IsRolledBack { get; init; }

    /// <summary>Where the market says that the chain ends.</summary>
    public required HistoryCheckpoint Checkpoint { get; init; }

    /// <summary>How many events are from before the market kept requests.</summary>
    public long WithoutRequest { get; init; }
}
