using System.Text.Json.Nodes;
using Claw.Runtime;
using Claw.Runtime.Mcp;

namespace Claw.Markets.Mcp;

/// <summary>Reads a lease by its id or, when that is private and the call is not signed, as a party.</summary>
internal sealed class LeaseBehavior(Trader trader) : MarketBehavior(trader)
{
    protected override async Task<JsonObject> TradeAsync(ToolCall call)
    {
        try
        {
            return await base.TradeAsync(call).ConfigureAwait(false);
        }
        catch (ApiException error) when (Trader.MayReadAsParty(error))
        {
            var page = (JsonObject)call.Arguments.DeepClone();
            page.Remove("leaseId");
            var query = JsonModel.Parse<PageQuery>(page.ToJsonString());
            var lease = await Trader
                .Client.Capabilities.GetMyLeaseAsync(call.Arguments.Text("leaseId")!, query, call.CancellationToken)
                .ConfigureAwait(false);
            return JsonObject.Create(lease.ToJsonElement())!;
        }
    }
}
