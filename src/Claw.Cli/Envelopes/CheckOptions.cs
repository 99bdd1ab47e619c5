using System.CommandLine;
using Claw.Core;

namespace Claw.Cli.Envelopes;

/// <summary>What verify and open both take: the envelope, and what else to check it against.</summary>
internal sealed class CheckOptions
{
    public Argument<string> Envelope { get; } = new("ENVELOPE.json") { Description = "The envelope." };

    public Option<string[]> Parts { get; } =
        new("--part") { Description = "The envelope of a composite's part. Repeat it for each.", HelpName = "ENVELOPE.json" };

    public Option<string> Schema { get; } =
        new("--schema") { Description = "A JSON Schema that the content must follow.", HelpName = "FILE" };

    public (Envelope Envelope, VerifyOptions Options) Read(ParseResult parsed, IProgress<long> progress) =>
        (
            UserFiles.Load(parsed.GetRequiredValue(Envelope), Core.Envelope.Load),
            new()
            {
                Parts = [.. (parsed.GetValue(Parts) ?? []).Select(part => UserFiles.Load(part, Core.Envelope.Load))],
                Schema = parsed.GetValue(Schema) is { } schema ? UserFiles.Load(schema, ContentSchema.Load) : null,
                Progress = progress,
            }
        );
}
