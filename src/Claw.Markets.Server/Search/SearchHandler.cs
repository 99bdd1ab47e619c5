using Claw.Markets.Operations;
using Claw.Markets.Server.Storage;
using Claw.Runtime.AspNetCore;

namespace Claw.Markets.Server.Search;

/// <summary>Gives the listings with these sequence numbers, in the same order.</summary>
internal delegate ValueTask<IReadOnlyList<Listing>> ListingReader(Session db, List<long> page);

internal sealed class SearchHandler(Database database, ListingReader readListings) : IMarketsHandler
{
    public ValueTask<ListingPage> SearchAsync(SearchParameters parameters, ServerCall call) =>
        database.SearchAsync(async db =>
        {
            var found = await ListingSearch.RunAsync(db, parameters);
            return new ListingPage
            {
                Listings = await readListings(db, found.Items),
                Total = found.Total,
                NextCursor = found.NextCursor,
            };
        });
}
