using System.Text.Json;
using Claw.Markets;

namespace Claw.Cli.Agents;

internal sealed partial class DemoScript
{
    private const string TimeSchema = """{"type":"object","required":["time"],"properties":{"time":{"type":"string"}}}""";

    private async Task DoCheckedTaskAsync()
    {
        Console.WriteLine("\nA task that is paid when it passes its check");
        var task = await trader.Tasks.PublishAsync(
            new()
            {
                Title = "Find a high water",
                Description = "At Dover, on the 24-hour clock",
                Budget = 40,
                ResultSchema = JsonElement.Parse(TimeSchema),
                MaxRevisions = 1,
                Evaluator = checker.Identity!.Did.ToString(),
            },
            cancellationToken
        );
        Step("trader", "Tasks.PublishAsync", "sets a schema, one revision and an evaluator");
        var bid = await AgentAsync("tasks_bid", new() { ["id"] = task.ListingId, ["amount"] = 40 }, _ => "asks 40");
        await trader.Tasks.AcceptBidAsync(task.ListingId, bid["bidId"]!.ToString(), cancellationToken: cancellationToken);
        Step("trader", "Tasks.AcceptBidAsync", "locks 40, and takes no further step");

        var orderId = await DeliverForCheckAsync(task.ListingId, """{"time":"6.40 pm"}""", EvaluationOutcome.RevisionRequested);
        await AgentAsync("orders_get", new() { ["orderId"] = orderId }, order => $"reads why: \"{order["revisions"]?[0]?["reason"]}\"");
        await DeliverForCheckAsync(task.ListingId, """{"time":"18:40"}""", EvaluationOutcome.Confirmed);
    }

    private async Task<string> DeliverForCheckAsync(string taskId, string answer, EvaluationOutcome expected)
    {
        var todo = await AgentAsync("todo_list", [], result => $"is told to {result["items"]?[0]?["operation"]}");
        var orderId = todo["items"]![0]!["orderId"]!.ToString();
        await AgentAsync("tasks_deliver", new() { ["id"] = taskId, ["text"] = answer }, _ => $"delivers {answer}");

        EvaluationOutcome? outcome = null;
        await checker.EvaluateAsync(
            CheckTime,
            new() { Once = true, OnEvaluated = evaluation => outcome = evaluation.Outcome },
            cancellationToken
        );
        Expect(outcome, expected, "The evaluation");
        Step(
            "checker",
            "EvaluateAsync",
            expected == EvaluationOutcome.Confirmed ? "passes it, which pays the agent" : "fails it, and asks for a revision"
        );
        return orderId;

        static Task<DeliveryVerdict> CheckTime(ReceivedDelivery delivery, CancellationToken _)
        {
            var time = JsonElement.Parse(delivery.Content!).GetProperty("time").GetString();
            return Task.FromResult(
                TimeOnly.TryParseExact(time, "HH:mm", out var _) ? DeliveryVerdict.Pass : DeliveryVerdict.Fail("Write the time as HH:mm")
            );
        }
    }
}
