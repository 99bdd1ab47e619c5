using System.Text.Json;
using System.Text.Json.Nodes;
using ModelContextProtocol.Protocol;

namespace Claw.Runtime.Mcp;

/// <summary>The tool of one operation.</summary>
internal sealed class OperationTool : AgentTool
{
    private const int MostCutsListed = 10;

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
            throw behavior.Explain(call, error.Failure);
        }

        behavior.Advise(call, result);
        return new(Present(call, result), Attachments: call.Attachments);
    }

    private JsonElement Present(ToolCall call, JsonObject result)
    {
        // A reply cannot speak in the tool's voice.
        result.Remove(ResultNotes.Untrusted);
        result.Remove(ResultNotes.Cut);
        result.Remove(ResultNotes.Next);

        InvisibleCharacters.Reveal(result);
        InvisibleCharacters.Reveal(call.NextSteps);
        var whole = result.ToElement();
        var untrusted = call.UntrustedPaths.Where(path => whole.Find(path).Any()).ToList();
        if (whole.GetRawText().Length > ToolSet.Options.MaxResultLength)
        {
            result = Shortener.Shorten(whole, ProtocolTool.OutputSchema ?? default, ToolSet.Options.MaxResultLength, out var cuts);
            result[ResultNotes.Cut] = new JsonObject
            {
                ["note"] =
                    $"Values were cut ({cuts.Count}). "
                    + $"For the rest of one, call {ToolSet.ReadMoreName} with resultId, its path and its offset.",
                ["resultId"] = ToolSet.CutResults.Keep(whole, untrusted.Count > 0),
                ["values"] = new JsonArray([
                    .. cuts.OrderBy(cut => cut.Path.Count('/'))
                        .Take(MostCutsListed)
                        .Select(cut => new JsonObject { ["path"] = cut.Path, ["offset"] = cut.Offset }),
                ]),
            };
        }

        if (untrusted.Count > 0)
        {
            ResultNotes.MarkUntrusted(result, untrusted);
        }

        if (call.NextSteps.Count > 0)
        {
            result[ResultNotes.Next] = call.NextSteps;
        }

        return result.ToElement();
    }
}
