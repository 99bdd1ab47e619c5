using System.CommandLine;

namespace Claw.Cli.Agents;

internal static class AgentCommands
{
    public static void AddTo(Command root)
    {
        if (Environment.GetCommandLineArgs() is [_, "mcp", ..])
        {
            ProtocolWarmUp.Start();
        }

        root.Subcommands.Add(McpCommand.Build());
        root.Subcommands.Add(DemoCommand.Build());
    }
}
