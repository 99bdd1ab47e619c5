namespace Claw.Markets.Server.Rules;

/// <summary>The DIDs that the operator named to decide disputes. In a trade of its own, an arbiter is only a party.</summary>
internal sealed class Arbiters(MarketOptions options)
{
    public IReadOnlySet<string> All { get; } = options.Arbiters.Select(did => did.ToString()).ToHashSet();

    public string? RoleIn(Order order, string did) => Roles.In(order, did) ?? (order.DisputeId is not null && All.Contains(did) ? Roles.Arbiter : null);

    public string? RoleIn(Dispute dispute, string did) =>
        did == dispute.Claimant ? "claimant" : did == dispute.Buyer || did == dispute.Seller ? "respondent" : All.Contains(did) ? Roles.Arbiter : null;
}
