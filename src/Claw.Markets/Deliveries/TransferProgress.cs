namespace Claw.Markets;

/// <summary>How far content has come to or from the market's store.</summary>
/// <param name="Done">The bytes so far, with those that an earlier try had moved.</param>
/// <param name="Total">The bytes in all.</param>
public readonly record struct TransferProgress(long Done, long Total);
