using System.Text.Json;
using ModelContextProtocol;
using ModelContextProtocol.Protocol;
using ModelContextProtocol.Server;

namespace Claw.Runtime.Mcp;

internal delegate ValueTask<Approval> Asker(string question, CancellationToken cancellationToken);

/// <summary>Asks the person through the MCP client.</summary>
internal static class Elicitation
{
    private const string Answer = "approve";

    public static async ValueTask<Approval> AskAsync(McpServer server, string question, CancellationToken cancellationToken)
    {
        if (server.ClientCapabilities?.Elicitation is null)
        {
            return Approval.Unavailable;
        }

        // A yes is a ticked box, so that a client which accepts a form untouched has not said it.
        var request = new ElicitRequestParams
        {
            Message = question,
            RequestedSchema = new() { Required = [Answer] },
        };
        request.RequestedSchema.Properties[Answer] = new ElicitRequestParams.BooleanSchema { Title = "Approve", Default = false };
        try
        {
            var result = await server.ElicitAsync(request, cancellationToken).ConfigureAwait(false);
            return
                result is { IsAccepted: true, Content: { } content }
                && content.TryGetValue(Answer, out var answer)
                && answer.ValueKind == JsonValueKind.True
                ? Approval.Granted
                : Approval.Declined;
        }
        catch (Exception error) when (error is McpException or InvalidOperationException)
        {
            return Approval.Unavailable;
        }
    }
}
