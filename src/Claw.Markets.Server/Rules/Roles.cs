using Claw.Runtime;

namespace Claw.Markets.Server.Rules;

/// <summary>Who a DID is to a resource, in the words of the spec's lifecycles. Null is a stranger.</summary>
internal static class Roles
{
    public const string Buyer = "buyer";
    public const string Seller = "seller";
    public const string Arbiter = "arbiter";

    public static string In(Listing listing, string did) => did == listing.Seller ? "owner" : "trader";

    public static string? In(Listing task, Bid bid, string did) => did == task.Seller ? "owner" : did == bid.Bidder ? "bidder" : null;

    public static string? In(Order order, string did) => did == order.Buyer ? Buyer : did == order.Seller ? Seller : null;

    public static Lifecycle OrderLifecycle(ListingType type) =>
        type == ListingType.Info ? MarketsLifecycles.InfoOrder : type == ListingType.Task ? MarketsLifecycles.TaskOrder : MarketsLifecycles.LeaseOrder;
}
