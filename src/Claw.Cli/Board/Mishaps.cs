using System.Text.RegularExpressions;
using Claw.Cli.Output;
using Claw.Core;
using Claw.Runtime;

namespace Claw.Cli.Board;

/// <summary>Says to a person what went wrong.</summary>
internal static partial class Mishaps
{
    public static bool IsOutage(Exception error) =>
        error is ApiException { Failure: var failure } && (failure.Status is 0 or >= 500) && IsFromTransport(failure);

    public static string Describe(Exception error)
    {
        switch (error)
        {
            case ApiException when IsOutage(error):
                return "The market cannot be reached. Check that it is running.";
            case ApiException { Failure: var failure }:
                return OperationAndCode().Replace(failure.Message, "");
            case ArgumentException or FormatException or IOException or InvalidDataException:
            case UnauthorizedAccessException or EnvelopeException:
                return error.Message;
            default:
                Terminal.Note($"The board failed unexpectedly: {error.Message}");
                return "The board failed unexpectedly. Its terminal says more; please report this.";
        }
    }

    // The client's own refusals have no status either.
    private static bool IsFromTransport(ApiFailure failure) =>
        failure.Code == ApiError.ConnectionFailed.Code
        || failure.Code == ApiError.InvalidResponse.Code
        || failure.Status is 502 or 503 or 504;

    [GeneratedRegex(@" \([\w.]+: \d{3} \w+\)$")]
    private static partial Regex OperationAndCode();
}
