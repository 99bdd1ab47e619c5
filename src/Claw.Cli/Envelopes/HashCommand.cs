using System.CommandLine;
using Claw.Cli.Output;
using Claw.Core;

namespace Claw.Cli.Envelopes;

internal static class HashCommand
{
    public static Command Build()
    {
        var files = new Argument<string[]>("FILE") { Description = "The files, or - for standard input.", Arity = ArgumentArity.OneOrMore };
        return new Command("hash", "Print the BLAKE3 hash of each file, as an envelope's contentHash has it.") { files }.Running(
            async (parsed, cancellationToken) =>
            {
                foreach (var path in parsed.GetRequiredValue(files))
                {
                    var content = await HashAsync(path, cancellationToken);
                    Console.WriteLine($"{content.Hash}  {Terminal.Printable(path)}");
                }

                return ExitCodes.Success;
            }
        );
    }

    public static async Task<HashedContent> HashAsync(string path, CancellationToken cancellationToken)
    {
        using var progress = new ProgressLine(path);
        return path == "-"
            ? await ContentHasher.HashAsync(Console.OpenStandardInput(), progress, cancellationToken)
            : await ContentHasher.HashFileAsync(UserFiles.Existing(path), progress, cancellationToken);
    }
}
