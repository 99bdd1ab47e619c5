using Claw.Core;
using Claw.Markets.Server.Storage;
using Claw.Markets.Server.Writes;
using Claw.Runtime.AspNetCore;

namespace Claw.Markets.Server.Orders;

internal sealed class OrdersHandler(CallPipeline pipeline, Escrow escrow) : IOrdersHandler
{
    public ValueTask<OrderPage> ListAsync(OrderQuery body, ServerCall call) => pipeline.ReadAsync(call, async (db, caller) =>
        {
            var filter = OrderStore
                .VisibleTo(caller, body.Role)
                .And("o.allowance_id = ?", body.AllowanceId)
                .And("o.type = ?", body.Type?.Value)
                .And("o.status = ?", body.Status?.Value)
                .And("o.listing_id = ?", body.ListingId);
            return await OrderStore.PageAsync(db, filter, new(body.Limit, body.Offset, body.Cursor));
        });

    public ValueTask<OrderDetail> GetAsync(string orderId, ServerCall call) => pipeline.ReadAsync(call, async (db, caller) =>
        {
            var (order, history) = await OrderStore.GetWithHistoryAsync(db, orderId);
            escrow.RequireReader(order, caller);
            var delivery = history.Exists(step => step.Status == OrderStatus.Delivered) ? await DeliveryStore.GetAsync(db, order) : null;
            var sharedKeys = await SharedKeyStore.ListAsync(db, order);
            return new OrderDetail
            {
                Id = order.Id,
                Type = order.Type,
                ListingId = order.ListingId,
                Buyer = order.Buyer,
                Seller = order.Seller,
                Amount = order.Amount,
                Held = order.Held,
                Status = order.Status,
                CreatedAt = order.CreatedAt,
                DueAt = order.DueAt,
                LeaseId = order.LeaseId,
                DisputeId = order.DisputeId,
                Payer = order.Payer,
                AllowanceId = order.AllowanceId,
                Private = order.Private,
                Recipients = await PrivateOrders.RecipientsOfAsync(db, order),
                SharedKeys = sharedKeys.Count > 0 ? sharedKeys : null,
                History = history,
                Submission = delivery?.Submission,
                Envelope = delivery?.Envelope,
                Digest = delivery?.Digest,
            };
        });

    public async ValueTask<DeliveryKey> GetContentKeyAsync(string orderId, ServerCall call)
    {
        var caller = await pipeline.AuthenticateAsync(call);
        using var key = await pipeline.ReadAsync(async db =>
            await ContentKeys.UnwrapAsync(db, escrow.RequireReader(await OrderStore.GetAsync(db, orderId), caller.Did), caller)
        );
        return new() { Key = key.ToHex() };
    }

    public ValueTask<OrderReceipt> CancelAsync(string orderId, ServerCall call) => pipeline.WriteAsync(call, null, async change =>
        {
            var order = escrow.Move(change, await OrderStore.GetAsync(change.Db, orderId, RowLock.Exclusive));
            return Escrow.ReceiptOf(change, await escrow.SettleAsync(change, order, toSeller: 0));
        });
}
