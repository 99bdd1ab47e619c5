using System.Text;
using Claw.Runtime.AspNetCore;
using Claw.Shared;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.WebUtilities;

namespace Claw.Markets.Server.Identities;

/// <summary>The parts of a request that a signature can cover (RFC 9421, section 2), as the caller sent them.</summary>
internal sealed class RequestComponents
{
    private readonly HttpRequest _request;
    private readonly string _query;

    public RequestComponents(HttpRequest request)
    {
        _request = request;
        var target = request.HttpContext.Features.Get<IHttpRequestFeature>()?.RawTarget;
        var path = target is ['/', ..] ? target.Split('?')[0] : (request.PathBase + request.Path).ToUriComponent();
        var prefix = (FirstOf("X-Forwarded-Prefix") ?? request.PathBase.ToUriComponent()).TrimEnd('/');
        Path = FirstOf(CallSignature.PathHeader) ?? (path.StartsWith(prefix + "/", StringComparison.Ordinal) ? path : prefix + path);
        _query = request.QueryString.Value ?? "";
    }

    /// <summary>The path before any proxy cut off a prefix. The caller can name any prefix, which is harmless: the tag names the market.</summary>
    public string Path { get; }

    private string Scheme => (FirstOf("X-Forwarded-Proto") ?? _request.Scheme).ToLowerInvariant();

    private string Authority
    {
        get
        {
            var host = (FirstOf("X-Forwarded-Host") ?? _request.Host.Value ?? "").ToLowerInvariant();
            var usualPort = Scheme == "https" ? ":443" : ":80";
            return host.EndsWith(usualPort, StringComparison.Ordinal) ? host[..^usualPort.Length] : host;
        }
    }

    /// <summary>The text that a signature with this input is made over.</summary>
    public string BaseOf(FieldValue input) =>
        CallSignature.BaseOf(
            input.Items!.Select(component => (component.ToString(), ValueOf(component) ?? throw Missing(component))),
            input.ToString()
        );

    private static ProblemException Missing(FieldValue component) =>
        new(MarketsErrors.Unauthorized, $"The signature covers {component}, which this request does not have.");

    private string? FirstOf(string header) => _request.Headers[header] is [{ Length: > 0 } first, ..] ? first.Split(',')[0].Trim() : null;

    private string? ValueOf(FieldValue component) =>
        (component.Text, component.Parameters?.Count ?? 0) switch
        {
            ("@method", 0) => _request.Method,
            ("@path", 0) => Path,
            ("@query", 0) => _query.Length > 0 ? _query : "?",
            ("@scheme", 0) => Scheme,
            ("@authority", 0) => Authority,
            ("@request-target", 0) => Path + _query,
            ("@target-uri", 0) => $"{Scheme}://{Authority}{Path}{_query}",
            ("@query-param", 1) => QueryValueOf(component.TextOfParameter("name") ?? ""),
            ([not '@', ..] name, _) when !name.Any(char.IsUpper) => HeaderValueOf(name, component),
            _ => null,
        };

    private string? QueryValueOf(string name) =>
        QueryHelpers.ParseQuery(_query).GetValueOrDefault(Uri.UnescapeDataString(name)) is [{ } only] ? Uri.EscapeDataString(only) : null;

    private string? HeaderValueOf(string name, FieldValue component)
    {
        var lines = _request.Headers[name].Select(line => (line ?? "").Trim(' ', '\t')).ToList();
        if (lines.Count == 0 || component.Has("req") || component.Has("tr"))
        {
            return null;
        }

        if (component.Has("bs"))
        {
            return string.Join(", ", lines.Select(line => FieldValue.Encode(Encoding.UTF8.GetBytes(line))));
        }

        var field = string.Join(", ", lines);
        if (component.TextOfParameter("key") is { } key)
        {
            return FieldReader.ReadDictionary(field)?.GetValueOrDefault(key)?.ToString();
        }

        return component.Has("sf") ? Canonical(field) : field;
    }

    private static string? Canonical(string field)
    {
        var members = FieldReader.ReadList(field)?.Select(member => member.ToString())
            ?? FieldReader
                .ReadDictionary(field)
                ?.Select(member => $"{member.Key}={member.Value}".Replace("=?1", "", StringComparison.Ordinal));
        return members is null ? null : string.Join(", ", members);
    }
}
