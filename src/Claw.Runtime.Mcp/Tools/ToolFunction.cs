using System.Text.Json;
using Microsoft.Extensions.AI;

namespace Claw.Runtime.Mcp;

/// <summary>A tool as Microsoft.Extensions.AI sees it.</summary>
internal sealed class ToolFunction(AgentTool tool) : AIFunction
{
    public override string Name => tool.ProtocolTool.Name;

    public override string Description => tool.ProtocolTool.Description ?? "";

    public override JsonElement JsonSchema => tool.ProtocolTool.InputSchema;

    public override JsonElement? ReturnJsonSchema => tool.ProtocolTool.OutputSchema;

    protected override async ValueTask<object?> InvokeCoreAsync(AIFunctionArguments arguments, CancellationToken cancellationToken)
    {
        var given = arguments.Select(argument => KeyValuePair.Create(argument.Key, ToJson(argument.Value)));
        return (await tool.RunAsync(given, elicitation: null, cancellationToken).ConfigureAwait(false)).Json;
    }

    private JsonElement ToJson(object? value) =>
        value switch
        {
            null => default,
            JsonElement json => json,
            _ => JsonSerializer.SerializeToElement(value, JsonSerializerOptions.GetTypeInfo(value.GetType())),
        };
}
