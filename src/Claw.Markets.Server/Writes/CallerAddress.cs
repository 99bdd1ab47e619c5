using System.Net;
using Claw.Runtime.AspNetCore;

namespace Claw.Markets.Server.Writes;

internal static class CallerAddress
{
    public static IPAddress Of(ServerCall call) => call.HttpContext.Connection.RemoteIpAddress ?? IPAddress.None;
}
