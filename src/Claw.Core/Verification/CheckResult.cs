namespace Claw.Core;

/// <summary>The checks that make up a verification.</summary>
public enum EnvelopeCheck
{
    /// <summary>Every required member is there and well formed.</summary>
    Structure,

    /// <summary>The id follows from the context, producer, nonce and time.</summary>
    Id,

    /// <summary>The producer signed every other member.</summary>
    Signature,

    /// <summary>The content has the signed length.</summary>
    Size,

    /// <summary>The content has the signed hash.</summary>
    Hash,

    /// <summary>A composite's parts are the ones that it names, and are valid.</summary>
    Parts,

    /// <summary>The content follows the JSON Schema that the caller supplied.</summary>
    Schema,
}

/// <summary>How one check went.</summary>
public enum CheckOutcome
{
    /// <summary>It could not be made with what was given.</summary>
    NotChecked,

    /// <summary>It was made, and passed.</summary>
    Passed,

    /// <summary>It was made, and failed.</summary>
    Failed,

    /// <summary>There is nothing of this kind to check.</summary>
    NotApplicable,
}

/// <summary>One check and how it went.</summary>
/// <param name="Check">Which check.</param>
/// <param name="Outcome">How it went.</param>
/// <param name="Detail">Why, when it failed or was not made.</param>
public readonly record struct CheckResult(EnvelopeCheck Check, CheckOutcome Outcome, string? Detail = null)
{
    internal static CheckResult Of(EnvelopeCheck check, string? fault) =>
        new(check, fault is null ? CheckOutcome.Passed : CheckOutcome.Failed, fault);

    internal static CheckResult Skipped(EnvelopeCheck check, string reason) => new(check, CheckOutcome.NotChecked, reason);
}
