using Claw.Cli.Output;
using Claw.Cli.Trading;
using Claw.Markets;
using Claw.Shared;

namespace Claw.Cli.Selling;

/// <summary>One run of <c>claw sell</c>: it opens the listings, has them served, counts the earnings and pauses them again.</summary>
internal sealed class Shop(MarketsClient market, ISale sale)
{
    private static readonly TimeSpan TimeToPause = TimeSpan.FromSeconds(10);

    private readonly Lock _gate = new();
    private long _earned;

    public MarketsClient Market => market;

    public Action<Exception> NoteOutage { get; } = LongRunning.OutageNotes();

    public SaleState State
    {
        get => field!;
        private set;
    }

    public async Task RunAsync(CancellationToken cancellationToken)
    {
        var rules = await MarketCalls.ReadRulesAsync(market, "`claw sell`", cancellationToken);
        using var state = State = SaleState.Open(rules.Id, market.Identity!.Did, sale.Source);
        try
        {
            await PauseAsync(state.Listings.Keys.Except(sale.Offers.Select(offer => offer.Key)), cancellationToken);
            foreach (var offer in sale.Offers)
            {
                var id = await OpenAsync(offer, cancellationToken);

                // A call does not wait for a seller who is not present, and the first poll comes only after the last listing.
                await market.Todo.ListAsync(new() { Serving = id, Limit = 1 }, cancellationToken);
                Console.WriteLine(Terminal.Printable($"Listed {offer.Key} as {id}"));
            }

            Terminal.Note($"Selling as {market.Identity.Did}. Ctrl+C stops, and pauses the listings.");
            await sale.ServeAsync(this, cancellationToken);
        }
        catch (OperationCanceledException) when (cancellationToken.IsCancellationRequested)
        {
            // Cancelling is how selling ends.
        }
        finally
        {
            await CloseAsync();
        }

        Console.WriteLine($"Earned {_earned} tokens in this run.");
    }

    public Task<T> OutlastAsync<T>(Func<CancellationToken, Task<T>> call, CancellationToken cancellationToken) =>
        Outages.OutlastAsync(call, NoteOutage, cancellationToken);

    public void Say(string news, long earned = 0)
    {
        lock (_gate)
        {
            _earned += earned;
            Console.WriteLine(
                Terminal.Printable($"{DateTime.Now:HH:mm:ss} {news}{(earned > 0 ? $" +{earned}, earned {_earned} in all." : "")}")
            );
        }
    }

    /// <summary>Brings the offer's listing up to date and makes it active, or publishes one. Gives its id.</summary>
    public async Task<string> OpenAsync(Offer offer, CancellationToken cancellationToken)
    {
        var listing = await FindAsync(offer.Key, cancellationToken);

        // An update cannot take a term away.
        if (listing is not null && Listings.LosesTerms(listing, offer))
        {
            await PauseAsync([offer.Key], cancellationToken);
            listing = null;
        }

        if (listing is null)
        {
            var id = await Listings.PublishAsync(market, offer, cancellationToken);
            State.Remember(offer.Key, id);
            return id;
        }

        await Listings.UpdateAsync(market, listing, offer, cancellationToken);
        if (listing.Status == ListingStatus.Paused)
        {
            await market.Listings.ResumeAsync(listing.Id, cancellationToken);
        }

        return listing.Id;
    }

    public async Task PauseAsync(IEnumerable<string> keys, CancellationToken cancellationToken)
    {
        foreach (var key in keys.ToList())
        {
            if (await FindAsync(key, cancellationToken) is { } listing && listing.Status == ListingStatus.Active)
            {
                await market.Listings.PauseAsync(listing.Id, cancellationToken);
            }
        }
    }

    private async Task CloseAsync()
    {
        using var patience = new CancellationTokenSource(TimeToPause);
        try
        {
            await PauseAsync(State.Listings.Keys, patience.Token);
        }
        catch (Exception error) when (error is MarketsException or OperationCanceledException)
        {
            Terminal.Note("The listings could not be paused. Within a minute they show as not present.");
        }
    }

    /// <summary>Null when it has been removed, or the market was restored from before it.</summary>
    private async Task<Listing?> FindAsync(string key, CancellationToken cancellationToken)
    {
        try
        {
            var listing = State.Listings.TryGetValue(key, out var id) ? await market.Listings.GetAsync(id, cancellationToken) : null;
            return listing?.Status == ListingStatus.Removed ? null : listing;
        }
        catch (MarketsException error) when (error.Code == MarketsErrorCode.ListingNotFound)
        {
            return null;
        }
    }
}
