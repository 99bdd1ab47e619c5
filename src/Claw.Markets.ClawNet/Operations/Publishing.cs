using System.Text.Json.Nodes;

namespace Claw.Markets.ClawNet;

/// <summary>Publishes listings. What the node demands and the caller did not say gets a value that promises nothing.</summary>
internal static class Publishing
{
    public const int NominalDuration = 3600;

    private const string General = "general";

    private const string InfoDefaults = """
        {
          "infoType": "dataset",
          "content": {"format": "json"},
          "accessMethod": {"type": "download", "download": {"formats": ["json"]}},
          "license": {
            "type": "non_exclusive",
            "permissions": {"use": true, "modify": false, "distribute": false, "commercialize": false, "sublicense": false},
            "restrictions": {"attribution": true, "shareAlike": false, "nonCompete": false, "confidential": false}
          }
        }
        """;

    private const string TaskDefaults = """
        {
          "taskType": "one_time",
          "task": {
            "deliverables": [{"name": "result", "type": "data", "required": true, "acceptanceCriteria": ["as described"]}],
            "skills": [{"name": "general", "level": "beginner", "required": false}],
            "complexity": "simple"
          }
        }
        """;

    // The address is under .invalid, which never resolves.
    private const string CapabilityDefaults = """
        {
          "capabilityType": "rest_api",
          "capability": {
            "version": "1.0.0",
            "interface": {
              "type": "openapi",
              "openapi": {"spec": "openapi: 3.0.0", "baseUrl": "https://capability.invalid",
                          "authentication": {"type": "api_key", "apiKey": {"header": "X-API-Key"}}}
            }
          },
          "quota": {"type": "unlimited", "rateLimits": [{"requests": 1000, "period": 60000}]},
          "access": {"endpoint": "https://capability.invalid", "authentication": {"type": "api_key", "apiKey": {"header": "X-API-Key"}}}
        }
        """;

    public static Task<JsonNode> InfoAsync(Write write)
    {
        var request = write.Body<PublishInfoRequest>();
        return PublishAsync(write, Body(InfoDefaults, request.Title, request.Description, request.Tags), Fixed(request.Price));
    }

    public static Task<JsonNode> TaskAsync(Write write)
    {
        var request = write.Body<PublishTaskRequest>();
        if (request.Deadline <= DateTimeOffset.UtcNow)
        {
            throw Refusal.Invalid([new("/deadline", "must be in the future")]);
        }

        var body = Body(TaskDefaults, request.Title, request.Description, request.Tags);
        body["task"]!.AsObject().With("requirements", body.Text("description")).With("estimatedDuration", NominalDuration);
        body["timeline"] = new JsonObject { ["flexible"] = request.Deadline is null }.With(
            "deadline",
            request.Deadline?.ToUnixTimeMilliseconds()
        );
        return PublishAsync(write, body, Fixed(request.Budget));
    }

    public static Task<JsonNode> CapabilityAsync(Write write)
    {
        var request = write.Body<PublishCapabilityRequest>();
        var body = Body(CapabilityDefaults, request.Title, request.Description, request.Tags)
            .With("metadata", request.MaxConcurrentLeases is { } leases ? new JsonObject { ["maxConcurrentLeases"] = leases } : null);
        body["capability"]!["name"] = request.Title;
        return PublishAsync(
            write,
            body,
            new()
            {
                ["type"] = "usage",
                ["usagePrice"] = new JsonObject { ["unit"] = "call", ["pricePerUnit"] = request.PricePerInvocation.Digits() },
            }
        );
    }

    private static JsonObject Fixed(long price) => new() { ["type"] = "fixed", ["fixedPrice"] = price.Digits() };

    private static JsonObject Body(string defaults, string title, string description, IReadOnlyList<string>? tags) =>
        JsonNode
            .Parse(defaults)!
            .AsObject()
            .With("title", title)
            .With("description", string.IsNullOrWhiteSpace(description) ? title : description)
            .With("category", General)
            .With("tags", new JsonArray([.. (tags ?? []).DefaultIfEmpty(General).Select(tag => JsonValue.Create(tag))]));

    private static async Task<JsonNode> PublishAsync(Write write, JsonObject body, JsonObject pricing)
    {
        // A node would drop them, and the owner would trust a check that nobody makes.
        if (write.Body<TradeTerms>() with { AdditionalProperties = null } != new TradeTerms())
        {
            throw new Refusal(
                Refusal.NotSupported,
                "This node enforces no terms. Leave out schemas, revisions, the evaluator and deliverWithinSeconds."
            );
        }

        var reply = await write
            .SendAsync(body.With("pricing", pricing.With("negotiable", false).With("currency", "TOKEN")))
            .ConfigureAwait(false);
        return new ListingReceipt
        {
            ListingId = reply.Required("listingId"),
            Status = ListingStatus.Active,
            TxHash = reply.Required("txHash"),
        }.ToNode();
    }
}
