using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Nodes;
using Claw.Markets;

namespace Claw.Benchmarks.Server;

/// <summary>One consumer's wait for a provider that answers at once: by a single call, and on an open lease.</summary>
internal static class CallSection
{
    private const int Rounds = 3000;

    public static async Task<IReadOnlyList<Row>> RunAsync()
    {
        using var server = await ServerProcess.ServeAsync("--data", Workload.NewFolder());
        var visitor = new MarketsClient(server.Url);
        var provider = visitor.WithIdentity(await visitor.CreateIdentityAsync("the provider's passphrase"));
        var consumer = visitor.WithIdentity(await visitor.CreateIdentityAsync("the consumer's passphrase"));
        var id = (
            await provider.Capabilities.PublishAsync(
                new()
                {
                    Title = "Echo",
                    Description = "",
                    PricePerInvocation = 1,
                }
            )
        ).ListingId;
        var lease = (await consumer.Capabilities.LeaseAsync(id, new() { MaxInvocations = 2 * Rounds })).LeaseId;
        using var stop = new CancellationTokenSource();
        var serving = provider.ServeAsync(id, (_, _) => Task.FromResult(new JsonObject { ["echo"] = true }), cancellationToken: stop.Token);
        await Task.Delay(500);

        var input = JsonElement.Parse("""{"text":"teh"}""");
        var (calls, invocations) = (new List<double>(), new List<double>());
        for (var round = 0; round < 2 * Rounds; round++)
        {
            calls.Add(await TimeAsync(() => consumer.Capabilities.CallAsync(id, new() { Input = input })));
            invocations.Add(await TimeAsync(() => consumer.Capabilities.InvokeAsync(lease, new() { Input = input })));
        }

        await stop.CancelAsync();
        await serving;

        // The first half is the warm-up.
        var (call, invoke) = (Row.Median(calls.Skip(Rounds)), Row.Median(invocations.Skip(Rounds)));
        return [Row.AtMost("a single call", $"p50 {call:0.00} ms", $"`invoke` on an open lease: p50 {invoke:0.00} ms", call / invoke, 1.5)];
    }

    private static async Task<double> TimeAsync(Func<Task<InvocationReceipt>> call)
    {
        var start = Stopwatch.GetTimestamp();
        var status = (await call()).Status;
        return status == InvocationStatus.Completed
            ? Stopwatch.GetElapsedTime(start).TotalMilliseconds
            : throw new InvalidOperationException($"A call was {status}.");
    }
}
