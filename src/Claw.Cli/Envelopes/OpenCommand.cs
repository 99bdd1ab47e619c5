using System.CommandLine;
using Claw.Cli.Output;
using Claw.Core;

namespace Claw.Cli.Envelopes;

internal static class OpenCommand
{
    public static Command Build()
    {
        var checks = new CheckOptions();
        var keys = new KeyOptions("A recipient's key file, when the content is encrypted.");
        var content = new Option<string>("--content")
        {
            Description = "The bytes that you fetched from the envelope's URI, when it is not inline.",
            HelpName = "FILE",
        };
        var output = new Option<string>("--output", "-o")
        {
            Description = "Where to write the content. Default: standard output, unless that is a terminal.",
            HelpName = "FILE",
        };
        var force = EnvelopeCommands.ForceOption();
        var command = new Command(
            "open",
            "Decrypt and check an envelope's content, and write it only if every check passes. Nothing is fetched."
        )
        {
            checks.Envelope,
            keys.Key,
            keys.PassphraseFile,
            content,
            checks.Parts,
            checks.Schema,
            output,
            force,
        };
        return command.Running(
            async (parsed, cancellationToken) =>
            {
                var (stored, path) = (parsed.GetValue(content), parsed.GetValue(output));
                using var progress = new ProgressLine(stored ?? "");
                var (envelope, options) = checks.Read(parsed, progress);
                envelope.Verify().ThrowIfInvalid();
                UserFiles.RequireFree(path, parsed.GetValue(force));
                RequireInputs(
                    envelope,
                    hasKey: parsed.GetValue(keys.Key) is not null,
                    hasContent: stored is not null,
                    hasOutput: path is not null || Console.IsOutputRedirected
                );

                using var recipient = envelope.IsEncrypted ? keys.Unlock(parsed) : null;
                using var key = recipient is null ? null : envelope.UnwrapContentKey(recipient);
                await using var payload = stored is null ? null : File.OpenRead(UserFiles.Existing(stored));
                if (path is null)
                {
                    await using var standardOutput = Console.OpenStandardOutput();
                    await standardOutput.WriteAsync(
                        payload is null ? envelope.Open(key, options) : await envelope.OpenAsync(payload, key, options, cancellationToken),
                        cancellationToken
                    );
                    return ExitCodes.Success;
                }

                await envelope.OpenToFileAsync(path, payload, key, parsed.GetValue(force), options, cancellationToken);
                progress.Dispose();
                Console.WriteLine($"Wrote {path}, as signed by {envelope.Producer} for {Terminal.Printable(envelope.ContextId)}.");
                return ExitCodes.Success;
            }
        );
    }

    private static void RequireInputs(Envelope envelope, bool hasKey, bool hasContent, bool hasOutput)
    {
        if (envelope.IsEncrypted && !hasKey)
        {
            throw new ArgumentException(
                $"The content is encrypted for {string.Join(" and ", envelope.Recipients)}. Give that key file with --key."
            );
        }

        if (envelope.Transport is not InlineTransport && !hasContent)
        {
            var place = (envelope.Transport as ExternalTransport)?.Uri ?? "its endpoint";
            throw new ArgumentException($"The content is not inline. Fetch it from {place} and give the file with --content.");
        }

        if (!hasOutput)
        {
            throw new ArgumentException("Say where the content goes with --output FILE. It is not printed to a terminal.");
        }
    }
}
