namespace Claw.Markets.Server.Orders;

/// <summary>The DIDs that the operator named to decide disputes. In a trade of its own, an arbiter is only a party.</summary>
internal sealed class Arbiters(MarketOptions options)
{
    public IReadOnlySet<string> All { get; } = options.Arbiters.Select(did => did.ToString()).ToHashSet();

    public string? RoleIn(Order order, string did)
    {
        var mayArbitrate = order.DisputeId is not null && All.Contains(did);
        return OrderRoles.In(order, did) ?? (mayArbitrate ? OrderRoles.Arbiter : null);
    }
}
