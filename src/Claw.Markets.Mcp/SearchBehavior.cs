using System.Text.Json.Nodes;
using Claw.Runtime;
using Claw.Runtime.Mcp;
using ModelContextProtocol.Protocol;

namespace Claw.Markets.Mcp;

/// <summary>Falls back to the best matches when no listing has every word, since a model often asks in a whole sentence.</summary>
internal sealed class SearchBehavior(Trader trader) : MarketBehavior(trader)
{
    protected override void Adapt(Tool tool) => tool.OutputSchema = tool.OutputSchema?.With("""{"note":{"type":"string"}}""");

    protected override async Task<JsonObject> TradeAsync(ToolCall call)
    {
        // Tags are published as a list and searched as one text, which models mix up.
        if (call.Arguments["tags"] is JsonArray tags && tags.All(tag => tag is JsonValue && !tag.ToString().Contains(',')))
        {
            call.Arguments["tags"] = string.Join(',', tags);
        }

        var first = await call.SendAsync().ConfigureAwait(false);
        var (page, note) = await SearchFallback.RunAsync(call.Arguments, first, call.SendAsync).ConfigureAwait(false);
        if (note is not null)
        {
            page["note"] = note;
        }

        return page;
    }
}
