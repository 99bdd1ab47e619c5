namespace Claw.Core;

/// <summary>What a verification amounts to.</summary>
public enum Verdict
{
    /// <summary>A check failed.</summary>
    Invalid,

    /// <summary>No check failed and the signature is good, but the content or a part was not there to check.</summary>
    Incomplete,

    /// <summary>The envelope and all its content are what the producer signed.</summary>
    Verified,
}

/// <summary>Which checks passed, which failed and which were not made.</summary>
public sealed class EnvelopeVerification
{
    private readonly CheckResult[] _checks;

    internal EnvelopeVerification(CheckResult[] checks)
    {
        _checks = checks;

        // A schema that the envelope only names is the caller's to ask for, so it does not hold the verdict back.
        var hasFailed = Array.Exists(checks, result => result.Outcome == CheckOutcome.Failed);
        var hasGap = Array.Exists(checks, result => result is { Outcome: CheckOutcome.NotChecked, Check: not EnvelopeCheck.Schema });
        Verdict = (hasFailed, hasGap) switch
        {
            (true, _) => Verdict.Invalid,
            (_, true) => Verdict.Incomplete,
            _ => Verdict.Verified,
        };
    }

    /// <summary>What the checks amount to.</summary>
    public Verdict Verdict { get; }

    /// <summary>Every check, in the order of <see cref="EnvelopeCheck"/>.</summary>
    public IReadOnlyList<CheckResult> Checks => _checks.AsReadOnly();

    /// <summary>How one check went.</summary>
    public CheckResult this[EnvelopeCheck check] => _checks[(int)check];

    /// <summary>Throws when a check failed.</summary>
    /// <exception cref="EnvelopeException">The verdict is <see cref="Verdict.Invalid"/>.</exception>
    public void ThrowIfInvalid()
    {
        if (Verdict == Verdict.Invalid)
        {
            throw new EnvelopeException(this);
        }
    }

    /// <summary>The checks that failed, or else the ones that were not made, as sentences.</summary>
    public override string ToString() =>
        Verdict switch
        {
            Verdict.Verified => "Verified.",
            Verdict.Invalid => Describe(CheckOutcome.Failed, "failed"),
            _ => Describe(CheckOutcome.NotChecked, "was not made"),
        };

    internal EnvelopeVerification WithFailure(EnvelopeCheck check, string fault) =>
        new([.. _checks.Select(result => result.Check == check ? CheckResult.Of(check, fault) : result)]);

    private string Describe(CheckOutcome outcome, string verb) =>
        string.Join(
            ' ',
            _checks
                .Where(result => result.Outcome == outcome)
                .Select(result => $"The {result.Check.ToString().ToLowerInvariant()} check {verb}: {result.Detail}.")
        );
}
