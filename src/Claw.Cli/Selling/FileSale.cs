using Claw.Cli.Output;
using Claw.Core;
using Claw.Markets;

namespace Claw.Cli.Selling;

/// <summary>A file as information. The listing promises its hash, and follows the file when that changes.</summary>
internal sealed class FileSale : ISale
{
    private const string Key = "the file";

    private readonly string _path;
    private readonly ListingWords _words;
    private readonly string? _sample;
    private readonly SemaphoreSlim _looking = new(1);
    private (long Length, DateTime Written) _stamp;
    private HashedContent? _listed;

    private FileSale(string path, ListingWords words, string? sample) => (_path, _words, _sample) = (Path.GetFullPath(path), words, sample);

    public string Source => $"file {_path}";

    public IReadOnlyList<Offer> Offers => [OfferOf(_listed!)];

    public static async Task<FileSale> OpenAsync(string path, ListingWords words, string? sample, CancellationToken cancellationToken)
    {
        var sale = new FileSale(path, words, sample);
        sale._stamp = sale.ReadStamp();
        sale._listed =
            sale._stamp.Length > 0
                ? await sale.HashAsync(cancellationToken)
                : throw new ArgumentException($"{path} is empty, or is not a plain file.");
        return sale;
    }

    public void Show()
    {
        var offer = Offers[0];
        Listings.RequireValid(offer);
        Console.WriteLine(
            Terminal.Printable($"Offering \"{offer.Title}\" for {offer.Price} tokens: {offer.Terms.Size} bytes of {offer.Terms.Format}")
        );
    }

    public async Task ServeAsync(Shop shop, CancellationToken cancellationToken)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        var orders = new FileOrders(shop, _path, () => shop.State.Listings[Key], token => LookAsync(shop, token));
        Task[] work = [orders.RunAsync(ending.Token), WatchAsync(shop, ending.Token)];
        var first = await Task.WhenAny(work);
        await ending.CancelAsync();
        await Task.WhenAll(work).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await first;
    }

    public ValueTask DisposeAsync()
    {
        _looking.Dispose();
        return default;
    }

    private Offer OfferOf(HashedContent content)
    {
        var draft = EnvelopeDraft.ForFile(_path);
        var terms = new TradeTerms
        {
            ContentHash = content.Hash,
            Size = content.Size,
            Format = draft.Format,
            Sample = _sample,
        };
        var title = _words.Title ?? Listings.Cut(draft.Name, Listings.LongestTitle);
        return new(
            Key,
            ListingType.Info,
            title,
            _words.Description ?? $"The file {draft.Name}, delivered at once.",
            _words.Tags,
            _words.Price,
            terms
        );
    }

    private (long Length, DateTime Written) ReadStamp()
    {
        try
        {
            var file = new FileInfo(File.ResolveLinkTarget(_path, returnFinalTarget: true)?.FullName ?? _path);
            return (file.Length, file.LastWriteTimeUtc);
        }
        catch (IOException)
        {
            return default;
        }
    }

    // As a stream: a mapped file that is cut short would end the process.
    private async Task<HashedContent> HashAsync(CancellationToken cancellationToken)
    {
        await using var file = File.OpenRead(_path);
        return await ContentHasher.HashAsync(file, null, cancellationToken);
    }

    // A file is taken up only when it has stood still for a tick, so that half of one is not offered.
    private async Task WatchAsync(Shop shop, CancellationToken cancellationToken)
    {
        using var ticks = new PeriodicTimer(TimeSpan.FromSeconds(1));
        for (var before = _stamp; await ticks.WaitForNextTickAsync(cancellationToken); )
        {
            var now = ReadStamp();
            if (now != _stamp && now == before)
            {
                await LookAsync(shop, cancellationToken);
            }

            before = now;
        }
    }

    /// <summary>Makes the listing promise what the file now holds, or pauses it when that cannot be sold.</summary>
    private async Task LookAsync(Shop shop, CancellationToken cancellationToken)
    {
        await _looking.WaitAsync(cancellationToken);
        try
        {
            _stamp = ReadStamp();
            var content = _stamp.Length > 0 ? await HashAsync(cancellationToken) : throw new IOException("It is gone or empty.");
            if (content != _listed)
            {
                await shop.OutlastAsync(token => shop.OpenAsync(OfferOf(content), token), cancellationToken);
                _listed = content;
                shop.Say($"The file has changed. The listing now promises its {content.Size} bytes.");
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or MarketsException)
        {
            _listed = null;
            shop.Say($"The file cannot be sold, so its listing is paused until it changes. {error.Message}");
            await shop.OutlastAsync(
                async token =>
                {
                    await shop.PauseAsync([Key], token);
                    return true;
                },
                cancellationToken
            );
        }
        finally
        {
            _looking.Release();
        }
    }
}
