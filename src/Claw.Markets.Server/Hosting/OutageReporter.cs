using Claw.Runtime.AspNetCore;
using Microsoft.Extensions.Logging;

namespace Claw.Markets.Server.Hosting;

/// <summary>Turns an outage of the database into a 503 for the caller, and into a line in the log now and then.</summary>
internal sealed class OutageReporter(ILogger log)
{
    private const int QuietMilliseconds = 5000;

    private long _quietUntil;

    /// <summary>Gives null for any other fault.</summary>
    public ProblemException? Report(Exception fault)
    {
        if (fault is not DatabaseUnavailableException)
        {
            return null;
        }

        // An outage fails every call, and the disk that the log goes to may be the full one.
        if (Environment.TickCount64 >= _quietUntil)
        {
            _quietUntil = Environment.TickCount64 + QuietMilliseconds;
            log.DatabaseUnavailable(fault.Message, fault.InnerException?.Message);
        }

        return new(MarketsErrors.Unavailable, $"{fault.Message} {MarketsErrors.Unavailable.Advice}")
        {
            RetryAfter = TimeSpan.FromSeconds(1),
        };
    }
}
