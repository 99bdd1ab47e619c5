using System.CommandLine;

namespace Claw.Cli.AnySpec;

internal static class SpecCommands
{
    public static void AddTo(Command root)
    {
        root.Subcommands.Add(CallCommand.WithoutSpec());
        root.Subcommands.Add(Mock.MockCommand.Build());
    }
}
