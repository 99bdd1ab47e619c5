using System.Net;
using Claw.Runtime.AspNetCore;

namespace Claw.Markets.Server.Writes;

/// <summary>The way by which a call came: from an address, and over one of its connections.</summary>
internal readonly record struct CallRoute(IPAddress Address, string? Connection = null)
{
    public static CallRoute Of(ServerCall call) => new(CallerAddress.Of(call), call.HttpContext.Connection.Id);
}

internal static class CallerAddress
{
    public static IPAddress Of(ServerCall call) => call.HttpContext.Connection.RemoteIpAddress ?? IPAddress.None;
}
