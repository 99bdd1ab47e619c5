using Claw.Core;

namespace Claw.Markets;

/// <summary>How to receive a delivery.</summary>
public sealed record ReceiveOptions
{
    /// <summary>
    /// Fetches content that is behind a URI, such as <c>httpClient.GetStreamAsync</c>. Without it nothing is fetched.
    /// The seller chose the URI, so refuse one that points where your program should not go.
    /// </summary>
    public Func<string, CancellationToken, Task<Stream>>? Fetch { get; init; }

    /// <summary>A schema or a composite's parts to check as well, and where to report progress.</summary>
    public VerifyOptions? Verify { get; init; }

    /// <summary>Whether <see cref="MarketsClient.ReceiveFileAsync"/> may replace a file that exists.</summary>
    public bool Overwrite { get; init; }
}
