namespace Claw.Core;

/// <summary>What else to check when an envelope is verified or opened.</summary>
public sealed record VerifyOptions
{
    /// <summary>The envelopes of a composite's parts, and of their parts, in any order.</summary>
    public IReadOnlyList<Envelope> Parts { get; init; } = [];

    /// <summary>A JSON Schema that the content must follow.</summary>
    public ContentSchema? Schema { get; init; }

    /// <summary>Receives the number of bytes read so far.</summary>
    public IProgress<long>? Progress { get; init; }
}
