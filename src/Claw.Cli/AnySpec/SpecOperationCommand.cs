using System.CommandLine;
using System.Text.Json;
using Claw.Cli.Shell;
using Claw.Contract;
using Claw.Runtime;

namespace Claw.Cli.AnySpec;

/// <summary>The command for one operation of any spec.</summary>
internal sealed class SpecOperationCommand : OperationCommand
{
    private const int LongestReason = 300;

    private readonly CallCommand _call;
    private readonly LoadedSpec _spec;
    private readonly ToolPlan _tool;

    public SpecOperationCommand(string name, CallCommand call, LoadedSpec spec, ToolPlan tool)
        : base(
            name,
            new RuntimeOperations(spec.Api).Flat(tool),
            [.. call.Shared.Select(option => option.Name), "--json", "--help", "--version"]
        )
    {
        (_call, _spec, _tool) = (call, spec, tool);
        AddFlags();
        this.WithJsonAction(RunAsync);
    }

    private async Task RunAsync(ParseResult parsed, bool asJson, CancellationToken cancellationToken)
    {
        var arguments = ReadArguments(parsed);
        RequireValid(arguments, _ => true);
        var isDry = parsed.GetValue(_call.DryRun);
        var connection = _call.Flags.Connect(parsed, _spec, parsed.GetValue(_call.Url), isShown: isDry);
        var operation = connection.Operations.Flat(_tool);
        if (isDry)
        {
            var secrets = Inputs
                .Where(input => input.Argument.IsSecret)
                .Select(input => arguments[input.Argument.Name]?.ToString())
                .OfType<string>();
            await DryRun.PrintAsync(connection, operation, ToElement(arguments), [.. secrets], asJson);
            return;
        }

        try
        {
            await new SpecReplies(connection, operation, asJson).CallAsync(
                ToElement(arguments),
                parsed.GetValue(_call.Output),
                cancellationToken
            );
        }
        catch (SpecCallException error)
        {
            throw new SpecCallException(Explain(error.Failure, connection, operation.Operation));
        }
    }

    private static ApiFailure Explain(ApiFailure failure, SpecConnection connection, ApiOperation operation)
    {
        if (failure.Status is 401 or 403 && connection.Credentials.CureFor(operation) is { } cure)
        {
            return failure with { Message = $"{failure.Message}. {cure}" };
        }

        var body = string.Join(' ', failure.MaskedBody().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
        var reason =
            body.Length == 0 || body.StartsWith('<') || IsAllSaid(failure) ? "" : $" The reply was: {Prose.Cut(body, LongestReason)}";
        var isUnknown = failure.IsOutcomeUnknown && !operation.IsReadOnly;
        return failure with
        {
            Message = failure.Message + reason + (isUnknown ? " It may have been done all the same, so look before you run it again." : ""),
            IsOutcomeUnknown = isUnknown,
        };
    }

    // An RFC 9457 problem's detail is the message already.
    private static bool IsAllSaid(ApiFailure failure)
    {
        try
        {
            return JsonElement.Parse(failure.Body.Span) is { ValueKind: JsonValueKind.Object } json
                && json.TryGetProperty("detail", out var detail)
                && detail.ValueKind == JsonValueKind.String;
        }
        catch (JsonException)
        {
            return false;
        }
    }
}
