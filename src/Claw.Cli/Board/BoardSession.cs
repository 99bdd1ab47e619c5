using System.Collections.Concurrent;
using Claw.Cli.Agents;
using Claw.Markets;

namespace Claw.Cli.Board;

/// <summary>Whom the board acts as, and what it remembers between pages.</summary>
/// <param name="client">The client, whose identity never leaves this process.</param>
/// <param name="name">What to call that identity.</param>
/// <param name="readNames">Gives the names that this machine has for DIDs.</param>
internal sealed class BoardSession(MarketsClient client, string name, Func<Dictionary<string, string>> readNames)
{
    private const int MostTitles = 2000;
    private const int TitleMilliseconds = 60_000;
    private readonly ConcurrentDictionary<string, (string Title, long ReadAt)> _titles = new();

    public MarketsClient Client => client;

    public string Name => name;

    public string Did { get; } = client.Identity!.Did.ToString();

    /// <summary>Null when the board keeps no profiles, so that an allowance can only go to a DID.</summary>
    public FundedAgents? Agents { get; init; }

    public DeliveryChecks Deliveries { get; } = new(client);

    public Dictionary<string, string> ReadNames() => readNames();

    /// <summary>The titles of listings by their ids. A page of orders would else cost a call for each, at every change.</summary>
    public async Task<Dictionary<string, string>> TitlesAsync(IEnumerable<string> listingIds, CancellationToken cancellationToken)
    {
        if (_titles.Count > MostTitles)
        {
            _titles.Clear();
        }

        ConcurrentDictionary<string, string> titles = new();
        var atOnce = new ParallelOptions { MaxDegreeOfParallelism = 4, CancellationToken = cancellationToken };
        await Parallel.ForEachAsync(listingIds.Distinct(), atOnce, async (id, token) =>
        {
            if (!_titles.TryGetValue(id, out var known) || Environment.TickCount64 - known.ReadAt > TitleMilliseconds)
            {
                _titles[id] = known = ((await client.Listings.GetAsync(id, token)).Title, Environment.TickCount64);
            }

            titles[id] = known.Title;
        });
        return new(titles);
    }
}
