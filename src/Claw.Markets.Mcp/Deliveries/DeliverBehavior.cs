using System.Net.Http.Headers;
using System.Text;
using System.Text.Json.Nodes;
using Claw.Core;
using Claw.Runtime.Mcp;
using ModelContextProtocol.Protocol;

namespace Claw.Markets.Mcp;

/// <summary>Takes text or a file in place of an envelope, whose hash a model cannot compute.</summary>
/// <param name="trader">The run.</param>
/// <param name="parcel">The operation's argument that holds the envelope.</param>
internal sealed class DeliverBehavior(Trader trader, string parcel) : OrderBehavior(trader)
{
    private const string Labels = """
        "name": {"type": "string", "description": "A file name for the buyer, such as tides.csv. It sets the format."},
        "format": {"type": "string", "description": "The MIME type, if the name does not tell it."}
        """;

    private const string TextOnly = $$"""{"text": {"type": "string", "description": "The content. Required."}, {{Labels}}}""";
    private const string TextOrFile = $$"""
        {"text": {"type": "string", "description": "The content. Give this or file."},
         "file": {"type": "string", "description": "A file of at most 750 KB in the files folder."}, {{Labels}}}
        """;

    public override void Describe(Tool tool)
    {
        base.Describe(tool);
        tool.InputSchema = tool.InputSchema.With(Trader.Files is null ? TextOnly : TextOrFile, removed: parcel);
    }

    protected override async Task<JsonObject> TradeAsync(ToolCall call)
    {
        var (text, file, name, format) = (call.Arguments.Take("text"), Label(call, "file"), Label(call, "name"), Label(call, "format"));
        var written = text is JsonValue ? text.ToString() : text?.ToJsonString();
        if (string.IsNullOrEmpty(written) == (file is null))
        {
            throw ToolRefusalException.InvalidArgument(
                "text",
                Trader.Files is null ? "text is required." : "Give the content as either text or file."
            );
        }

        if (format is not null && !MediaTypeHeaderValue.TryParse(format, out _))
        {
            throw ToolRefusalException.InvalidArgument("format", "format must be a MIME type, such as text/csv.");
        }

        var content = file is null ? Encoding.UTF8.GetBytes(written!) : Trader.Files!.Read(file, "file");
        if (content.Length > InlineTransport.MaxBytes)
        {
            throw ToolRefusalException.InvalidArgument(
                "text",
                $"The text has {content.Length} bytes, and a delivery holds at most {InlineTransport.MaxBytes}."
            );
        }

        var draft = EnvelopeDraft.ForFile(name ?? file ?? (text is JsonValue ? "delivery.txt" : "delivery.json"));
        if (file is null && draft.Type == DeliverableType.Binary)
        {
            draft = draft with { Type = DeliverableType.Text, Format = "text/plain" };
        }

        draft = draft with { Name = name ?? draft.Name, Format = format ?? draft.Format };
        var readers = Trader.KeepsDeliveriesPrivate ? null : await ReadersAsync(call).ConfigureAwait(false);
        var envelope = readers is null ? draft.Inline(content) : draft.Inline(SealedContent.Create(content, readers));
        call.Arguments[parcel] = new JsonObject { ["envelope"] = JsonObject.Create(envelope.Json) };
        return await base.TradeAsync(call).ConfigureAwait(false);
    }

    private static string? Label(ToolCall call, string argument) =>
        call.Arguments.Take(argument) switch
        {
            null => null,
            JsonValue value => value.ToString() is { Length: > 0 } label ? label : null,
            _ => throw ToolRefusalException.InvalidArgument(argument, $"{argument} must be a string."),
        };

    // Such a server does not tell who bought information, but a task names its owner.
    private async Task<Did[]> ReadersAsync(ToolCall call)
    {
        var own = Trader.Client.Identity!.Did;
        if (call.Operation.Operation != MarketsOperations.TasksDeliver)
        {
            return [own];
        }

        var id = call.Arguments.Text("id") ?? throw ToolRefusalException.InvalidArgument("id", "id is required.");
        var task = await Trader.Client.Tasks.GetAsync(id, call.CancellationToken).ConfigureAwait(false);
        return Did.TryParse(task.Seller, out var owner)
            ? [owner, own]
            : throw Refuse(MarketsErrors.EnvelopeInvalid, "The task's owner has no DID to encrypt for.", "id");
    }
}
