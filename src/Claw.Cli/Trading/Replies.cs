using System.Text.Json;
using Claw.Cli.Output;
using Claw.Markets;
using Claw.Runtime;

namespace Claw.Cli.Trading;

/// <summary>Prints an operation's reply and, for a person, the way on.</summary>
internal static class Replies
{
    public static void Print(FlatOperation operation, JsonElement reply, bool asJson, string? offset)
    {
        ReplyView.Print(reply, asJson, operation.UntrustedPaths);
        if (!asJson && reply.ValueKind == JsonValueKind.Object && (NextPage(reply, offset) ?? NextSteps(operation, reply)) is { } hint)
        {
            Terminal.Note(hint);
        }
    }

    /// <summary>Who can do what with a resource in the state that the reply gives, by the lifecycles.</summary>
    private static string? NextSteps(FlatOperation operation, JsonElement reply)
    {
        var status = reply.TryGetProperty("status", out var member) ? member.ToString() : "";
        var steps = operation
            .Operation.Transitions.Where(made => made.To == status)
            .Take(1)
            .SelectMany(made => made.Lifecycle.Transitions.Where(next => next.From.Contains(status) && next.By.Count > 0))
            .Join(
                MarketsCommands.All.Where(other => other.Group == operation.Group),
                next => next.Trigger,
                other => other.Operation.Id,
                (next, other) => (By: string.Join(" or ", next.By), other.Command)
            )
            .GroupBy(step => step.By, step => $"`claw {operation.Group} {step.Command}`")
            .Select(side => $"the {side.Key} can {string.Join(" or ", side.Distinct())}");
        return string.Join("; ", steps) is { Length: > 0 } text ? $"Next, {text}." : null;
    }

    private static string? NextPage(JsonElement reply, string? offset)
    {
        var items = reply.EnumerateObject().Select(member => member.Value).FirstOrDefault(value => value.ValueKind == JsonValueKind.Array);
        if (
            items.ValueKind != JsonValueKind.Array
            || !reply.TryGetProperty("total", out var total)
            || total.ValueKind != JsonValueKind.Number
        )
        {
            return null;
        }

        var next = (long.TryParse(offset, out var skipped) ? skipped : 0) + items.GetArrayLength();
        return next < total.GetDouble() ? $"For the next page, add --offset {next}." : null;
    }
}
