using System.Text.Json;
using System.Text.Json.Nodes;
using Claw.Cli.Output;
using Claw.Markets;
using Claw.Markets.ClawNet;
using Claw.Runtime;

namespace Claw.Cli.Trading;

/// <summary>Prints an operation's reply and, for a person, the way on.</summary>
internal static class Replies
{
    public static void Print(FlatOperation operation, JsonElement reply, bool asJson, JsonObject arguments, bool isClawNet)
    {
        ReplyView.Print(reply, asJson, operation.UntrustedPaths);
        if (
            !asJson
            && reply.ValueKind == JsonValueKind.Object
            && (NextPage(reply, arguments) ?? NextSteps(operation, reply, isClawNet)) is { } hint
        )
        {
            Terminal.Note(hint);
        }
    }

    /// <summary>Who can do what with a resource in the state that the reply gives, by the lifecycles.</summary>
    private static string? NextSteps(FlatOperation operation, JsonElement reply, bool isClawNet)
    {
        var status = reply.TryGetProperty("status", out var member) ? member.ToString() : "";
        var steps = operation
            .Operation.Transitions.Where(made => made.To == status)
            .Take(1)
            .SelectMany(made =>
                made.Lifecycle.Transitions.Where(next => next.From.Contains(status) && next.By.Count > 0 && next.Trigger != made.Trigger)
            )
            .Join(
                MarketsCommands.All.Where(other => other.Group == operation.Group && (!isClawNet || ClawNetNode.Supports(other.Operation))),
                next => next.Trigger,
                other => other.Operation.Id,
                (next, other) => (By: string.Join(" or ", next.By), other.Command)
            )
            .Where(step =>
                step.By != "arbiter"
                || !reply.TryGetProperty("hasArbiter", out var hasArbiter)
                || hasArbiter.ValueKind != JsonValueKind.False
            )
            .GroupBy(step => step.By, step => $"`claw {operation.Group} {step.Command}`")
            .Select(side => $"the {side.Key} can {string.Join(" or ", side.Distinct())}");
        return string.Join("; ", steps) is { Length: > 0 } text ? $"Next, {text}." : null;
    }

    private static string? NextPage(JsonElement reply, JsonObject arguments)
    {
        if (reply.TryGetProperty("nextCursor", out var cursor))
        {
            return $"For the next page, add --cursor {cursor}.";
        }
        var items = reply.EnumerateObject().Select(member => member.Value).FirstOrDefault(value => value.ValueKind == JsonValueKind.Array);
        if (
            arguments.ContainsKey("cursor")
            || items.ValueKind != JsonValueKind.Array
            || !reply.TryGetProperty("total", out var total)
            || total.ValueKind != JsonValueKind.Number
        )
        {
            return null;
        }

        var next = (long.TryParse(arguments["offset"]?.ToString(), out var skipped) ? skipped : 0) + items.GetArrayLength();
        return next < total.GetDouble() ? $"For the next page, add --offset {next}." : null;
    }
}
