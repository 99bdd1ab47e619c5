using Claw.Markets.Server.Listings;
using Claw.Markets.Server.Storage;
using Claw.Markets.Server.Writes;
using Claw.Runtime;
using Claw.Runtime.AspNetCore;

namespace Claw.Markets.Server.Orders;

/// <summary>Finds the order that a call on a listing means. It never guesses between two.</summary>
internal static class OrderChooser
{
    public static async ValueTask<Order> ChooseAsync(
        Session db,
        ApiOperation operation,
        string caller,
        string listingId,
        ListingType type,
        string? orderId,
        string rowLock
    )
    {
        await ListingStore.GetAsync(db, listingId, type);
        var step = OrderRoles.LifecycleOf(type).For(operation.Id).Single();
        var side = new TradeRole(step.By.Single());
        if (operation.Errors.Contains(MarketsErrors.SubmissionNotAllowed) && await CountAsync(db, caller, side, listingId) == 0)
        {
            throw new ProblemException(MarketsErrors.SubmissionNotAllowed);
        }

        var order = await OrderStore.GetAsync(db, orderId ?? await OnlyReadyAsync(db, step, side, caller, listingId), rowLock);
        return order.ListingId == listingId
            ? order
            : throw new ProblemException(MarketsErrors.OrderNotFound, "That order is not on this listing.");
    }

    private static async ValueTask<string> OnlyReadyAsync(Session db, Transition step, TradeRole side, string caller, string listingId)
    {
        var needed = step.From.Single();
        var filter = OrderStore.Of(caller, side).And("o.listing_id = ?", listingId).And("o.status = ?", needed);
        var ready = await db.ListAsync($"SELECT id FROM orders o {filter.Where} LIMIT 2", row => row.Text(), filter.Arguments);
        if (ready is [var only])
        {
            return only;
        }

        if (ready.Count > 1)
        {
            throw Refusals.Invalid("orderId", $"is needed, because several of your orders on this listing are {needed}");
        }

        if (await CountAsync(db, caller, side, listingId) > 0)
        {
            throw new ProblemException(MarketsErrors.OrderInvalidState, $"None of your orders on this listing is {needed}.");
        }

        if (await CountAsync(db, caller, null, listingId) > 0)
        {
            throw new ProblemException(MarketsErrors.Forbidden, $"Only the {side.Value} may call {step.Trigger} here.");
        }

        throw new ProblemException(MarketsErrors.OrderNotFound, "You have no order on this listing.");
    }

    private static ValueTask<long> CountAsync(Session db, string caller, TradeRole? side, string listingId)
    {
        var filter = OrderStore.Of(caller, side).And("o.listing_id = ?", listingId);
        return db.NumberAsync($"SELECT 1 FROM orders o {filter.Where} LIMIT 1", filter.Arguments);
    }
}
