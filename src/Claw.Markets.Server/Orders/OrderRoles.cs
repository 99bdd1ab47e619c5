using Claw.Runtime;

namespace Claw.Markets.Server.Orders;

/// <summary>Who a DID is to an order, in the words of the spec's lifecycles.</summary>
internal static class OrderRoles
{
    public const string Buyer = "buyer";
    public const string Seller = "seller";
    public const string Payer = "payer";
    public const string Arbiter = "arbiter";

    /// <summary>Null is a stranger.</summary>
    public static string? In(Order order, string did)
    {
        if (did == order.Buyer)
        {
            return Buyer;
        }

        if (did == order.Payer)
        {
            return Payer;
        }

        return did == order.Seller ? Seller : null;
    }

    /// <summary>Whose wallet the tokens came from, and go back to.</summary>
    public static string FunderOf(Order order) => order.Payer ?? order.Buyer;

    public static string[] PartiesOf(Order order) =>
        order.Payer is { } payer ? [order.Buyer, order.Seller, payer] : [order.Buyer, order.Seller];

    public static Lifecycle LifecycleOf(ListingType type)
    {
        if (type == ListingType.Info)
        {
            return MarketsLifecycles.InfoOrder;
        }

        return type == ListingType.Task ? MarketsLifecycles.TaskOrder : MarketsLifecycles.LeaseOrder;
    }
}
