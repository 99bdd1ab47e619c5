using System.Text.Json.Nodes;
using Claw.Core;
using Claw.Markets;
using Claw.Runtime;

namespace Claw.Cli.Trading;

/// <summary>
/// Makes the envelope for an operation that names a listing, where the order, and so who may open it, must first be found.
/// </summary>
internal static class Parcels
{
    /// <summary>
    /// Also names the order in <paramref name="arguments"/>, so that the content goes to the buyer whom it was sealed for.
    /// </summary>
    public static async Task<JsonObject> MakeAsync(
        MarketsClient client,
        bool isClawNet,
        ApiOperation operation,
        JsonObject arguments,
        Deliverable deliverable,
        CancellationToken cancellationToken
    )
    {
        if (!isClawNet)
        {
            var orderId = await NameOrderAsync(client, operation, arguments, cancellationToken);
            return ParcelOf(
                await client.PrepareDeliveryAsync(await client.Orders.GetAsync(orderId, cancellationToken), deliverable, cancellationToken)
            );
        }

        IReadOnlyList<Did> parties = [];
        if (deliverable.Encrypt)
        {
            // A node does not tell who bought information, and drops that envelope. A task names its owner.
            var task =
                operation == MarketsOperations.TasksDeliver
                    ? await client.Tasks.GetAsync((string)arguments["id"]!, cancellationToken)
                    : null;
            parties = task is null ? [client.Identity!.Did] : [Did.Parse(task.Seller), client.Identity!.Did];
        }

        return ParcelOf(await deliverable.ToEnvelopeAsync(parties, cancellationToken));
    }

    /// <summary>For an identity that holds its key: signs the envelope, which the market cannot.</summary>
    public static async Task SignAsync(
        MarketsClient client,
        ApiOperation operation,
        JsonObject arguments,
        string parcel,
        CancellationToken cancellationToken
    )
    {
        var orderId = await NameOrderAsync(client, operation, arguments, cancellationToken);
        var envelope = Envelope.Parse(arguments[parcel]!["envelope"]!.ToJsonString());
        arguments[parcel]!["envelope"] = JsonNode.Parse(client.Identity!.Complete(envelope, orderId).ToJson());
    }

    private static JsonObject ParcelOf(Envelope envelope) => new() { ["envelope"] = JsonNode.Parse(envelope.ToJson()) };

    private static async Task<string> NameOrderAsync(
        MarketsClient client,
        ApiOperation operation,
        JsonObject arguments,
        CancellationToken cancellationToken
    )
    {
        arguments["orderId"] ??= await FindOrderAsync(client, operation, (string)arguments["id"]!, cancellationToken);
        return (string)arguments["orderId"]!;
    }

    private static async Task<string> FindOrderAsync(
        MarketsClient client,
        ApiOperation operation,
        string listingId,
        CancellationToken cancellationToken
    )
    {
        var status = new OrderStatus(operation.Transitions[0].From[0]);
        var waiting = await client.Orders.ListAsync(
            new()
            {
                ListingId = listingId,
                Role = TradeRole.Seller,
                Status = status,
            },
            cancellationToken
        );
        return waiting.Orders switch
        {
            [var only] => only.Id,
            [] => throw new ApiException(new(MarketsErrors.OrderNotFound.Code, $"You have no {status} order to deliver on that listing.")),
            var several => throw new ArgumentException(
                $"{waiting.Total} orders wait for this delivery. Choose one with --order-id: "
                    + $"{string.Join(", ", several.Select(order => order.Id))}"
            ),
        };
    }
}
