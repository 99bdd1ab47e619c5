using System.Net;
using Microsoft.AspNetCore.Http;

namespace Claw.Shared;

/// <summary>
/// Keeps a server on loopback from web pages, which can reach it through the user's browser,
/// or by pointing their own name at 127.0.0.1.
/// </summary>
/// <param name="proxyHosts">Other names under which the server may be called.</param>
/// <param name="admitsOtherLocalPorts">Whether a page from another port of this machine may call.</param>
internal sealed class LoopbackGuard(IList<string> proxyHosts, bool admitsOtherLocalPorts)
{
    public static bool IsLoopback(string host)
    {
        if (host is "127.0.0.1" || host.Equals("localhost", StringComparison.OrdinalIgnoreCase))
        {
            return true;
        }

        return IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address);
    }

    public bool AdmitsHost(HttpRequest request) => IsLoopback(request.Host.Host) || IsProxy(request.Host.Host);

    public bool AdmitsOrigin(HttpRequest request)
    {
        if (request.Headers.Origin.Count == 0)
        {
            return true;
        }

        if (!Uri.TryCreate(request.Headers.Origin.ToString(), UriKind.Absolute, out var page))
        {
            return false;
        }

        var ownPort = request.Host.Port ?? request.HttpContext.Connection.LocalPort;
        return IsProxy(page.Host) || (IsLoopback(page.Host) && (admitsOtherLocalPorts || page.Port == ownPort));
    }

    private bool IsProxy(string host) => proxyHosts.Contains(host, StringComparer.OrdinalIgnoreCase);
}
