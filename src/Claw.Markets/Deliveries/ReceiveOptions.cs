using Claw.Core;

namespace Claw.Markets;

/// <summary>How to receive a delivery.</summary>
public sealed record ReceiveOptions
{
    /// <summary>
    /// Fetches content that is behind a URI, such as <c>httpClient.GetStreamAsync</c>. Without it only the market's own store is read.
    /// The seller chose the URI, so refuse one that points where your program should not go.
    /// </summary>
    public Func<string, CancellationToken, Task<Stream>>? Fetch { get; init; }

    /// <summary>A schema or a composite's parts to check as well, and where to report progress.</summary>
    public VerifyOptions? Verify { get; init; }

    /// <summary>Whether <see cref="MarketsClient.ReceiveFileAsync"/> may replace a file that exists.</summary>
    public bool Overwrite { get; init; }

    /// <summary>Reads a delivery that was sent back, by its number from 1, in place of the one that stands.</summary>
    public int? Revision { get; init; }

    /// <summary>Gives the content even if it breaks the task's <c>resultSchema</c>, as one that was sent back always is.</summary>
    public bool IgnoreResultSchema { get; init; }

    /// <summary>Hears how far content has come from the market's store.</summary>
    public IProgress<TransferProgress>? Progress { get; init; }
}
