using Claw.Markets;

namespace Claw.Cli.Selling;

/// <summary>What the seller said of its listings. What is null comes from the source.</summary>
internal sealed record ListingWords(long Price, string? Title, string? Description, IReadOnlyList<string> Tags);

/// <summary>A listing as it should stand.</summary>
/// <remarks>Its key names it within its source, from one run to the next.</remarks>
internal sealed record Offer(
    string Key,
    ListingType Type,
    string Title,
    string Description,
    IReadOnlyList<string> Tags,
    long Price,
    TradeTerms Terms
);

/// <summary>One thing that <c>claw sell</c> offers, with the way to serve its buyers.</summary>
internal interface ISale : IAsyncDisposable
{
    /// <summary>The same text for the same thing in every run. It may hold secrets, so only its hash is kept.</summary>
    string Source { get; }

    IReadOnlyList<Offer> Offers { get; }

    /// <exception cref="ArgumentException">There is nothing to offer, or an offer cannot be published.</exception>
    void Show();

    /// <summary>Returns when cancelled.</summary>
    Task ServeAsync(Shop shop, CancellationToken cancellationToken);
}
