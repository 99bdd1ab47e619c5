using Claw.Core;

namespace Claw.Markets;

public sealed partial class MarketsClient
{
    /// <summary>
    /// Delivers an information or task order: hashes the content, seals it for the order's readers, and signs it with your key.
    /// </summary>
    /// <exception cref="MarketsException">The order cannot be delivered, or the content is too large for the way chosen.</exception>
    public async Task<OrderReceipt> DeliverAsync(string orderId, Deliverable deliverable, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(deliverable);
        var order = await Orders.GetAsync(orderId, cancellationToken).ConfigureAwait(false);
        if (order.Type == ListingType.Capability)
        {
            throw MarketsErrors.OrderInvalidState.Raise("The order is a lease's, which takes invocations and no delivery.");
        }

        var envelope = await AsMarketCall(() => deliverable.ToEnvelopeAsync(order.GetReaders(), cancellationToken)).ConfigureAwait(false);
        var parcel = new Parcel { Envelope = Identity?.Complete(envelope, orderId) ?? envelope };
        var delivery =
            order.Type == ListingType.Task
                ? Tasks.DeliverAsync(
                    order.ListingId,
                    new()
                    {
                        OrderId = orderId,
                        Delivery = parcel,
                        Submission = deliverable.Submission,
                    },
                    cancellationToken
                )
                : Info.DeliverAsync(order.ListingId, new() { OrderId = orderId, DeliveryData = parcel }, cancellationToken);
        return await delivery.ConfigureAwait(false);
    }

    /// <summary>
    /// Reads an order's delivery: checks that its seller signed it for this order, then decrypts and checks the content.
    /// It does not confirm the order.
    /// </summary>
    /// <exception cref="MarketsException">Nothing has been delivered (<c>DELIVERY_NOT_FOUND</c>), or a check failed
    /// (<c>ENVELOPE_INVALID</c>).</exception>
    public Task<ReceivedDelivery> ReceiveAsync(
        string orderId,
        ReceiveOptions? options = null,
        CancellationToken cancellationToken = default
    ) =>
        AsMarketCall(async () =>
        {
            var (order, envelope) = await ReadDeliveryAsync(orderId, cancellationToken).ConfigureAwait(false);
            using var payload = await FetchAsync(envelope, options, cancellationToken).ConfigureAwait(false);
            if (payload is null && envelope.Transport is not InlineTransport)
            {
                return new ReceivedDelivery(order, envelope, content: null);
            }

            using var key = await KeyOfAsync(order, envelope, cancellationToken).ConfigureAwait(false);
            return new(
                order,
                envelope,
                payload is null
                    ? envelope.Open(key, options?.Verify)
                    : await envelope.OpenAsync(payload, key, options?.Verify, cancellationToken).ConfigureAwait(false)
            );
        });

    /// <summary>
    /// Receives like <see cref="ReceiveAsync"/> into a file, which appears only once every check has passed.
    /// Plain content may have any size.
    /// </summary>
    /// <returns>The signed envelope.</returns>
    /// <inheritdoc cref="ReceiveAsync" path="/exception"/>
    public Task<Envelope> ReceiveFileAsync(
        string orderId,
        string path,
        ReceiveOptions? options = null,
        CancellationToken cancellationToken = default
    ) =>
        AsMarketCall(async () =>
        {
            var (order, envelope) = await ReadDeliveryAsync(orderId, cancellationToken).ConfigureAwait(false);
            using var payload = await FetchAsync(envelope, options, cancellationToken).ConfigureAwait(false);
            if (payload is null && envelope.Transport is not InlineTransport)
            {
                throw MarketsErrors.InvalidRequest.Raise(
                    "The content is not inside the envelope. To fetch it from its URI, set ReceiveOptions.Fetch; "
                        + "to see where it is, call ReceiveAsync."
                );
            }

            using var key = await KeyOfAsync(order, envelope, cancellationToken).ConfigureAwait(false);
            await envelope
                .OpenToFileAsync(path, payload, key, options?.Overwrite ?? false, options?.Verify, cancellationToken)
                .ConfigureAwait(false);
            return envelope;
        });

    private static async Task<Stream?> FetchAsync(Envelope envelope, ReceiveOptions? options, CancellationToken cancellationToken) =>
        envelope.Transport is ExternalTransport external && options?.Fetch is { } fetch
            ? await fetch(external.Uri, cancellationToken).ConfigureAwait(false)
            : null;

    private static async Task<T> AsMarketCall<T>(Func<Task<T>> call)
    {
        try
        {
            return await call().ConfigureAwait(false);
        }
        catch (EnvelopeException error)
        {
            throw MarketsErrors.EnvelopeInvalid.Raise(error.Message, error);
        }
    }

    /// <summary>The market has made these checks too, but a receiver need not take its word.</summary>
    private async Task<(OrderDetail Order, Envelope Envelope)> ReadDeliveryAsync(string orderId, CancellationToken cancellationToken)
    {
        var order = await Orders.GetAsync(orderId, cancellationToken).ConfigureAwait(false);
        var envelope = order.Envelope
            ?? throw MarketsErrors.DeliveryNotFound.Raise(
                $"The order is {order.Status}, and nothing has been delivered. {MarketsErrors.DeliveryNotFound.Advice}"
            );
        envelope.Verify().ThrowIfInvalid();
        if (envelope.Producer != Did.Parse(order.Seller))
        {
            throw new EnvelopeException($"The envelope was signed by {envelope.Producer}, who is not the order's seller.");
        }

        if (envelope.ContextId != orderId)
        {
            throw new EnvelopeException("The envelope was signed for another order.");
        }

        return (order, envelope);
    }
}
