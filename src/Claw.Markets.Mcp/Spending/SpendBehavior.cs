using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using Claw.Runtime;
using Claw.Runtime.Mcp;
using ModelContextProtocol.Protocol;

namespace Claw.Markets.Mcp;

/// <summary>A tool that locks tokens: it learns the price, gets leave to spend that much, and tells the market to lock no more.</summary>
internal sealed class SpendBehavior(Trader trader) : MarketBehavior(trader)
{
    public const string BudgetLeftSchema =
        """{"budgetLeft":{"type":"integer","description":"What this run may still lock without asking."}}""";

    private const long LargestAmount = (1L << 53) - 1;
    private const int LongestQuote = 80;

    public override void Describe(Tool tool) => tool.OutputSchema = tool.OutputSchema?.With(BudgetLeftSchema);

    protected override async Task<JsonObject> TradeAsync(ToolCall call)
    {
        call.Validate();
        var (amount, purpose) = await QuoteAsync(call).ConfigureAwait(false);
        if (amount > call.Arguments.Number("maxAmount"))
        {
            throw Refuse(
                MarketsErrors.AmountAboveLimit,
                $"This would lock {amount} tokens, which is more than maxAmount. Nothing was spent.",
                "maxAmount"
            );
        }

        call.Arguments["maxAmount"] = amount;
        await ReserveAsync(call, amount, purpose).ConfigureAwait(false);
        JsonObject result;
        try
        {
            result = await call.SendAsync().ConfigureAwait(false);
        }
        catch (ApiException error) when (!error.Failure.IsOutcomeUnknown)
        {
            Trader.Budget.Add(-amount);
            throw;
        }

        Trader.Budget.Add(result.Number("amount") is > 0 and var locked ? locked - amount : 0);
        if (Trader.Budget.Left is { } left)
        {
            result["budgetLeft"] = left;
        }

        return result;
    }

    // The person reads this, and a stranger wrote it: one short line that cannot close its own quotes.
    private static string Quoted(string text)
    {
        var letters = text.EnumerateRunes()
            .Select(rune =>
                Rune.GetUnicodeCategory(rune) switch
                {
                    UnicodeCategory.Control
                    or UnicodeCategory.Format
                    or UnicodeCategory.LineSeparator
                    or UnicodeCategory.ParagraphSeparator => " ",
                    UnicodeCategory.InitialQuotePunctuation or UnicodeCategory.FinalQuotePunctuation => "'",
                    _ => rune.Value == '"' ? "'" : rune.ToString(),
                }
            )
            .ToList();
        return $"\"{string.Concat(letters.Take(LongestQuote))}{(letters.Count > LongestQuote ? "…" : "")}\"";
    }

    private static Listing Active(Listing listing) =>
        listing.Status == ListingStatus.Active
            ? listing
            : throw Refuse(MarketsErrors.ListingNotActive, $"The listing is {listing.Status.Value}.", "id");

    private async Task ReserveAsync(ToolCall call, long amount, string purpose)
    {
        call.CancellationToken.ThrowIfCancellationRequested();
        if (Trader.Budget.TryReserve(amount) is not { } objection)
        {
            return;
        }

        switch (
            await call.AskAsync($"Lock {amount} tokens from your wallet? You are asked because {objection}. The agent wants {purpose}.")
                .ConfigureAwait(false)
        )
        {
            case Approval.Granted:
                Trader.Budget.Add(amount);
                return;
            case Approval.Declined:
                throw new ToolRefusalException(
                    "SPENDING_DECLINED",
                    $"The person did not approve locking {amount} tokens. Nothing was spent."
                )
                {
                    Advice = "Do not call again for the same thing unless the person tells you to.",
                };
            default:
                throw new ToolRefusalException(
                    "SPENDING_LIMIT",
                    $"This would lock {amount} tokens, but {objection}, and this client cannot ask the person. Nothing was spent."
                )
                {
                    Advice = Trader.Budget.Total is null
                        ? "Ask the person to start `claw mcp` again with --budget N."
                        : "Choose something cheaper, or ask the person to raise that limit and start `claw mcp` again.",
                };
        }
    }

    private async Task<(long Amount, string Purpose)> QuoteAsync(ToolCall call)
    {
        var (client, operation, id) = (Trader.Client, call.Operation.Operation, call.Arguments.Text("id") ?? "");
        if (operation == MarketsOperations.InfoPurchase)
        {
            var listing = Active(await client.Info.GetAsync(id, call.CancellationToken).ConfigureAwait(false));
            return (Checked(listing.Price, "id"), $"to buy the information titled {Quoted(listing.Title)}");
        }

        if (operation == MarketsOperations.CapabilitiesLease)
        {
            var listing = Active(await client.Capabilities.GetAsync(id, call.CancellationToken).ConfigureAwait(false));
            var count = call.Arguments.Number("maxInvocations") ?? 0;
            return (
                Checked((Int128)listing.Price * count, "maxInvocations"),
                $"to lease {count} invocations, at {listing.Price} each, of the capability titled {Quoted(listing.Title)}"
            );
        }

        if (operation == MarketsOperations.TasksAcceptBid && Trader.Supports(MarketsOperations.TasksGetBids))
        {
            var task = await client.Tasks.GetAsync(id, call.CancellationToken).ConfigureAwait(false);
            var bidId = call.Arguments.Text("bidId");
            var bid = await client
                .Tasks.GetBidsAllAsync(id, new() { Limit = 100 }, call.CancellationToken)
                .FirstOrDefaultAsync(bid => bid.Id == bidId, call.CancellationToken)
                .ConfigureAwait(false)
                ?? throw Refuse(MarketsErrors.BidNotFound, MarketsErrors.BidNotFound.Description, "bidId");
            return bid.Status == BidStatus.Open
                ? (Checked(bid.Amount, "bidId"), $"to accept a bid on the task titled {Quoted(task.Title)}")
                : throw Refuse(MarketsErrors.BidNotAllowed, $"The bid is {bid.Status.Value}.", "bidId");
        }

        // Where the price cannot be read, the caller's own ceiling is what gets counted and approved.
        return call.Arguments.Number("maxAmount") is { } ceiling
            ? (ceiling, $"to call {call.Operation.Name} on the listing {Quoted(id)}")
            : throw ToolRefusalException.InvalidArgument(
                "maxAmount",
                "maxAmount is required here, because this market does not tell the price beforehand."
            );

        static long Checked(Int128 amount, string argument) =>
            amount >= 1 && amount <= LargestAmount
                ? (long)amount
                : throw ToolRefusalException.InvalidArgument(argument, $"This comes to {amount} tokens, which no wallet can lock.");
    }
}
