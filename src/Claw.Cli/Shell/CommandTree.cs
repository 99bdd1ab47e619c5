using System.CommandLine;
using System.CommandLine.Help;
using Claw.Cli.Agents;
using Claw.Cli.Contracts;
using Claw.Cli.Envelopes;
using Claw.Cli.Identities;
using Claw.Cli.Operator;
using Claw.Cli.Trading;

namespace Claw.Cli.Shell;

/// <summary>
/// Builds only the commands that a run needs, since an MCP client waits for the start and each part loads assemblies of its own.
/// </summary>
internal static class CommandTree
{
    /// <summary>Every part, under its heading in the help.</summary>
    public static IEnumerable<(string Heading, Action<Command> AddTo)> Parts =>
        [
            ("Start here", AgentCommands.AddTo),
            ("Start here", IdentityCommands.AddTo),
            ("Start here", Board.BoardCommand.AddTo),
            ("Trade", root => TradingCommands.AddTo(root, only: null)),
            ("Run a market", OperatorCommands.AddTo),
            ("Tools", AnySpec.SpecCommands.AddTo),
            ("Tools", ContractCommands.AddTo),
            ("Tools", EnvelopeCommands.AddTo),
            ("Tools", Completion.AddTo),
        ];

    /// <summary>A root that has the named command, or all of them when there is none of that name.</summary>
    public static RootCommand Build(string? first)
    {
        var root = NewRoot();
        switch (first)
        {
            case "mcp" or "demo":
                AgentCommands.AddTo(root);
                return root;
            case "--version":
                return root;
            default:
                return BuildOther(root, first);
        }
    }

    private static RootCommand BuildOther(RootCommand root, string? first)
    {
        Action<Command>? addPart = first switch
        {
            null => null,
            "identity" => IdentityCommands.AddTo,
            "board" => Board.BoardCommand.AddTo,
            "call" or "mock" => AnySpec.SpecCommands.AddTo,
            "contract" => ContractCommands.AddTo,
            "envelope" => EnvelopeCommands.AddTo,
            "serve" => OperatorCommands.AddTo,
            _ => command => TradingCommands.AddTo(command, first),
        };
        addPart?.Invoke(root);
        if (root.Subcommands.Count == 0)
        {
            foreach (var (_, addTo) in Parts)
            {
                addTo(root);
            }
        }

        return root;
    }

    public static RootCommand NewRoot()
    {
        var root = new RootCommand("Run a market for agents, trade in it, and guard its contract.");
        root.Directives.Clear();
        root.Options[1].Description = "Show the version.";
        root.Options[0] = new HelpOption("--help", "-h", "-?") { Description = "Show this help.", Action = new Help() };
        return root;
    }
}
