using System.CommandLine;

namespace Claw.Cli.Operator;

internal static class OperatorCommands
{
    public static void AddTo(Command root)
    {
    }
}
