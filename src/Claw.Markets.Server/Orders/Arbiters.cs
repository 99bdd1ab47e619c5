using Claw.Core;
using Claw.Markets.Server.Allowances;
using Claw.Markets.Server.Storage;
using Claw.Shared;

namespace Claw.Markets.Server.Orders;

/// <summary>The DIDs that the operator named to decide disputes. In a trade of its own, an arbiter is only a party.</summary>
internal sealed class Arbiters(MarketOptions options)
{
    public IReadOnlySet<string> All { get; } = options.Arbiters.Select(did => did.ToString()).ToHashSet();

    public string? RoleIn(Order order, string did)
    {
        var mayArbitrate = order.DisputeId is not null && All.Contains(did) && did != order.Evaluator;
        return OrderRoles.In(order, did) ?? (mayArbitrate ? OrderRoles.Arbiter : null);
    }

    /// <summary>
    /// Whether an arbiter may decide an order's dispute: it has no part in the order, and no allowance joins it to one who has.
    /// </summary>
    public static async ValueTask<bool> IsImpartialAsync(Session db, string arbiter, Order order)
    {
        foreach (var party in OrderRoles.ReadersOf(order))
        {
            if (party == arbiter || await AllowanceStore.AreOneSideAsync(db, arbiter, party))
            {
                return false;
            }
        }

        return true;
    }

    public async ValueTask<List<Did>> ImpartialInAsync(Session db, Order order)
    {
        List<Did> impartial = [];
        foreach (var arbiter in All)
        {
            if (await IsImpartialAsync(db, arbiter, order))
            {
                impartial.Add(Did.Parse(arbiter));
            }
        }

        return impartial;
    }
}
