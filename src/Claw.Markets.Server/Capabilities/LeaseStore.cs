using Claw.Markets.Server.Listings;
using Claw.Markets.Server.Orders;
using Claw.Markets.Server.Search;
using Claw.Markets.Server.Storage;
using Claw.Runtime.AspNetCore;

namespace Claw.Markets.Server.Capabilities;

/// <summary>A lease with the counts of its invocations.</summary>
internal sealed record MeteredLease(Lease Lease, long Total, long Completed, long Pending)
{
    public long Earned => Completed * Lease.PricePerInvocation;

    public long Remaining => Lease.Status == LeaseStatus.Terminated ? 0 : Lease.MaxInvocations - Completed - Pending;
}

/// <summary>Leases. They change only under their order's lock.</summary>
internal static class LeaseStore
{
    private const string Columns =
        "e.id, e.order_id, e.listing_id, o.buyer, o.seller, e.price, e.max_invocations, e.status, e.paused_by, o.created_at";

    public static async ValueTask<MeteredLease> GetAsync(Session db, string id) =>
        await db.FindAsync(
            $"SELECT {Columns}, e.total, e.completed, e.pending FROM leases e JOIN orders o ON o.id = e.order_id WHERE e.id = $1",
            row => new MeteredLease(Read(row), row.Number(), row.Number(), row.Number()),
            id
        ) ?? throw new ProblemException(MarketsErrors.LeaseNotFound);

    /// <summary>Locks the lease's order, and then reads the lease as it stands.</summary>
    public static async ValueTask<(Order Order, MeteredLease MeteredLease)> LockAsync(Session db, string id) =>
        (await OrderOfAsync(db, id, RowLock.Exclusive), await GetAsync(db, id));

    public static async ValueTask<Order> OrderOfAsync(Session db, string id, string rowLock = RowLock.None)
    {
        var orderId = await db.FindAsync("SELECT order_id FROM leases WHERE id = $1", row => row.Text(), id)
            ?? throw new ProblemException(MarketsErrors.LeaseNotFound);
        return await OrderStore.GetAsync(db, orderId, rowLock);
    }

    public static ValueTask<long> CountRunningAsync(Session db, Listing capability) =>
        db.NumberAsync("SELECT COUNT(*) FROM leases WHERE listing_id = $1 AND status <> 'terminated'", capability.Id);

    public static async ValueTask<LeasePage> PageAsync(Session db, Filter filter, PageRequest page)
    {
        var found = await filter.PageAsync<Lease>(db, new("o.seq", Columns, "orders o JOIN leases e ON e.id = o.lease_id", Read), page);
        return new()
        {
            Leases = found.Items,
            Total = found.Total,
            NextCursor = found.NextCursor,
        };
    }

    /// <summary>The terms that a lease was taken under. An unknown lease has none, and is refused by whatever comes next.</summary>
    public static async ValueTask<(StoredTerms Terms, string? Buyer, string? Seller)> TermsOfAsync(Session db, string id)
    {
        var (hash, buyer, seller) = await db.FindAsync(
            "SELECT o.terms_hash, o.buyer, o.seller FROM leases e JOIN orders o ON o.id = e.order_id WHERE e.id = $1",
            row => (row.TextOrNull(), row.TextOrNull(), row.TextOrNull()),
            id
        );
        return (await StoredTerms.GetAsync(db, hash), buyer, seller);
    }

    public static ValueTask AddAsync(Session db, Lease lease, long pending) =>
        db.ExecuteAsync(
            """
            INSERT INTO leases (id, order_id, listing_id, price, max_invocations, status, total, completed, pending)
            VALUES ($1, $2, $3, $4, $5, $6, $7, 0, $7)
            """,
            lease.Id,
            lease.OrderId,
            lease.ListingId,
            lease.PricePerInvocation,
            lease.MaxInvocations,
            lease.Status.Value,
            pending
        );

    public static ValueTask SaveAsync(Session db, MeteredLease metered) =>
        db.ExecuteAsync(
            "UPDATE leases SET status = $2, paused_by = $3, total = $4, completed = $5, pending = $6 WHERE id = $1",
            metered.Lease.Id,
            metered.Lease.Status.Value,
            metered.Lease.PausedBy,
            metered.Total,
            metered.Completed,
            metered.Pending
        );

    private static Lease Read(Row row) =>
        new()
        {
            Id = row.Text(),
            OrderId = row.Text(),
            ListingId = row.Text(),
            Buyer = row.Text(),
            Seller = row.Text(),
            PricePerInvocation = row.Number(),
            MaxInvocations = row.Number(),
            Status = new(row.Text()),
            PausedBy = row.TextOrNull(),
            CreatedAt = row.Time(),
        };
}
