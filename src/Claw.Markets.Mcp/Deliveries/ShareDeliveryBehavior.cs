using System.Text.Json.Nodes;
using Claw.Runtime.Mcp;
using ModelContextProtocol.Protocol;

namespace Claw.Markets.Mcp;

/// <summary>Seals the content key by itself, so that the model never sees it.</summary>
internal sealed class ShareDeliveryBehavior(Trader trader) : MarketBehavior(trader)
{
    private const string SealedKey = "sealedKey";

    protected override void Adapt(Tool tool)
    {
        tool.InputSchema = tool.InputSchema.With("{}", removed: SealedKey);
    }

    protected override async Task<JsonObject> TradeAsync(ToolCall call)
    {
        call.Validate();
        call.Arguments.Remove(SealedKey);
        var request = await Trader.Client.SealKeyForArbitersAsync(call.Arguments.Text("id")!, call.CancellationToken).ConfigureAwait(false);
        if (request.SealedKey is { } envelope)
        {
            call.Arguments[SealedKey] = JsonObject.Create(envelope.Json);
        }

        return await call.SendAsync().ConfigureAwait(false);
    }
}
