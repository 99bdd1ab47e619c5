using Claw.Core;
using Claw.Markets.Server.Storage;

namespace Claw.Markets.Server.Orders;

/// <summary>The content keys that parties have encrypted for the arbiters. They change only under their order's lock.</summary>
internal static class SharedKeyStore
{
    /// <summary>Gives false when the party has shared one already.</summary>
    public static async ValueTask<bool> TryAddAsync(Session db, string orderId, string party, Envelope sealedKey) =>
        await db.CountChangesAsync(
            "INSERT INTO shared_keys (order_id, party, envelope) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING",
            orderId,
            party,
            sealedKey.Json.GetRawText()
        ) > 0;

    public static async ValueTask<List<Envelope>> ListAsync(Session db, Order order) =>
        order.DisputeId is null
            ? []
            : await db.ListAsync(
                "SELECT envelope FROM shared_keys WHERE order_id = $1 ORDER BY party",
                row => Envelope.Parse(row.Utf8()),
                order.Id
            );
}
