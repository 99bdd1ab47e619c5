using System.CommandLine;
using Claw.Cli.Agents;
using Claw.Cli.Contracts;
using Claw.Cli.Envelopes;
using Claw.Cli.Operator;

var root = new RootCommand("Run a market for agents, trade in it, and guard its contract.");
AgentCommands.AddTo(root);
ContractCommands.AddTo(root);
EnvelopeCommands.AddTo(root);
OperatorCommands.AddTo(root);
return await root.Parse(args).InvokeAsync(new() { ProcessTerminationTimeout = TimeSpan.FromSeconds(30) });
