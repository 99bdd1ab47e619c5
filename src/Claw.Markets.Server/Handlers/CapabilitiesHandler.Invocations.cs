using Claw.Markets.Server.Records;
using Claw.Markets.Server.Rules;
using Claw.Runtime.AspNetCore;

namespace Claw.Markets.Server.Handlers;

internal sealed partial class CapabilitiesHandler
{
    public async ValueTask<InvocationReceipt> InvokeAsync(string leaseId, InvokeRequest body, ServerCall call)
    {
        var pending = await desk.WriteAsync(call, body, async change =>
        {
            var (order, meter) = await Leases.LockAsync(change.Db, leaseId);
            meter = LeaseRules.Move(change, order, meter);
            if (meter.Remaining == 0)
            {
                throw new ProblemException(MarketsErrors.LeaseLimitReached, $"All {meter.Lease.MaxInvocations} invocations of this lease are completed or pending.");
            }

            var invocation = new Invocation
            {
                Id = Ids.Secret("inv", change.Now),
                LeaseId = leaseId,
                ListingId = order.ListingId,
                Buyer = order.Buyer,
                Status = new(change.Start(MarketsLifecycles.Invocation)),
                Input = body.Input,
                Attempts = 0,
                CreatedAt = change.Now,
                ExpiresAt = change.Now + options.InvocationTimeout,
            };
            var worthWaiting = await Switchboard.ProviderPresentUntilAsync(change.Db, order.ListingId) > change.Now;
            await Invocations.AddAsync(change.Db, invocation, waitUntil: change.Now.AddSeconds(worthWaiting ? body.WaitSeconds : 0));
            await leases.SaveAsync(change, order, meter with { Total = meter.Total + 1, Pending = meter.Pending + 1 });
            return new InvocationReceipt { InvocationId = invocation.Id, Status = invocation.Status, TxHash = change.TxHash };
        });
        return await switchboard.AwaitAnswerAsync(pending, TimeSpan.FromSeconds(body.WaitSeconds), call.CancellationToken);
    }

    public async ValueTask<NextInvocation> TakeInvocationAsync(string id, TakeInvocationRequest body, ServerCall call)
    {
        var isProvider = await desk.ReadAsync(call, async (db, caller) => (await Listings.GetAsync(db, id, Capability)).Seller == caller);
        return isProvider
            ? new() { Invocation = await switchboard.TakeAsync(id, TimeSpan.FromSeconds(body.WaitSeconds), TimeSpan.FromSeconds(body.HoldSeconds), call.CancellationToken) }
            : throw new ProblemException(MarketsErrors.Forbidden, "Only a capability's provider may take its invocations.");
    }

    public ValueTask<InvocationReceipt> AnswerInvocationAsync(string invocationId, AnswerInvocationRequest body, ServerCall call) =>
        desk.WriteAsync(call, body, async change => new InvocationReceipt
        {
            InvocationId = invocationId,
            Status = await leases.EndInvocationAsync(change, invocationId, output: body.Output),
            TxHash = change.TxHash,
        });

    public ValueTask<InvocationReceipt> FailInvocationAsync(string invocationId, FailInvocationRequest body, ServerCall call) =>
        desk.WriteAsync(call, body, async change => new InvocationReceipt
        {
            InvocationId = invocationId,
            Status = await leases.EndInvocationAsync(change, invocationId, failure: body.Reason),
            TxHash = change.TxHash,
        });

    public async ValueTask<Invocation> GetInvocationAsync(string invocationId, InvocationQuery body, ServerCall call)
    {
        await desk.ReadAsync(call, async (db, caller) =>
        {
            var meter = await Leases.GetAsync(db, await Invocations.LeaseOfAsync(db, invocationId));
            return escrow.RequireReader(await Orders.GetAsync(db, meter.Lease.OrderId), caller);
        });
        return await switchboard.AwaitEndAsync(invocationId, TimeSpan.FromSeconds(body.WaitSeconds), call.CancellationToken);
    }
}
