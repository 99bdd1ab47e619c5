using System.Text.Json.Nodes;
using Claw.Core;

namespace Claw.Markets.ClawNet;

/// <summary>Reads the node's listings, and makes the checks on them that the node leaves out.</summary>
internal static class Listings
{
    public static async Task<JsonNode> GetAsync(Node node, ListingType type) =>
        (await ReadAsync(node, type).ConfigureAwait(false)).Listing.ToNode();

    public static async Task<JsonNode> RemoveAsync(Write write, ListingType type)
    {
        await ReadOwnAsync(write, type).ConfigureAwait(false);
        var reply = await write.SendAsync([]).ConfigureAwait(false);
        return new ListingReceipt
        {
            ListingId = write.Id,
            Status = ListingStatus.Removed,
            TxHash = reply.Required("txHash"),
        }.ToNode();
    }

    public static async Task<Listing> ReadOwnAsync(Write write, ListingType type)
    {
        var (listing, _) = await ReadAsync(write.Node, type).ConfigureAwait(false);
        return IsBy(listing, write.Did) ? listing : throw new Refusal(MarketsErrors.Forbidden, "Only the listing's owner may do this.");
    }

    /// <summary>
    /// Reads another trader's active listing. With a pricing type, it must be priced that way, since no other price can be trusted.
    /// </summary>
    public static async Task<Listing> ReadForTradeAsync(Write write, ListingType type, string? pricing = null)
    {
        var (listing, actualPricing) = await ReadAsync(write.Node, type).ConfigureAwait(false);
        if (IsBy(listing, write.Did))
        {
            throw new Refusal(
                type == ListingType.Task ? MarketsErrors.BidNotAllowed : MarketsErrors.Forbidden,
                "Nobody trades with their own listing."
            );
        }

        RequireActive(listing);
        return pricing is null || (pricing == actualPricing && listing.Price > 0)
            ? listing
            : throw new Refusal(
                Refusal.NotSupported,
                $"Trading this listing is not supported: it has no {pricing} price, so its cost cannot be known."
            );
    }

    /// <summary>For a step of a running order, whose listing may have been removed since. Nothing can be checked then.</summary>
    public static async Task RequireSideAsync(Write write, ListingType type, bool isOwner)
    {
        Listing listing;
        try
        {
            (listing, _) = await ReadAsync(write.Node, type).ConfigureAwait(false);
        }
        catch (Refusal refusal) when (refusal.Error == MarketsErrors.ListingNotFound)
        {
            return;
        }

        if (IsBy(listing, write.Did) != isOwner)
        {
            throw new Refusal(
                MarketsErrors.Forbidden,
                isOwner ? "Only the listing's owner may do this." : "This step is for the other party."
            );
        }
    }

    public static void RequireActive(Listing listing)
    {
        if (listing.Status != ListingStatus.Active)
        {
            throw new Refusal(MarketsErrors.ListingNotActive, $"The listing is {listing.Status}.");
        }
    }

    public static long RequireWithin(Int128 amount, long? maxAmount) =>
        amount <= (maxAmount ?? long.MaxValue)
            ? (long)amount
            : throw new Refusal(MarketsErrors.AmountAboveLimit, $"This would cost {amount} tokens, which is more than maxAmount.");

    public static bool IsBy(Listing listing, Did did) => Did.TryParse(listing.Seller, out var seller) && seller == did;

    public static Listing Translate(JsonNode? json) =>
        new()
        {
            Id = json.Required("id"),
            Type = new(json.Required("marketType")),
            Title = json.Required("title"),
            Description = json.Text("description") ?? "",
            Price = PriceOf(json.At("pricing")) ?? 0,
            Tags = [.. (json.At("tags") as JsonArray ?? []).Select(tag => tag.Text()).OfType<string>()],
            Seller = json.At("seller").Required("did"),
            Status = json.Required("status") switch
            {
                "draft" => ListingStatus.Paused,
                "sold_out" => ListingStatus.Expired,
                "active" when json.Time("expiresAt") <= DateTimeOffset.UtcNow => ListingStatus.Expired,
                var status => new(status),
            },
            CreatedAt = json.Time("createdAt") ?? DateTimeOffset.UnixEpoch,
            Deadline = json.Time("marketData", "timeline", "deadline"),
            MaxConcurrentLeases = json.Number("metadata", "maxConcurrentLeases") is { } leases and > 0
                ? int.CreateSaturating(leases)
                : null,
        };

    /// <summary>The node's routes give a listing of any market, so its type is checked here.</summary>
    public static async Task<(Listing Listing, string? Pricing)> ReadAsync(Node node, ListingType type)
    {
        var get = type.Value switch
        {
            "info" => MarketsOperations.InfoGet,
            "task" => MarketsOperations.TasksGet,
            _ => MarketsOperations.CapabilitiesGet,
        };
        var json = (await node.GetAsync(get, node.Route.Ids).ConfigureAwait(false))["data"];
        var listing = Translate(json);
        return listing.Type == type
            ? (listing, json.Text("pricing", "type"))
            : throw new Refusal(MarketsErrors.ListingNotFound, $"That listing is not in the {type} market.");
    }

    private static long? PriceOf(JsonNode? pricing) =>
        pricing.Text("type") switch
        {
            "fixed" => pricing.Number("fixedPrice"),
            "usage" => pricing.Number("usagePrice", "pricePerUnit"),
            "range" => pricing.Number("priceRange", "max"),
            "subscription" => pricing.Number("subscriptionPrice", "price"),
            "auction" => pricing.Number("auction", "startingPrice"),
            _ => null,
        };
}
