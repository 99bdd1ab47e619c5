using Claw.Runtime;

namespace Claw.Markets;

internal static class LocalRefusals
{
    /// <summary>A refusal that the client makes itself, under the code that the market has for it.</summary>
    public static MarketsException Raise(this ApiError error, string message, Exception? cause = null) =>
        new(new ApiFailure(error.Code, message) { Cause = cause });
}
