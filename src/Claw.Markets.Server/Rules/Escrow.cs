using Claw.Markets.Server.Records;
using Claw.Markets.Server.Writes;
using Claw.Runtime;
using Claw.Runtime.AspNetCore;

namespace Claw.Markets.Server.Rules;

/// <summary>How an order takes money, moves through its lifecycle and pays out. While it holds money, it has a timer.</summary>
internal sealed class Escrow(MarketOptions options, Arbiters arbiters)
{
    /// <summary>Makes an order for which the caller pays, and locks its amount.</summary>
    public async ValueTask<Order> OpenAsync(Change change, Listing listing, string seller, long amount, long? maxAmount, string? leaseId = null)
    {
        if (amount > maxAmount)
        {
            throw new ProblemException(MarketsErrors.AmountAboveLimit, $"This would lock {amount} tokens, and maxAmount is {maxAmount}.");
        }

        var dueAt = change.Now + (leaseId is null ? options.DeliveryTimeout : options.LeaseIdleTimeout);
        var order = new Order
        {
            Id = Ids.Secret("ord", change.Now),
            Type = listing.Type,
            ListingId = listing.Id,
            Buyer = change.Caller,
            Seller = seller,
            Amount = amount,
            Held = amount,
            Status = new(listing.Type == ListingType.Task
                ? change.Move(MarketsLifecycles.TaskOrder, "open", Roles.Buyer, MarketsErrors.BidNotAllowed)
                : change.Start(Roles.OrderLifecycle(listing.Type))),
            CreatedAt = change.Now,
            DueAt = listing.Deadline > dueAt ? listing.Deadline : dueAt,
            LeaseId = leaseId,
        };
        change.Books.Lock(order);
        await Orders.AddAsync(change, order);
        Announce(change, order);
        return order;
    }

    /// <summary>Checks that the caller may do this to the order now, and gives it with the status that follows.</summary>
    public Order Move(Change change, Order order, ApiError? wrongState = null) => order with
    {
        Status = new(change.Move(Roles.OrderLifecycle(order.Type), order.Status.Value, arbiters.RoleIn(order, change.Caller), wrongState ?? MarketsErrors.OrderInvalidState)),
    };

    /// <summary>An order is for its parties to read and, once it is disputed, for the arbiters.</summary>
    public Order RequireReader(Order order, string did) => arbiters.RoleIn(order, did) is null ? throw Refusals.NotAParty("order") : order;

    /// <summary>Empties the order's escrow: this much to the seller, and the rest back to the buyer.</summary>
    public ValueTask<Order> SettleAsync(Change change, Order order, long toSeller)
    {
        order = change.Books.Pay(order, order.Seller, toSeller);
        return SaveAsync(change, change.Books.Pay(order, order.Buyer, order.Held));
    }

    public async ValueTask<Order> SaveAsync(Change change, Order order)
    {
        TimeSpan? period = order.Status == OrderStatus.Delivered ? options.ConfirmTimeout : order.Status == OrderStatus.Disputed ? options.DisputeTimeout : null;
        order = order with { DueAt = change.Now + period };
        await Orders.SaveStepAsync(change, order);
        Announce(change, order);
        return order;
    }

    public static OrderReceipt ReceiptOf(Change change, Order order) =>
        new() { OrderId = order.Id, ListingId = order.ListingId, Status = order.Status, TxHash = change.TxHash };

    public static EscrowReceipt EscrowReceiptOf(Change change, Order order) =>
        new() { OrderId = order.Id, ListingId = order.ListingId, Status = order.Status, Amount = order.Amount, TxHash = change.TxHash };

    // A lease and a dispute send their own notices, which name the order.
    private static void Announce(Change change, Order order)
    {
        if (order.LeaseId is null && order.DisputeId is null)
        {
            var notice = change.NoticeOf(Roles.OrderLifecycle(order.Type), order.Status.Value, order.ListingId) with { OrderId = order.Id };
            change.Notify(notice, order.Buyer, order.Seller);
        }
    }
}
