using System.Text.Json;
using Claw.Core;
using Claw.Markets.Server.Storage;
using Claw.Runtime.AspNetCore;

namespace Claw.Markets.Server.Orders;

internal sealed record StoredDelivery(string Digest, JsonElement? Submission, Envelope Envelope);

internal static class DeliveryStore
{
    public static ValueTask AddAsync(Session db, string orderId, Envelope envelope, JsonElement? submission) =>
        db.ExecuteAsync(
            "INSERT INTO deliveries (order_id, digest, submission, envelope) VALUES ($1, $2, $3, $4)",
            orderId,
            envelope.Digest,
            submission?.GetRawText(),
            envelope.Json.GetRawText()
        );

    public static ValueTask<StoredDelivery?> FindAsync(Session db, string orderId) =>
        db.FindAsync(
            "SELECT digest, submission, envelope FROM deliveries WHERE order_id = $1",
            row => new StoredDelivery(row.Text(), row.JsonOrNull(), Envelope.Parse(row.Utf8())),
            orderId
        );

    public static async ValueTask<StoredDelivery> GetAsync(Session db, Order order) =>
        await FindAsync(db, order.Id)
        ?? throw new ProblemException(MarketsErrors.DeliveryNotFound, $"The order is {order.Status.Value}, and has no delivery.");

    public static async ValueTask<bool> ExistsAsync(Session db, string orderId) =>
        await db.NumberAsync("SELECT COUNT(*) FROM deliveries WHERE order_id = $1", orderId) > 0;
}
