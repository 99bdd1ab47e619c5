using Claw.Core;
using Claw.Shared;

namespace Claw.Markets;

public sealed partial class MarketsClient
{
    /// <summary>
    /// The key that opens an order's encrypted delivery. An identity that holds its key unwraps it here; for any other the market does.
    /// </summary>
    /// <exception cref="MarketsException">There is no such delivery, or it is not encrypted for this identity.</exception>
    public async Task<ContentKey> GetContentKeyAsync(string orderId, CancellationToken cancellationToken = default)
    {
        if (Identity?.Key is not { } key)
        {
            return ContentKey.FromHex((await Orders.GetContentKeyAsync(orderId, cancellationToken).ConfigureAwait(false)).Key);
        }

        return await AsMarketCall(async () =>
            {
                var (order, envelope) = await ReadDeliveryAsync(orderId, cancellationToken).ConfigureAwait(false);
                return SharedKey.Unwrap(envelope, order.SharedKeys ?? [], key);
            })
            .ConfigureAwait(false);
    }

    /// <summary>
    /// The request for <c>Disputes.ShareDeliveryAsync</c>, which lets the market's arbiters read a disputed order's encrypted delivery.
    /// </summary>
    /// <exception cref="MarketsException">The market has no arbiter, or the delivery is not encrypted for this identity.</exception>
    public async Task<ShareDeliveryRequest> SealKeyForArbitersAsync(string disputeId, CancellationToken cancellationToken = default)
    {
        if (Identity is not { HoldsKey: true } identity)
        {
            return new();
        }

        var dispute = await Disputes.GetAsync(disputeId, cancellationToken).ConfigureAwait(false);
        var market = await Market.GetAsync(cancellationToken).ConfigureAwait(false);
        string?[] parties = [dispute.Buyer, dispute.Seller, dispute.Payer];
        List<Did> arbiters = [.. market.Arbiters.Where(did => !parties.Contains(did)).Select(Did.Parse)];
        if (arbiters.Count == 0)
        {
            throw MarketsErrors.DisputeNotAllowed.Raise(
                "This market has no arbiter for this dispute, so there is nobody to give the key to."
            );
        }

        using var key = await GetContentKeyAsync(dispute.OrderId, cancellationToken).ConfigureAwait(false);
        return new() { SealedKey = identity.Complete(SharedKey.Seal(key, arbiters), disputeId) };
    }

    private async Task<ContentKey?> KeyOfAsync(OrderDetail order, Envelope envelope, CancellationToken cancellationToken)
    {
        if (!envelope.IsEncrypted)
        {
            return null;
        }

        return Identity?.Key is { } key
            ? SharedKey.Unwrap(envelope, order.SharedKeys ?? [], key)
            : await GetContentKeyAsync(order.Id, cancellationToken).ConfigureAwait(false);
    }
}
