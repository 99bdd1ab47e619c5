using System.Text.Json.Nodes;
using Claw.Runtime.Mcp;
using ModelContextProtocol.Protocol;

namespace Claw.Markets.Mcp;

/// <summary>Reads the agent's own wallet unless told another, and with it what is left of the budget.</summary>
internal sealed class WalletBehavior(Trader trader) : MarketBehavior(trader)
{
    public override void Describe(Tool tool)
    {
        base.Describe(tool);
        tool.Description += " budgetLeft is how much more this run may lock without asking the person.";
        tool.InputSchema = tool.InputSchema.With(
            """{"did":{"type":"string","description":"Whose wallet; yours if left out."}}""",
            removed: "did"
        );
        tool.OutputSchema = tool.OutputSchema?.With(SpendBehavior.BudgetLeftSchema);
    }

    protected override async Task<JsonObject> TradeAsync(ToolCall call)
    {
        call.Arguments["did"] ??= Trader.Did ?? throw NoIdentity();
        var wallet = await call.SendAsync().ConfigureAwait(false);
        if (call.Arguments.Text("did") == Trader.Did && Trader.Budget.Left is { } left)
        {
            wallet["budgetLeft"] = left;
        }

        return wallet;
    }
}
