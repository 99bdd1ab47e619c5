using System.ComponentModel;
using Claw.Runtime.AspNetCore;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Claw.Runtime.CompilerServices;

/// <summary>Collects a spec's stubs and maps them as endpoints. For generated code.</summary>
/// <param name="options">How the stubs treat requests.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class StubRoutes(StubOptions? options)
{
    private readonly StubOptions options = options ?? new();
    private readonly List<Stub> stubs = [];

    /// <summary>Adds an operation and the code that calls its handler.</summary>
    public void Add(ApiOperation operation, Func<ServerCall, Task> handle) => stubs.Add(new(operation, handle, options));

    /// <summary>Maps every operation that was added.</summary>
    public IEndpointConventionBuilder MapTo(IEndpointRouteBuilder endpoints)
    {
        if (options.Authorize is null && stubs.Find(stub => stub.DemandsCredentials) is { } open)
        {
            throw new InvalidOperationException(
                $"The spec demands credentials for {open.Operation.Id}, and nothing would check them. Pass StubOptions with Authorize set; "
                    + "call.GetCredential(scheme) gives what the caller sent."
            );
        }

        var group = endpoints.MapGroup("");
        foreach (var rivals in stubs.GroupBy(stub => RoutePatterns.SignatureOf(stub.Operation)))
        {
            var first = rivals.First();
            RequestDelegate run = rivals.Count() == 1 ? first.RunAsync : context => RunBestAsync(rivals, context);
            if (RoutePatterns.HasEmptySegment(first.Operation))
            {
                run = context => RunMatchingAsync(rivals, context);
            }

            group
                .MapMethods(RoutePatterns.Of(first.Operation), [first.Operation.Method.Method], run)
                .WithMetadata(first.Operation)
                .WithDisplayName(first.Operation.Id);
        }

        return group;
    }

    private static Task RunMatchingAsync(IEnumerable<Stub> rivals, HttpContext context)
    {
        foreach (var stub in rivals.OrderBy(stub => stub.Operation.Template.Parts.Length))
        {
            if (RoutePatterns.Match(stub.Operation, context.Request) is { } values)
            {
                context.Request.RouteValues = values;
                return stub.RunAsync(context);
            }
        }

        context.Response.StatusCode = StatusCodes.Status404NotFound;
        return Task.CompletedTask;
    }

    // Routing cannot tell apart paths that differ only in a fixed query, such as /a and /a?beta=true.
    private static Task RunBestAsync(IEnumerable<Stub> rivals, HttpContext context)
    {
        var query = context.Request.QueryString.Value?.TrimStart('?').Split('&') ?? [];
        var best = rivals
            .OrderByDescending(stub =>
                stub.Operation.Template.FixedQuery switch
                {
                    "" => 0,
                    var wanted when wanted.Split('&').All(query.Contains) => wanted.Length,
                    _ => -1,
                }
            )
            .First();
        var (mapped, chosen) = (rivals.First().Operation.Template, best.Operation.Template);
        var values = new RouteValueDictionary();
        for (var index = 1; index < chosen.Parts.Length; index += 2)
        {
            values[RoutePatterns.NameAt(chosen, index)] = context.Request.RouteValues[RoutePatterns.NameAt(mapped, index)];
        }

        context.Request.RouteValues = values;
        return best.RunAsync(context);
    }
}
