using Claw.Markets.Server.Listings;
using Claw.Markets.Server.Orders;
using Claw.Markets.Server.Storage;
using Claw.Runtime.AspNetCore;

namespace Claw.Markets.Server.Capabilities;

internal sealed partial class CapabilitiesHandler
{
    public async ValueTask<InvocationReceipt> InvokeAsync(string leaseId, InvokeRequest body, ServerCall call)
    {
        var pending = await pipeline.WriteAsync(call, body, async change =>
        {
            var (order, metered) = await LeaseStore.LockAsync(change.Db, leaseId);
            metered = LeaseRules.Move(change, order, metered);
            if (metered.Remaining == 0)
            {
                throw new ProblemException(
                    MarketsErrors.LeaseLimitReached,
                    $"All {metered.Lease.MaxInvocations} invocations of this lease are completed or pending."
                );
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
            var worthWaiting = await InvocationPolls.ProviderPresentUntilAsync(change.Db, order.ListingId) > change.Now;
            await InvocationStore.AddAsync(change.Db, invocation, waitUntil: change.Now.AddSeconds(worthWaiting ? body.WaitSeconds : 0));
            await leases.SaveAsync(change, order, metered with { Total = metered.Total + 1, Pending = metered.Pending + 1 });
            return new InvocationReceipt
            {
                InvocationId = invocation.Id,
                Status = invocation.Status,
                TxHash = change.TxHash,
            };
        });
        return await polls.AwaitAnswerAsync(pending, TimeSpan.FromSeconds(body.WaitSeconds), call.CancellationToken);
    }

    public async ValueTask<NextInvocation> TakeInvocationAsync(string id, TakeInvocationRequest body, ServerCall call)
    {
        var isProvider = await pipeline.ReadAsync(call, async (db, caller) =>
            (await ListingStore.GetAsync(db, id, Capability)).Seller == caller
        );
        if (!isProvider)
        {
            throw new ProblemException(MarketsErrors.Forbidden, "Only a capability's provider may take its invocations.");
        }

        var wait = TimeSpan.FromSeconds(body.WaitSeconds);
        var hold = TimeSpan.FromSeconds(body.HoldSeconds);
        return new() { Invocation = await polls.TakeAsync(id, wait, hold, call.CancellationToken) };
    }

    public ValueTask<InvocationReceipt> AnswerInvocationAsync(string invocationId, AnswerInvocationRequest body, ServerCall call) =>
        pipeline.WriteAsync(call, body, async change => new InvocationReceipt
        {
            InvocationId = invocationId,
            Status = await leases.EndInvocationAsync(change, invocationId, output: body.Output),
            TxHash = change.TxHash,
        });

    public ValueTask<InvocationReceipt> FailInvocationAsync(string invocationId, FailInvocationRequest body, ServerCall call) =>
        pipeline.WriteAsync(call, body, async change => new InvocationReceipt
        {
            InvocationId = invocationId,
            Status = await leases.EndInvocationAsync(change, invocationId, failure: body.Reason),
            TxHash = change.TxHash,
        });

    public async ValueTask<Invocation> GetInvocationAsync(string invocationId, InvocationQuery body, ServerCall call)
    {
        await pipeline.ReadAsync(call, async (db, caller) =>
        {
            var order = await LeaseStore.OrderOfAsync(db, await InvocationStore.LeaseOfAsync(db, invocationId));
            return escrow.RequireReader(order, caller);
        });
        return await polls.AwaitEndAsync(invocationId, TimeSpan.FromSeconds(body.WaitSeconds), call.CancellationToken);
    }
}
