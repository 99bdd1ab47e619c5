using System.Net;
using Claw.Runtime.AspNetCore;
using Microsoft.AspNetCore.Http;

namespace Claw.Markets.Server.Hosting;

/// <summary>Keeps a server on loopback from web pages, which can reach it through the user's browser or by pointing their own name at 127.0.0.1.</summary>
internal static class Loopback
{
    /// <summary>Whether listening on a URL lets only this machine in.</summary>
    public static bool Confines(string url)
    {
        try
        {
            var address = BindingAddress.Parse(url);

            // Kestrel listens everywhere when it cannot read the host, as when the port is mistyped.
            if (address is { Scheme: "http" or "https", PathBase: "", Port: >= 0 and <= ushort.MaxValue } && (address.Host.StartsWith('[') || !address.Host.Contains(':')))
            {
                return Names(address.Host);
            }
        }
        catch (FormatException)
        {
            // Refused below, like any other URL that cannot be listened on.
        }

        throw new MarketSetupException($"Cannot listen on '{url}'. Write a URL such as http://127.0.0.1:9528, without a path.");
    }

    public static RequestDelegate Guard(RequestDelegate next, IList<string> proxyHosts) => context =>
    {
        var host = context.Request.Host;
        var origin = context.Request.Headers.Origin;
        return !Names(host.Host) && !IsProxy(host.Host, proxyHosts)
            ? Refuse(context, "This server answers only to localhost and loopback addresses. Behind a proxy, its operator must name the proxy's host.")
            : origin.Count > 0 && !IsOwn(origin.ToString(), context, proxyHosts)
                ? Refuse(context, "This server does not answer web pages from other origins.")
                : next(context);
    };

    private static bool Names(string host) =>
        host is "127.0.0.1" || host.Equals("localhost", StringComparison.OrdinalIgnoreCase) || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));

    private static bool IsProxy(string host, IList<string> proxyHosts) => proxyHosts.Contains(host, StringComparer.OrdinalIgnoreCase);

    private static bool IsOwn(string origin, HttpContext context, IList<string> proxyHosts) =>
        Uri.TryCreate(origin, UriKind.Absolute, out var page)
        && (IsProxy(page.Host, proxyHosts) || (Names(page.Host) && page.Port == (context.Request.Host.Port ?? context.Connection.LocalPort)));

    private static Task Refuse(HttpContext context, string reason) => new ProblemException(MarketsErrors.Forbidden, reason).WriteAsync(context);
}
