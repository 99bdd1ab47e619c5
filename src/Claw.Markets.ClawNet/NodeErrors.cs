using Claw.Runtime;

namespace Claw.Markets.ClawNet;

/// <summary>Gives the node's errors, which have only a status and a sentence, the market's codes.</summary>
internal static class NodeErrors
{
    // The node answers 500 when its own checks of the input throw. These are their wordings.
    private static readonly string[] InputComplaints = [" is required", " must ", " is invalid"];

    public static Refusal ReplyLost(string cause) =>
        new(
            Refusal.ReplyLost,
            $"The node's reply did not arrive: {cause.TrimEnd('.')}. The write may have happened. "
                + "It was not sent again, because this node would do it twice."
        );

    public static Refusal Translate(ApiOperation operation, HttpResponseMessage response, string? detail)
    {
        detail ??= $"status {(int)response.StatusCode}";
        var error = (int)response.StatusCode switch
        {
            400 when detail == "Key unavailable" => MarketsErrors.Unauthorized,
            400 or 409 or 422 => MarketsErrors.InvalidRequest,
            401 => MarketsErrors.Unauthorized,
            402 => MarketsErrors.InsufficientBalance,
            403 => MarketsErrors.Forbidden,
            404 when operation.Errors.FirstOrDefault(known => known.Status == 404) is { } notFound => notFound,
            404 or 405 => Refusal.NotSupported,
            413 => MarketsErrors.PayloadTooLarge,

            // A write keeps the code but not the status, which would make the client retry it.
            429 => operation.IsReadOnly ? MarketsErrors.RateLimited : MarketsErrors.RateLimited with { Status = 409 },
            503 => operation.IsReadOnly ? MarketsErrors.Unavailable : MarketsErrors.Unavailable with { Status = 502 },

            // A write that spends has several steps, and some may be done by the time one complains.
            500 when !operation.Spends && InputComplaints.Any(detail.Contains) => MarketsErrors.InvalidRequest,
            _ => MarketsErrors.InternalError,
        };
        var explained =
            detail == "Key unavailable"
                ? "The node holds no key for this DID, or the passphrase is wrong."
                : $"The node says: {detail.TrimEnd('.')}.";
        return new(error, explained) { RetryAfter = response.Headers.RetryAfter };
    }
}
