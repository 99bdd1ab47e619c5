using System.Text.Json;
using System.Text.Json.Nodes;
using ModelContextProtocol.Protocol;

namespace Claw.Runtime.Mcp;

/// <summary>The tool of one operation.</summary>
internal sealed class OperationTool : AgentTool
{
    private readonly FlatOperation flat;
    private readonly ToolBehavior behavior;

    public OperationTool(ToolSet toolSet, FlatOperation flat, ToolBehavior behavior)
        : base(toolSet)
    {
        (this.flat, this.behavior) = (flat, behavior);
        var operation = flat.Operation;
        ProtocolTool = new()
        {
            Name = flat.Name,
            Title = flat.Title,
            Description = flat.Description,
            InputSchema = JsonElement.Parse(flat.InputSchema),
            OutputSchema = JsonElement.Parse(flat.OutputSchema),
            Annotations = new()
            {
                ReadOnlyHint = operation.IsReadOnly,
                DestructiveHint = operation.IsDestructive,

                // A retry repeats the context too, but a second call gets a fresh one, and is a second request.
                IdempotentHint = operation.IsReadOnly || (operation.IsRetrySafe && operation.Body is not { ContextMembers.Count: > 0 }),
                OpenWorldHint = true,
            },
        };
        behavior.Describe(ProtocolTool);
    }

    public override Tool ProtocolTool { get; }

    protected override async Task<ToolOutcome> CallAsync(JsonObject arguments, Asker ask, CancellationToken cancellationToken)
    {
        var call = new ToolCall(ToolSet, flat, arguments, ask, cancellationToken);
        JsonObject result;
        try
        {
            result = await behavior.CallAsync(call).ConfigureAwait(false);
        }
        catch (ApiException error)
        {
            var refusal = behavior.Explain(call, error.Failure);
            refusal.Reason = Refusals.ReasonOf(call, error.Failure);
            throw refusal;
        }

        behavior.Advise(call, result);
        return new(new Presenter(ToolSet, call, ProtocolTool.OutputSchema ?? default).Present(result), Attachments: call.Attachments);
    }
}
