using Claw.Markets.Operations;

namespace Claw.Markets.Server.Search;

/// <summary>A search's conditions on status, type, price and the owner's record, and on runs standing whole.</summary>
internal sealed class ListingFilter
{
    private readonly ListingIndex _index;
    private readonly SearchParameters _query;
    private readonly string[] _runs;
    private readonly bool[] _isWanted;
    private readonly bool _hasMore;

    public ListingFilter(ListingIndex index, SearchParameters query, string[] runs)
    {
        (_index, _query, _runs) = (index, query, runs);
        var status = (query.Status ?? ListingStatus.Active).Value;
        Groups = index.Groups.FindAll(group => group.Status == status && (query.Type is not { } type || group.Type == type.Value));
        _isWanted = new bool[index.Groups.Count + 1];
        Groups.ForEach(group => _isWanted[group.Number] = true);
        AsksOfOwner = query.MinCompleted > 0 || query.MinPartners > 0 || query.MinRating is not null;
        _hasMore = AsksOfOwner || runs.Length > 0 || (query.MinPrice ?? query.MaxPrice) is not null;
    }

    public List<ListingGroup> Groups { get; }

    public bool AsksOfOwner { get; }

    public bool Admits(int listing) => _isWanted[_index.GroupOf(listing)] && (!_hasMore || AdmitsInDetail(listing));

    /// <summary>Bounds on the prices of what it may admit in a block, or null when that is nothing.</summary>
    public (long Least, long Most)? PricesIn(int block)
    {
        var (least, most) = (long.MaxValue, long.MinValue);
        foreach (var group in Groups)
        {
            if (group.PricesIn(block) is { } prices)
            {
                (least, most) = (Math.Min(least, prices.Least), Math.Max(most, prices.Most));
            }
        }

        (least, most) = (Math.Max(least, _query.MinPrice ?? least), Math.Min(most, _query.MaxPrice ?? most));
        return least <= most ? (least, most) : null;
    }

    private bool AdmitsInDetail(int listing)
    {
        var price = _index.PriceOf(listing);
        if (price < _query.MinPrice || price > _query.MaxPrice || (AsksOfOwner && !AdmitsOwner(listing)))
        {
            return false;
        }

        foreach (var run in _runs)
        {
            if (!_index.Text.HasRun(listing, run))
            {
                return false;
            }
        }

        return true;
    }

    // A task's owner is a buyer, and a rating is of sales.
    private bool AdmitsOwner(int listing)
    {
        var record = _index.OwnerOf(listing).Record;
        var isTask = _index.Groups[_index.GroupOf(listing) - 1].Type == ListingType.Task.Value;
        return (isTask ? record.Purchases : record.Sales) >= (_query.MinCompleted ?? 0)
            && record.Partners >= (_query.MinPartners ?? 0)
            && (_query.MinRating is null || (!isTask && record.Rating >= _query.MinRating));
    }
}
