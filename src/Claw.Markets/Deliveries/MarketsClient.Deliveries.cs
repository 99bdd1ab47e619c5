using Claw.Core;

namespace Claw.Markets;

public sealed partial class MarketsClient
{
    /// <summary>
    /// Delivers an information or task order: hashes the content, seals it for the order's readers, and signs it with your key.
    /// </summary>
    /// <exception cref="MarketsException">The order cannot be delivered, or the content breaks its terms or is too large.</exception>
    public async Task<OrderReceipt> DeliverAsync(string orderId, Deliverable deliverable, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(deliverable);
        var order = await Orders.GetAsync(orderId, cancellationToken).ConfigureAwait(false);
        if (order.Type == ListingType.Capability)
        {
            throw MarketsErrors.OrderInvalidState.Raise("The order is a lease's, which takes invocations and no delivery.");
        }

        var envelope = await AsMarketCall(() => deliverable.ToEnvelopeForAsync(order, cancellationToken)).ConfigureAwait(false);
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
    /// A task's result must follow its <c>resultSchema</c>. It does not confirm the order.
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
            var order = await Orders.GetAsync(orderId, cancellationToken).ConfigureAwait(false);
            return await OpenDeliveryAsync(orderId, order, options, cancellationToken).ConfigureAwait(false);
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
            var order = await Orders.GetAsync(orderId, cancellationToken).ConfigureAwait(false);
            var envelope = VerifiedEnvelope(orderId, order, options?.Revision);
            using var payload = await FetchAsync(envelope, options, cancellationToken).ConfigureAwait(false);
            if (payload is null && envelope.Transport is not InlineTransport)
            {
                throw MarketsErrors.InvalidRequest.Raise(
                    "The content is not inside the envelope. To fetch it from its URI, set ReceiveOptions.Fetch; "
                        + "to see where it is, call ReceiveAsync."
                );
            }

            using var key = await KeyOfAsync(order, envelope, options?.Revision, cancellationToken).ConfigureAwait(false);
            if (ChecksResult(order, options))
            {
                var content = await OpenAsync(order, envelope, payload, key, options, cancellationToken).ConfigureAwait(false);
                AtomicFile.Write(path, content, ownerOnly: envelope.IsEncrypted, options?.Overwrite ?? false);
                return envelope;
            }
            await envelope
                .OpenToFileAsync(path, payload, key, options?.Overwrite ?? false, options?.Verify, cancellationToken)
                .ConfigureAwait(false);
            return envelope;
        });

    /// <exception cref="EnvelopeException">A check failed.</exception>
    internal async Task<ReceivedDelivery> OpenDeliveryAsync(
        string orderId,
        OrderDetail order,
        ReceiveOptions? options,
        CancellationToken cancellationToken
    )
    {
        var envelope = VerifiedEnvelope(orderId, order, options?.Revision);
        using var payload = await FetchAsync(envelope, options, cancellationToken).ConfigureAwait(false);
        if (payload is null && envelope.Transport is not InlineTransport)
        {
            return new(order, envelope, content: null);
        }

        using var key = await KeyOfAsync(order, envelope, options?.Revision, cancellationToken).ConfigureAwait(false);
        return new(order, envelope, await OpenAsync(order, envelope, payload, key, options, cancellationToken).ConfigureAwait(false));
    }

    private static bool ChecksResult(OrderDetail order, ReceiveOptions? options) =>
        order.Terms?.ResultSchema is not null && options is null or { Revision: null, IgnoreResultSchema: false };

    private static async Task<byte[]> OpenAsync(
        OrderDetail order,
        Envelope envelope,
        Stream? payload,
        ContentKey? key,
        ReceiveOptions? options,
        CancellationToken cancellationToken
    )
    {
        var checksResult = ChecksResult(order, options);
        if (checksResult && order.Terms?.FindFaultInSize(envelope.Size ?? 0) is { } tooLarge)
        {
            throw new EnvelopeException(tooLarge);
        }

        var content = payload is null
            ? envelope.Open(key, options?.Verify)
            : await envelope.OpenAsync(payload, key, options?.Verify, cancellationToken).ConfigureAwait(false);
        return checksResult && order.Terms?.FindFaultInResult(content) is { } fault ? throw new EnvelopeException(fault) : content;
    }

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
    private static Envelope VerifiedEnvelope(string orderId, OrderDetail order, int? revision)
    {
        var envelope = revision is null ? order.Envelope : order.Revisions?.FirstOrDefault(one => one.Number == revision)?.Envelope;
        if (envelope is null)
        {
            var sentBack = order.Revisions?.Count ?? 0;
            throw MarketsErrors.DeliveryNotFound.Raise(
                (revision, sentBack) switch
                {
                    (null, 0) => $"The order is {order.Status}, and nothing has been delivered. {MarketsErrors.DeliveryNotFound.Advice}",
                    (null, _) => $"The order is {order.Status}, and its last delivery was sent back. That one is revision {sentBack}.",
                    _ => $"The order has no revision {revision}. Deliveries sent back: {sentBack}.",
                }
            );
        }

        envelope.Verify().ThrowIfInvalid();
        if (envelope.Producer != Did.Parse(order.Seller))
        {
            throw new EnvelopeException($"The envelope was signed by {envelope.Producer}, who is not the order's seller.");
        }

        if (envelope.ContextId != orderId)
        {
            throw new EnvelopeException("The envelope was signed for another order.");
        }

        return envelope;
    }
}
