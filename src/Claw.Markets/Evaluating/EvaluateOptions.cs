using Claw.Core;

namespace Claw.Markets;

/// <summary>Which deliveries an evaluator takes, and who hears of them.</summary>
public sealed record EvaluateOptions
{
    /// <summary>Only these owners' tasks. Anyone can name any evaluator, so when this is empty strangers can have your check run.</summary>
    public IReadOnlyList<Did> Owners { get; init; } = [];

    /// <summary>Whether to deal with what waits now and then return. An outage is then an exception.</summary>
    public bool Once { get; init; }

    /// <inheritdoc cref="ReceiveOptions.Fetch"/>
    public Func<string, CancellationToken, Task<Stream>>? Fetch { get; init; }

    /// <summary>Hears of each delivery.</summary>
    public Action<Evaluation>? OnEvaluated { get; init; }

    /// <summary>Hears of what evaluating survives: the check's exception, or a market that cannot be reached.</summary>
    public Action<Exception>? OnError { get; init; }
}
