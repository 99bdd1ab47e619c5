using System.Text.Json;

namespace Claw.Runtime;

/// <summary>What went wrong in a call.</summary>
/// <param name="Code">The server's error code, one of <see cref="ApiError"/>'s own, or <c>HTTP_</c> and the status.</param>
/// <param name="Message">What happened, for people.</param>
public sealed record ApiFailure(string Code, string Message)
{
    /// <summary>The HTTP status, or 0 when no reply came.</summary>
    public int Status { get; init; }

    /// <summary>The values at fault, when the request was invalid.</summary>
    public IReadOnlyList<Fault> Faults { get; init; } = [];

    /// <summary>The reply's body as the model that the spec declares for its status, when it is one.</summary>
    public object? Error { get; init; }

    /// <summary>The reply's body as it came.</summary>
    public ReadOnlyMemory<byte> Body { get; init; }

    /// <summary>The server's own advice, from the <c>advice</c> member of its problem document.</summary>
    public string? Advice { get; init; }

    /// <summary>How long the server asked the caller to wait.</summary>
    public TimeSpan? RetryAfter { get; init; }

    /// <summary>Whether the server may have done the work all the same, because a reply was lost or unreadable.</summary>
    public bool IsOutcomeUnknown { get; init; }

    /// <summary>The exception behind it, if any.</summary>
    public Exception? Cause { get; init; }

    internal static ApiFailure Invalid(IReadOnlyList<Fault> faults) =>
        new(ApiError.InvalidRequest.Code, string.Join("; ", faults.Take(5)) + ".") { Faults = faults };

    /// <summary>Reads a refusal: an RFC 9457 problem, the common <c>error</c> object, or anything else.</summary>
    internal static ApiFailure FromReply(ApiOperation operation, HttpResponseMessage response, byte[] body)
    {
        var status = (int)response.StatusCode;
        var isJson = StrictJson.TryParse(body, out var json);
        var inner = Member(json, "error");
        var detail = Text(json, "detail")
            ?? Text(inner, "message")
            ?? Text(json, "message")
            ?? Text(json, "title")
            ?? response.ReasonPhrase;
        if (status is >= 300 and < 400 && response.Headers.Location is { IsAbsoluteUri: true } target)
        {
            detail =
                $"The server redirects to {target.Scheme}://{target.Authority}, and this request does not follow. "
                + "If you trust that address, use it.";
        }

        var code = Text(json, "code") ?? Text(inner, "code") ?? $"HTTP_{status}";
        var retryAfter = response.Headers.RetryAfter;
        return new(code, $"{detail} ({operation.Id}: {status} {code})")
        {
            Status = status,
            Body = body,
            Advice = Text(json, "advice"),
            Faults = Member(json, "errors") is { ValueKind: JsonValueKind.Array } errors
                ?
                [
                    .. errors
                        .EnumerateArray()
                        .Where(item => Text(item, "pointer") is not null)
                        .Select(item => new Fault(Text(item, "pointer")!, Text(item, "detail") ?? "")),
                ]
                : [],
            Error = isJson ? ReadError(operation.ResponseFor(status), body) : null,
            RetryAfter = retryAfter?.Delta ?? retryAfter?.Date - DateTimeOffset.UtcNow,
        };
    }

    private static object? ReadError(ApiResponse? declared, byte[] body)
    {
        try
        {
            return declared?.ErrorCodec?.ParseBoxed(body);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private static JsonElement Member(JsonElement json, string name) =>
        json.ValueKind == JsonValueKind.Object && json.TryGetProperty(name, out var member) ? member : default;

    private static string? Text(JsonElement json, string name) =>
        Member(json, name) is { ValueKind: JsonValueKind.String } text ? text.GetString() : null;
}
