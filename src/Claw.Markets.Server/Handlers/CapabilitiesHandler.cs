using Claw.Markets.Operations;
using Claw.Markets.Server.Records;
using Claw.Markets.Server.Rules;
using Claw.Markets.Server.Writes;
using Claw.Runtime.AspNetCore;

namespace Claw.Markets.Server.Handlers;

/// <summary>Capabilities and their leases. Invocations are in the other part.</summary>
internal sealed partial class CapabilitiesHandler(Desk desk, Catalogue catalogue, Escrow escrow, LeaseRules leases, Switchboard switchboard, MarketOptions options)
    : ICapabilitiesHandler
{
    private static ListingType Capability => ListingType.Capability;

    public ValueTask<ListingPage> ListAsync(CapabilitiesListParameters parameters, ServerCall call) =>
        catalogue.ListAsync(Capability, parameters.Status, parameters.Limit, parameters.Offset, call);

    public ValueTask<Listing> GetAsync(string id, ServerCall call) => catalogue.GetAsync(id, Capability);

    public ValueTask<ListingReceipt> PublishAsync(PublishCapabilityRequest body, ServerCall call) =>
        catalogue.PublishAsync(new(Capability, body.Title, body.Description, body.Tags, body.PricePerInvocation, MaxLeases: body.MaxConcurrentLeases), body, call);

    public ValueTask<ListingReceipt> RemoveAsync(string id, ServerCall call) => catalogue.MoveAsync(id, Capability, call);

    public ValueTask<NewLeaseReceipt> LeaseAsync(string id, LeaseRequest body, ServerCall call) => desk.WriteAsync(call, body, async change =>
    {
        var listing = ListingRules.Move(change, await Listings.GetAsync(change.Db, id, Capability, RowLock.Exclusive));
        if (body.MaxInvocations > Books.MaxAmount / listing.Price)
        {
            throw Refusals.Invalid("maxInvocations", $"times the price of {listing.Price} must be at most {Books.MaxAmount}");
        }

        if (listing.MaxConcurrentLeases is { } limit && await Leases.CountRunningAsync(change.Db, listing) >= limit)
        {
            throw new ProblemException(MarketsErrors.LeaseLimitReached, $"The capability allows {limit} leases at once, and they are all taken.");
        }

        var leaseId = Ids.Secret("lse", change.Now);
        var order = await escrow.OpenAsync(change, listing, listing.Seller, body.MaxInvocations * listing.Price, body.MaxAmount, leaseId);
        var lease = new Lease
        {
            Id = leaseId,
            OrderId = order.Id,
            ListingId = listing.Id,
            Buyer = order.Buyer,
            Seller = order.Seller,
            PricePerInvocation = listing.Price,
            MaxInvocations = body.MaxInvocations,
            Status = new(change.Start(MarketsLifecycles.Lease)),
            CreatedAt = change.Now,
        };
        await Leases.AddAsync(change.Db, lease);
        LeaseRules.Announce(change, lease);
        return new NewLeaseReceipt { LeaseId = lease.Id, OrderId = order.Id, Status = lease.Status, Amount = order.Amount, TxHash = change.TxHash };
    });

    public ValueTask<LeaseDetail> GetLeaseDetailAsync(string leaseId, CapabilitiesGetLeaseDetailParameters parameters, ServerCall call) => desk.ReadAsync(async db =>
    {
        var meter = await Leases.GetAsync(db, leaseId);
        return new LeaseDetail
        {
            Lease = meter.Lease,
            Usage = await Invocations.UsageAsync(db, meter.Lease, parameters.Limit, parameters.Offset),
            Stats = new() { Total = meter.Total, Completed = meter.Completed, Pending = meter.Pending, Remaining = meter.Remaining, Spent = meter.Earned },
        };
    });

    public ValueTask<LeasePage> ListMyLeasesAsync(LeaseQuery body, ServerCall call) => desk.ReadAsync(call, async (db, caller) =>
    {
        var (found, total) = await Leases.PageAsync(db, Orders.Of(caller, body.Role).And("e.status = ?", body.Status?.Value), body.Limit, body.Offset);
        return new LeasePage { Leases = found, Total = total };
    });

    public ValueTask<LeaseReceipt> PauseLeaseAsync(string leaseId, ServerCall call) => desk.WriteAsync(call, null, async change =>
    {
        var (order, meter) = await Leases.LockAsync(change.Db, leaseId);
        return await SavePauseAsync(change, order, LeaseRules.Move(change, order, meter), pausedBy: change.Caller);
    });

    public ValueTask<LeaseReceipt> ResumeLeaseAsync(string leaseId, ServerCall call) => desk.WriteAsync(call, null, async change =>
    {
        var (order, meter) = await Leases.LockAsync(change.Db, leaseId);
        meter = LeaseRules.Move(change, order, meter);
        return meter.Lease.PausedBy == change.Caller
            ? await SavePauseAsync(change, order, meter, pausedBy: null)
            : throw new ProblemException(MarketsErrors.Forbidden, "Only the party who paused a lease may resume it. You may terminate it.");
    });

    public ValueTask<LeaseReceipt> TerminateLeaseAsync(string leaseId, ServerCall call) => desk.WriteAsync(call, null, async change =>
    {
        var (order, meter) = await Leases.LockAsync(change.Db, leaseId);
        return ReceiptOf(change, await leases.TerminateAsync(change, order, meter));
    });

    private static LeaseReceipt ReceiptOf(Change change, Lease lease) => new() { LeaseId = lease.Id, OrderId = lease.OrderId, Status = lease.Status, TxHash = change.TxHash };

    private async ValueTask<LeaseReceipt> SavePauseAsync(Change change, Order order, Meter meter, string? pausedBy)
    {
        var lease = meter.Lease with { PausedBy = pausedBy };
        await leases.SaveAsync(change, order, meter with { Lease = lease });
        LeaseRules.Announce(change, lease);
        return ReceiptOf(change, lease);
    }
}
