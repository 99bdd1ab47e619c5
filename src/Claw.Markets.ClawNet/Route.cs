using System.Collections.Specialized;
using System.Web;
using Claw.Runtime;

namespace Claw.Markets.ClawNet;

/// <summary>The operation that a request is for, found by the spec's own paths.</summary>
/// <param name="Operation">The operation.</param>
/// <param name="Root">The address before the operation's path.</param>
/// <param name="Ids">The values of its path parameters, in order.</param>
/// <param name="Query">Its query parameters.</param>
internal sealed record Route(ApiOperation Operation, string Root, IReadOnlyList<string> Ids, NameValueCollection Query)
{
    // Fixed segments win over parameters, as on a server.
    private static readonly (ApiOperation Operation, string[] Segments)[] Templates =
    [
        .. MarketsOperations
            .All.OrderBy(operation => operation.Path.Count('{'))
            .Select(operation => (operation, operation.Path.Split('/')[1..])),
    ];

    public static Route? Match(HttpRequestMessage request)
    {
        var uri = request.RequestUri!;
        var segments = uri.AbsolutePath.Split('/');
        foreach (
            var (operation, template) in Templates.Where(entry =>
                entry.Operation.Method == request.Method && entry.Segments.Length < segments.Length
            )
        )
        {
            var pairs = template
                .Zip(segments[^template.Length..], (expected, actual) =>
                    (IsId: expected.StartsWith('{'), Expected: expected, Actual: actual)
                )
                .ToList();
            if (pairs.All(pair => pair.IsId || pair.Expected == pair.Actual))
            {
                var root = $"{uri.Scheme}://{uri.Authority}{string.Join('/', segments[..^template.Length])}";
                return new(
                    operation,
                    root,
                    [.. pairs.Where(pair => pair.IsId).Select(pair => Uri.UnescapeDataString(pair.Actual))],
                    HttpUtility.ParseQueryString(uri.Query)
                );
            }
        }

        return null;
    }

    /// <summary>The address of an operation on the same server.</summary>
    public string AddressOf(ApiOperation operation, IReadOnlyList<string> ids) =>
        Root
        + string.Concat(
            operation.Path.Split('{', '}').Select((part, index) => index % 2 == 0 ? part : Uri.EscapeDataString(ids[index / 2]))
        );
}
