using Claw.Markets;
using Claw.Markets.Mcp;
using Microsoft.Extensions.AI;

namespace Docs;

internal static class Agents
{
    public static ChatOptions InProcess(Uri url, MarketIdentity identity, Func<string, CancellationToken, ValueTask<bool>> askThePerson)
    {
        // <agent-functions>
        var tools = new MarketsAgentTools(new MarketsClient(url, identity), new() { Budget = 500, Approve = askThePerson });
        var chat = new ChatOptions { Instructions = tools.Instructions, Tools = [.. tools.Functions] };
        // </agent-functions>
        return chat;
    }
}
