using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using Claw.Cli.Connection;
using Claw.Cli.Shell;
using Claw.Markets;
using Claw.Markets.ClawNet;
using Claw.Runtime;

namespace Claw.Cli.Trading;

/// <summary>The command for one operation of the spec.</summary>
internal sealed class OperationCommand : Command
{
    private readonly ConnectionOptions _connection = new();
    private readonly List<OperationInput> _inputs;
    private readonly ContentOptions? _content;

    public OperationCommand(FlatOperation operation)
        : base(operation.Command, operation.Description)
    {
        Operation = operation;
        var schema = JsonElement.Parse(operation.InputSchema);
        _inputs =
        [
            .. operation.Arguments.Select(argument => new OperationInput(
                operation,
                argument,
                schema.GetProperty("properties").GetProperty(argument.Name)
            )),
        ];
        _inputs.Select(input => input.Positional).OfType<Argument>().ToList().ForEach(Arguments.Add);
        _content = _inputs.Exists(input => input.IsParcel) ? new(this) : null;
        _inputs.Select(input => input.Option).OfType<Option>().OrderByDescending(option => option.Required).ToList().ForEach(Options.Add);
        this.WithJsonAction(RunAsync);

        // The operation's own argument keeps its name, and the connection's setting is still a variable.
        _connection.All.ExceptBy(Options.Select(option => option.Name), option => option.Name).ToList().ForEach(Options.Add);
    }

    public FlatOperation Operation { get; }

    /// <summary>Makes the help say what is true on a ClawNet node, when the settings name one or may do so.</summary>
    public void DescribeForServer(ParseResult parsed)
    {
        bool? isClawNet;
        try
        {
            isClawNet = _connection.NamesClawNet(parsed);
        }
        catch (Exception error)
            when (error is ArgumentException or FormatException or IOException or UnauthorizedAccessException or InvalidOperationException)
        {
            // Help must work also when a setting is broken.
            isClawNet = null;
        }

        var onNode = ClawNetNode.Supports(Operation.Operation) ? ClawNetNode.Describe(Operation.Operation) : "Not supported.";
        if (isClawNet != false && onNode is not null)
        {
            Description = isClawNet == true ? $"On a ClawNet node: {onNode}" : $"{Description} On a ClawNet node: {onNode}";
        }
    }

    /// <summary>The shortest call, then one with the other arguments that the spec has examples for.</summary>
    public IEnumerable<string> Examples()
    {
        var typed = _inputs.Where(input => !input.Argument.IsSecret).ToList();
        var needed = typed.Where(input => input.Positional is not null ? !input.IsCaller : input.Argument.IsRequired).ToList();
        var others = typed.Except(needed).Where(input => input.Argument.Example is not null).Take(2);
        return new[] { needed, needed.Concat(others) }
            .Select(inputs =>
                string.Join(' ', inputs.Select(input => input.IsParcel ? "--file result.txt" : input.Example).Prepend(this.FullName()))
            )
            .Distinct();
    }

    private async Task RunAsync(ParseResult parsed, bool asJson, CancellationToken cancellationToken)
    {
        var arguments = new JsonObject(
            _inputs.Select(input => KeyValuePair.Create(input.Argument.Name, input.Read(parsed))).Where(pair => pair.Value is not null)
        );

        // Before anyone is asked for a passphrase.
        RequireValid(arguments, input =>
            !(input.IsCaller || input.IsParcel || input.Argument.IsSecret) || arguments.ContainsKey(input.Argument.Name)
        );
        var parcel = _inputs.Find(input => input.IsParcel);
        var deliverable = parcel is null
            ? null
            : await _content!.ReadAsync(parsed, arguments.ContainsKey(parcel.Argument.Name) ? parcel.Label : null, cancellationToken);
        var connection = await _connection.ResolveAsync(parsed, cancellationToken);
        foreach (var input in _inputs.Where(input => input.IsCaller || input.Argument.IsSecret))
        {
            // With nothing else to check it against, a passphrase is a new one.
            arguments[input.Argument.Name] ??= input.IsCaller
                ? connection.RequireDid()
                : Passphrase.Read(connection.PassphraseFile, confirm: _inputs.Count == 1);
        }

        var client = MarketCalls.Connect(
            connection,
            Operation.Operation.Body is { ContextMembers.Count: > 0 } ? connection.RequireIdentity() : null
        );
        if (deliverable is not null)
        {
            arguments[parcel!.Argument.Name] = await Parcels.MakeAsync(
                client,
                connection.IsClawNet,
                Operation.Operation,
                arguments,
                deliverable,
                cancellationToken
            );
        }

        RequireValid(arguments, _ => true);
        var reply = await MarketCalls.InvokeAsync(client, Operation, ToElement(arguments), cancellationToken);
        Replies.Print(Operation, reply, asJson, arguments, connection.IsClawNet);
    }

    private void RequireValid(JsonObject arguments, Func<OperationInput, bool> isChecked)
    {
        var faults = Operation
            .Check(ToElement(arguments), out _)
            .Select(fault =>
                (
                    Fault: fault,
                    Input: _inputs.Find(input => (fault.Pointer + "/").StartsWith($"/{input.Argument.Name}/", StringComparison.Ordinal))
                )
            )
            .Where(pair => pair.Input is null || isChecked(pair.Input))
            .ToList();
        if (faults.Count > 0)
        {
            var message = string.Join(
                ' ',
                faults.Take(5).Select(pair => pair.Input is { } input ? Describe(pair.Fault, input) : $"{pair.Fault}.")
            );
            throw new ApiException(new(ApiError.InvalidRequest.Code, message) { Faults = [.. faults.Select(pair => pair.Fault)] });
        }
    }

    private static string Describe(Fault fault, OperationInput input) =>
        $"{input.Label}{fault.Pointer[(input.Argument.Name.Length + 1)..]} {fault.Detail}."
        + (input is { Argument.Example: not null, Option: not null } ? $" For example: {input.Example}" : "");

    private static JsonElement ToElement(JsonObject arguments) => Core.JsonText.Build(writer => arguments.WriteTo(writer));
}
