using Claw.Cli.Board.Markup;
using Claw.Markets;
using Claw.Runtime;

namespace Claw.Cli.Board.Actions;

/// <summary>Where something is in one of its lifecycles, and who the person is to it.</summary>
internal sealed record Standing(Lifecycle Lifecycle, string State, params string?[] Roles);

/// <summary>An operation that a page offers, with the arguments that the page knows.</summary>
internal sealed record Step(FlatOperation Operation, Dictionary<string, string?> Known)
{
    /// <summary>The price that the person saw, and the argument that multiplies it.</summary>
    public const string PriceField = "shownPrice";
    public const string CountField = "maxInvocations";

    /// <summary>What it is about, shown before the person agrees.</summary>
    public Html Subject { get; init; } = Html.Empty;

    /// <summary>For a step that spends: the tokens that it locks, or those of one invocation.</summary>
    public long? Price { get; init; }

    /// <summary>What each value of a choice would do.</summary>
    public Func<string, Html>? DescribeChoice { get; init; }
}

/// <summary>Reads from the spec what the person may do now.</summary>
internal static class Steps
{
    /// <summary>The operations that move any of these on, and that none of them forbids.</summary>
    public static IEnumerable<FlatOperation> AllowedBy(params Standing[] standings) =>
        MarketsCommands.All.Where(command =>
        {
            var concerned = standings.Where(standing => standing.Lifecycle.For(command.Operation.Id).Any(move => move.From.Count > 0));
            return concerned.Any() && concerned.All(standing => Allows(standing, command.Operation.Id));
        });

    /// <summary>The write with this id, if it is one that a page can offer.</summary>
    public static FlatOperation? Find(string id) =>
        MarketsCommands.All.FirstOrDefault(command =>
            command.Operation.Id == id
            && (
                command.Operation.Transitions.Count > 0
                || command == MarketsCommands.MessagesSend
                || command == MarketsCommands.DisputesShareDelivery
            )
        );

    private static bool Allows(Standing standing, string operationId) =>
        standing
            .Roles.OfType<string>()
            .SelectMany(role => standing.Lifecycle.Next(standing.State, role))
            .Any(move => move.Trigger == operationId);
}
