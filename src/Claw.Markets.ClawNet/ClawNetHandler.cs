using System.Globalization;
using System.Net;
using System.Text.Json.Nodes;

namespace Claw.Markets.ClawNet;

/// <summary>
/// Stands between the markets client and a ClawNet node, and translates requests, replies, paging and errors.
/// It sends each write at most once, whatever the client's retry policy.
/// </summary>
public sealed class ClawNetHandler : DelegatingHandler
{
    private readonly ClawNetOptions _options;

    /// <summary>A handler for <c>AddHttpMessageHandler</c>, or with an inner handler, for an HttpClient of your own.</summary>
    public ClawNetHandler(ClawNetOptions? options = null, HttpMessageHandler? innerHandler = null)
    {
        _options = options ?? new();
        if (innerHandler is not null)
        {
            InnerHandler = innerHandler;
        }
    }

    /// <inheritdoc/>
    protected override async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        try
        {
            var route = Route.Match(request) ?? throw new Refusal(Refusal.NotSupported, "This route is not supported by this node.");
            var translate = Translations.For(route.Operation)
                ?? throw new Refusal(
                    Refusal.NotSupported,
                    $"{route.Operation.Id} is not supported by this node: {Translations.WhyNot(route.Operation)}"
                );
            var node = new Node(base.SendAsync, request.Headers, route, cancellationToken);
            var reply = await translate(
                    node,
                    request.Content is null ? [] : await request.Content.ReadAsByteArrayAsync(cancellationToken).ConfigureAwait(false),
                    _options
                )
                .ConfigureAwait(false);
            return Reply(int.Parse(route.Operation.Responses[0].Status, CultureInfo.InvariantCulture), reply, "application/json");
        }
        catch (Refusal refusal)
        {
            var response = Reply(refusal.Error.Status, refusal.ToProblem(), "application/problem+json");
            response.Headers.RetryAfter = refusal.RetryAfter;
            return response;
        }
    }

    /// <inheritdoc/>
    protected override HttpResponseMessage Send(HttpRequestMessage request, CancellationToken cancellationToken) =>
        throw new NotSupportedException("The ClawNet adapter translates only asynchronous calls.");

    private static HttpResponseMessage Reply(int status, JsonNode body, string mediaType) =>
        new((HttpStatusCode)status) { Content = new StringContent(body.ToJsonString(), null, mediaType) };
}
