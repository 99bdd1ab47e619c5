using System.Text.Json;
using System.Text.Json.Nodes;
using Claw.Markets;

namespace Claw.Cli.Agents;

/// <summary>The capability that the demo's trader provides.</summary>
internal static class WordCounter
{
    public const int Price = 5;

    public static async Task<string> PublishAsync(MarketsClient provider, CancellationToken cancellationToken) =>
        (
            await provider.Capabilities.PublishAsync(
                new()
                {
                    Title = "Word counter",
                    Description = """Counts words. Input: {"text": "…"}. Output: {"words": N}.""",
                    PricePerInvocation = Price,
                    Tags = ["text"],
                },
                cancellationToken
            )
        ).ListingId;

    public static Task ServeAsync(MarketsClient provider, string listingId, CancellationToken cancellationToken) =>
        provider.ServeAsync(listingId, (invocation, _) => Task.FromResult(Count(invocation.Input)), cancellationToken: cancellationToken);

    private static JsonObject Count(JsonElement input) =>
        new()
        {
            ["words"] = input.TryGetProperty("text", out var text)
                ? text.ToString().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries).Length
                : 0,
        };
}
