using System.CommandLine;
using Claw.Cli.Output;
using Claw.Contract;

namespace Claw.Cli.Contracts;

internal static class DiffCommand
{
    public static Command Build()
    {
        var old = new Argument<string>("OLD")
        {
            Description = "The document that callers rely on: a file, or GIT_REF:path such as main:spec/api.yaml.",
        };
        var @new = new Argument<string>("NEW") { Description = "The changed document." };
        var surfaces = new Option<string[]>("--surface")
        {
            Description = "Judge only this surface; may be repeated. The default is all three.",
        }.AcceptOnlyFromAmong("wire", "csharp", "mcp");
        var format = new Option<string>("--format")
        {
            Description = "How to print.",
            DefaultValueFactory = _ => "text",
        }.AcceptOnlyFromAmong("text", "markdown", "json", "github");
        var json = new Option<bool>("--json") { Description = "The same as --format json." };
        var command = new Command(
            "diff",
            "Compare two OpenAPI documents by meaning. Exits 0 when compatible, 1 when breaking and 2 when unreadable."
        )
        {
            old,
            @new,
            surfaces,
            format,
            json,
        };
        var flags = new ReadFlags(command);
        command.SetAction(parsed =>
        {
            var options = flags.Read(parsed);
            if ((Read(parsed.GetRequiredValue(old), options), Read(parsed.GetRequiredValue(@new), options)) is not ({ } oldApi, { } newApi))
            {
                return ExitCodes.Unusable;
            }

            var judged = parsed.GetValue(surfaces) is { Length: > 0 } names
                ? Enum.Parse<Surface>(string.Join(',', names), ignoreCase: true)
                : Surface.All;
            var diff = ContractDiff.Compare(oldApi, newApi, judged);
            Console.WriteLine(
                (parsed.GetValue(json) ? "json" : parsed.GetValue(format)) switch
                {
                    "json" => JsonReport.Of(diff),
                    "markdown" => DiffReport.Markdown(diff),
                    "github" => string.Join('\n', diff.Changes.Select(Annotations.Of).Append(DiffReport.Verdict(diff))),
                    _ => DiffReport.Text(diff),
                }
            );
            return diff.IsBreaking ? ExitCodes.Refused : ExitCodes.Success;
        });
        return command;
    }

    /// <summary>As much of the document as can be read, or null when that would leave part of its meaning out.</summary>
    private static Api? Read(string argument, ReadOptions options)
    {
        var findings = new Findings();
        var api = SpecSource.Open(argument).Read(findings, options);
        var obstacles = Obstacles.Of(findings);
        obstacles.ForEach(finding => Terminal.Error(finding.ToString()));
        if (
            obstacles.Count == 0
            && findings
                .All.Where(finding =>
                    finding.Rule.Severity == Severity.Error || finding.Rule == Rules.Flaw || finding.Rule == Rules.Tolerated
                )
                .ToList()
                is [var first, ..] slips
        )
        {
            Terminal.Note(
                $"{argument} has {DiffReport.Count(slips.Count, "fault")}, the first on line {first.Position.Line}. "
                    + "The rest is compared; 'claw contract check' explains."
            );
        }

        return obstacles.Count == 0 ? api : null;
    }
}
