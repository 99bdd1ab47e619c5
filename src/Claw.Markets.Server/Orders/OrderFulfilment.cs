using System.Text.Json;
using Claw.Core;
using Claw.Markets.Server.Listings;
using Claw.Markets.Server.Storage;
using Claw.Markets.Server.Writes;
using Claw.Runtime;
using Claw.Runtime.AspNetCore;

namespace Claw.Markets.Server.Orders;

/// <summary>An order as a call names it: by its listing, and by its id if the caller gave one.</summary>
internal readonly record struct OrderName(ListingType Type, string ListingId, string? OrderId);

/// <summary>Delivering, confirming and reviewing, which are the same for information and for tasks.</summary>
internal sealed class OrderFulfilment(CallPipeline pipeline, Escrow escrow, TimeProvider clock)
{
    public ValueTask<OrderReceipt> DeliverAsync(
        OrderName name,
        Envelope envelope,
        JsonElement? submission,
        IJsonModel body,
        ServerCall call
    ) => pipeline.PrepareAndWriteAsync<OrderReceipt>(call, body, async signer =>
        {
            var early = await CheckEarlyAsync(name, envelope, signer, call);
            return async change =>
            {
                var order = escrow.Move(change, await LockAsync(change, name, call));
                var check = early?.OrderId == order.Id ? early : EnvelopeVerdict.Of(envelope, signer, order.Id, clock);
                await DeliveryStore.AddAsync(change.Db, order.Id, check.Require(), submission);
                return Escrow.ReceiptOf(change, await escrow.SaveAsync(change, order));
            };
        });

    public ValueTask<OrderReceipt> ConfirmAsync(ListingType type, string id, ConfirmRequest body, ServerCall call) =>
        pipeline.WriteAsync(call, body, async change =>
        {
            var order = escrow.Move(change, await LockAsync(change, new(type, id, body.OrderId), call));
            return Escrow.ReceiptOf(change, await escrow.SettleAsync(change, order, toSeller: order.Held));
        });

    public ValueTask<OrderReceipt> ReviewAsync(ListingType type, string id, ReviewRequest body, ServerCall call) =>
        pipeline.WriteAsync(call, body, async change =>
        {
            var order = escrow.Move(change, await LockAsync(change, new(type, id, body.OrderId), call));
            await ReviewStore.AddAsync(
                change.Db,
                id,
                new()
                {
                    Reviewer = change.Caller,
                    Rating = body.Rating,
                    Comment = body.Comment,
                    CreatedAt = change.Now,
                }
            );
            return Escrow.ReceiptOf(change, await escrow.SaveAsync(change, order));
        });

    private static ValueTask<Order> LockAsync(Change change, OrderName name, ServerCall call) =>
        OrderChooser.ChooseAsync(change.Db, call.Operation, change.Caller, name.ListingId, name.Type, name.OrderId, RowLock.Exclusive);

    // Hashing and signing up to a megabyte would hold up every other write if it were done in the transaction.
    private async ValueTask<EnvelopeVerdict?> CheckEarlyAsync(OrderName name, Envelope envelope, Signer signer, ServerCall call)
    {
        try
        {
            var orderId = name.OrderId
                ?? (
                    await pipeline.ReadAsync(db =>
                        OrderChooser.ChooseAsync(db, call.Operation, signer.Did, name.ListingId, name.Type, null, RowLock.None)
                    )
                ).Id;
            return EnvelopeVerdict.Of(envelope, signer, orderId, clock);
        }
        catch (ProblemException)
        {
            // The rule will find the same fault, unless this call is a repeat.
            return null;
        }
    }
}
