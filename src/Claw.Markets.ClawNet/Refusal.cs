using System.Net.Http.Headers;
using System.Text.Json.Nodes;
using Claw.Runtime;

namespace Claw.Markets.ClawNet;

/// <summary>Ends a call with the problem document that the client expects of a market.</summary>
internal sealed class Refusal(ApiError error, string detail) : Exception(detail)
{
    // Not 501, since to the client any 5xx means that the work may have been done.
    public static ApiError NotSupported { get; } = new("NOT_SUPPORTED", 405, "This node cannot do that.");

    /// <summary>A status that the client does not retry, and after which it knows that the outcome is unknown.</summary>
    public static ApiError ReplyLost { get; } = ApiError.ConnectionFailed with { Status = 502 };

    public static ApiError ReplyUnreadable { get; } = ApiError.InvalidResponse with { Status = 502 };

    public ApiError Error { get; } = error;

    public IReadOnlyList<Fault> Faults { get; init; } = [];

    public RetryConditionHeaderValue? RetryAfter { get; init; }

    public static Refusal Invalid(IReadOnlyList<Fault> faults) =>
        new(MarketsErrors.InvalidRequest, string.Join("; ", faults) + ".") { Faults = faults };

    /// <summary>Asks for a value by name.</summary>
    public static Refusal Needs(string name, string how) =>
        Invalid([new("/" + name, $"is needed by this node, and is not known here. {how}")]);

    public JsonObject ToProblem() =>
        new()
        {
            ["title"] = Error.Description,
            ["status"] = Error.Status,
            ["detail"] = Message,
            ["code"] = Error.Code,
            ["advice"] = NodeDescriptions.AdviceFor(Error),
            ["error"] = new JsonObject { ["code"] = Error.Code, ["message"] = Message },
            ["errors"] = new JsonArray([
                .. Faults.Select(fault => new JsonObject { ["pointer"] = fault.Pointer, ["detail"] = fault.Detail }),
            ]),
        };
}
