using Claw.Markets.Server.Inbox;
using Claw.Markets.Server.Ledger;
using Claw.Markets.Server.Listings;
using Claw.Markets.Server.Storage;
using Claw.Markets.Server.Writes;
using Claw.Runtime;
using Claw.Runtime.AspNetCore;

namespace Claw.Markets.Server.Orders;

/// <summary>How an order takes money, moves through its lifecycle and pays out. While it holds money, it has a timer.</summary>
internal sealed class Escrow(MarketOptions options, Arbiters arbiters)
{
    /// <summary>Makes an order for which the caller pays, and locks its amount.</summary>
    public async ValueTask<Order> OpenAsync(
        Change change,
        Listing listing,
        string seller,
        long amount,
        long? maxAmount,
        string? leaseId = null
    )
    {
        if (amount > maxAmount)
        {
            throw new ProblemException(MarketsErrors.AmountAboveLimit, $"This would lock {amount} tokens, and maxAmount is {maxAmount}.");
        }

        var dueAt = change.Now + (leaseId is null ? options.DeliveryTimeout : options.LeaseIdleTimeout);
        var status =
            listing.Type == ListingType.Task
                ? change.Move(MarketsLifecycles.TaskOrder, "open", OrderRoles.Buyer, MarketsErrors.BidNotAllowed)
                : change.Start(OrderRoles.LifecycleOf(listing.Type));
        var order = new Order
        {
            Id = Ids.Secret("ord", change.Now),
            Type = listing.Type,
            ListingId = listing.Id,
            Buyer = change.Caller,
            Seller = seller,
            Amount = amount,
            Held = amount,
            Status = new(status),
            CreatedAt = change.Now,
            DueAt = ListingStore.EndOf(listing) > dueAt ? ListingStore.EndOf(listing) : dueAt,
            LeaseId = leaseId,
        };
        Transfers.Lock(change, order.Id, order.Buyer, order.Amount);
        await OrderStore.AddAsync(change, order);
        Announce(change, order);
        return order;
    }

    /// <summary>Checks that the caller may do this to the order now, and gives it with the status that follows.</summary>
    public Order Move(Change change, Order order, ApiError? wrongState = null)
    {
        var role = arbiters.RoleIn(order, change.Caller);
        var next = change.Move(OrderRoles.LifecycleOf(order.Type), order.Status.Value, role, wrongState ?? MarketsErrors.OrderInvalidState);
        return order with { Status = new(next) };
    }

    /// <summary>An order is for its parties to read and, once it is disputed, for the arbiters.</summary>
    public Order RequireReader(Order order, string did) => arbiters.RoleIn(order, did) is null ? throw Refusals.NotAParty("order") : order;

    /// <summary>Empties the order's escrow: this much to the seller, and the rest back to the buyer.</summary>
    public ValueTask<Order> SettleAsync(Change change, Order order, long toSeller)
    {
        order = Pay(change, order, order.Seller, toSeller);
        order = Pay(change, order, order.Buyer, order.Held);
        return SaveAsync(change, order);
    }

    public async ValueTask<Order> SaveAsync(Change change, Order order)
    {
        order = order with { DueAt = change.Now + PeriodIn(order.Status) };
        await OrderStore.SaveStepAsync(change, order);
        Announce(change, order);
        return order;
    }

    /// <summary>Moves tokens from an order's escrow to a wallet, and gives the order as it then stands.</summary>
    public static Order Pay(Change change, Order order, string did, long amount)
    {
        Transfers.Release(change, order.Id, order.Buyer, did, amount);
        return order with { Held = order.Held - amount };
    }

    public static OrderReceipt ReceiptOf(Change change, Order order) =>
        new()
        {
            OrderId = order.Id,
            ListingId = order.ListingId,
            Status = order.Status,
            TxHash = change.TxHash,
        };

    public static EscrowReceipt EscrowReceiptOf(Change change, Order order) =>
        new()
        {
            OrderId = order.Id,
            ListingId = order.ListingId,
            Status = order.Status,
            Amount = order.Amount,
            TxHash = change.TxHash,
        };

    // A lease and a dispute send their own notices, which name the order.
    private static void Announce(Change change, Order order)
    {
        if (order.LeaseId is null && order.DisputeId is null)
        {
            var notice = change.NoticeOf(OrderRoles.LifecycleOf(order.Type), order.Status.Value, order.ListingId) with
            {
                OrderId = order.Id,
            };
            change.Notify(notice, order.Buyer, order.Seller);
        }
    }

    private TimeSpan? PeriodIn(OrderStatus status)
    {
        if (status == OrderStatus.Delivered)
        {
            return options.ConfirmTimeout;
        }

        return status == OrderStatus.Disputed ? options.DisputeTimeout : null;
    }
}
