using System.CommandLine;

namespace Claw.Cli.Envelopes;

internal static class EnvelopeCommands
{
    public static void AddTo(Command root) =>
        root.Subcommands.Add(
            new Command("envelope", "Hash, make, check and open delivery envelopes. Needs no market.")
            {
                HashCommand.Build(),
                CreateCommand.Build(),
                VerifyCommand.Build(),
                OpenCommand.Build(),
                NewKeyCommand.Build(),
            }
        );

    public static Command Running(this Command command, Func<ParseResult, CancellationToken, Task<int>> action)
    {
        command.SetAction(action);
        return command;
    }

    public static Option<bool> ForceOption() => new("--force") { Description = "Replace output files that exist." };
}
