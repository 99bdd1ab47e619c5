using System.Text.Json.Nodes;
using Claw.Runtime;
using Claw.Runtime.Mcp;
using ModelContextProtocol.Protocol;

namespace Claw.Markets.Mcp;

/// <summary>What every market tool does besides calling its operation.</summary>
internal class MarketBehavior(Trader trader) : ToolBehavior
{
    // MCP clients commonly give up on a call after a minute.
    private const int LongestWaitSeconds = 50;

    protected Trader Trader => trader;

    public override void Describe(Tool tool)
    {
        if (trader.Options.Describe?.Invoke(MarketsTools.All.First(flat => flat.Name == tool.Name).Operation) is { } actual)
        {
            tool.Description = actual;
        }

        tool.Description = trader.Offered.Of(tool.Description ?? "");
    }

    public sealed override Task<JsonObject> CallAsync(ToolCall toolCall) =>
        trader.Did is null && toolCall.Operation.Operation.Body is { ContextMembers.Count: > 0 }
            ? throw NoIdentity()
            : TradeAsync(toolCall);

    public override void Advise(ToolCall toolCall, JsonObject result) => new NextSteps(trader, toolCall).After(result);

    public override ToolRefusalException Explain(ToolCall toolCall, ApiFailure failure)
    {
        var refusal = base.Explain(toolCall, failure);
        var argument =
            ArgumentBlamedFor(failure.Code) is { } name && toolCall.Operation.Arguments.Any(known => known.Name == name) ? name : null;
        var advice = failure switch
        {
            { IsOutcomeUnknown: true } when toolCall.Operation.Operation.Spends =>
                "The tokens may have been locked, and count against the budget, so calling again may pay twice. "
                    + "Look for the order with orders_list first.",
            { IsOutcomeUnknown: false, Advice: { } own } => own,
            _ => refusal.Advice,
        };
        return new(refusal.Code, refusal.Message)
        {
            Argument = failure.Code == MarketsErrors.DeliveryNotFound.Code ? null : refusal.Argument ?? argument,
            Advice = trader.Offered.Of(advice ?? "") is { Length: > 0 } offered ? offered : null,
        };
    }

    protected static ToolRefusalException NoIdentity() =>
        new("NO_IDENTITY", "This needs an identity, and none is set.") { Advice = AgentInstructions.HowToGetAnIdentity };

    protected static ToolRefusalException Refuse(ApiError error, string message, string? argument = null) =>
        new(error.Code, message) { Argument = argument, Advice = error.Advice };

    protected virtual Task<JsonObject> TradeAsync(ToolCall call)
    {
        // Tags are published as a list and searched as one text, which models mix up.
        if (
            call.Operation.Operation == MarketsOperations.Search
            && call.Arguments["tags"] is JsonArray tags
            && tags.All(tag => tag is JsonValue && !tag.ToString().Contains(','))
        )
        {
            call.Arguments["tags"] = string.Join(',', tags);
        }

        call.Validate();
        if (call.Arguments.Number("waitSeconds") > LongestWaitSeconds)
        {
            call.Arguments["waitSeconds"] = LongestWaitSeconds;
        }

        return call.SendAsync();
    }

    private static string? ArgumentBlamedFor(string code)
    {
        if (code == MarketsErrors.AmountAboveLimit.Code)
        {
            return "maxAmount";
        }

        if (code == MarketsErrors.ListingNotFound.Code || code == MarketsErrors.ListingNotActive.Code)
        {
            return "id";
        }

        if (code == MarketsErrors.OrderNotFound.Code)
        {
            return "orderId";
        }

        return code == MarketsErrors.BidNotFound.Code ? "bidId" : null;
    }
}
