using System.Globalization;

namespace Claw.Core;

internal static class Timestamp
{
    private const int ThroughMilliseconds = 23;

    /// <summary>The time as ClawNet writes it: UTC, to the millisecond.</summary>
    public static string Now(TimeProvider? time) =>
        string.Concat(
            (time ?? TimeProvider.System)
                .GetUtcNow()
                .UtcDateTime.ToString("O", CultureInfo.InvariantCulture)
                .AsSpan(0, ThroughMilliseconds),
            "Z"
        );
}
