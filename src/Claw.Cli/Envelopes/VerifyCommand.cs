using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using Claw.Cli.Output;
using Claw.Core;

namespace Claw.Cli.Envelopes;

internal static class VerifyCommand
{
    public static Command Build()
    {
        var checks = new CheckOptions();
        var content = new Option<string>("--content") { Description = "The plain content, when it is not inline.", HelpName = "FILE" };
        var strict = new Option<bool>("--strict") { Description = "Exit 1 also when the content was not there to check." };
        var json = new Option<bool>("--json") { Description = "Print the result as JSON." };
        var command = new Command(
            "verify",
            "Check an envelope and print each check. Exits 0 when no check fails, 1 when one does, and 2 when a file is unreadable."
        )
        {
            checks.Envelope,
            content,
            checks.Parts,
            checks.Schema,
            strict,
            json,
        };
        return command.Running(
            async (parsed, cancellationToken) =>
            {
                var path = parsed.GetValue(content);
                using var progress = new ProgressLine(path ?? "");
                var (envelope, options) = checks.Read(parsed, progress);
                var result = path is null
                    ? envelope.Verify(options)
                    : await envelope.VerifyFileAsync(UserFiles.Existing(path), options, cancellationToken);
                progress.Dispose();
                Console.WriteLine(parsed.GetValue(json) ? ToJson(envelope, result) : ToText(envelope, result));
                return result.Verdict == Verdict.Verified || (result.Verdict == Verdict.Incomplete && !parsed.GetValue(strict))
                    ? ExitCodes.Success
                    : ExitCodes.Refused;
            }
        );
    }

    private static string ToText(Envelope envelope, EnvelopeVerification result) =>
        string.Join(
            Environment.NewLine,
            [
                .. result.Checks.Select(check =>
                    Row(NameOf(check.Check), Describe(check.Outcome) + (check.Detail is null ? "" : ": " + check.Detail))
                ),
                "",
                Row("name", envelope.Name),
                Row("producer", envelope.Producer?.ToString()),
                Row("context", envelope.ContextId),
                Row("digest", envelope.Digest),
                "",
                result.Verdict switch
                {
                    Verdict.Verified => "Valid: the envelope and its content are what the producer signed.",
                    Verdict.Invalid => "Not valid.",
                    _ when envelope.Type == DeliverableType.Composite =>
                        "The signature is good, but the content of the parts was not checked. Give each with --part.",
                    _ when envelope.IsEncrypted =>
                        "The signature is good, but the content was not checked. Decrypt and check it with claw envelope open.",
                    _ => "The signature is good, but the content was not checked. Give it with --content FILE.",
                },
            ]
        );

    private static string ToJson(Envelope envelope, EnvelopeVerification result) =>
        new JsonObject
        {
            ["verdict"] = NameOf(result.Verdict),
            ["digest"] = envelope.Digest,
            ["producer"] = envelope.Producer?.ToString(),
            ["contextId"] = envelope.ContextId,
            ["checks"] = new JsonArray([
                .. result.Checks.Select(check => new JsonObject
                {
                    ["check"] = NameOf(check.Check),
                    ["outcome"] = NameOf(check.Outcome),
                    ["detail"] = check.Detail,
                }),
            ]),
        }.ToJsonString(new() { WriteIndented = true });

    private static string Describe(CheckOutcome outcome) =>
        outcome switch
        {
            CheckOutcome.Passed => "ok",
            CheckOutcome.Failed => "FAILED",
            CheckOutcome.NotChecked => "not checked",
            _ => "does not apply",
        };

    private static string Row(string label, string? value) => $"{label, -11}{Terminal.Printable(value ?? "-")}";

    private static string NameOf(Enum value) => JsonNamingPolicy.CamelCase.ConvertName(value.ToString());
}
