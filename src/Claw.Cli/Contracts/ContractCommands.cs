using System.CommandLine;

namespace Claw.Cli.Contracts;

internal static class ContractCommands
{
    public static void AddTo(Command root)
    {
    }
}
