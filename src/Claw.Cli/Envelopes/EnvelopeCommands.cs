using System.CommandLine;

namespace Claw.Cli.Envelopes;

internal static class EnvelopeCommands
{
    public static void AddTo(Command root)
    {
    }
}
