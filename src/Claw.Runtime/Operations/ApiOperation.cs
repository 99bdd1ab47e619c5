using System.Text.Json;

namespace Claw.Runtime;

/// <summary>What the spec says about one operation. The generator makes these.</summary>
public sealed class ApiOperation
{
    /// <summary>The operationId, or a name made from the method and path when the spec gives none.</summary>
    public required string Id { get; init; }

    /// <summary>The HTTP method.</summary>
    public required HttpMethod Method { get; init; }

    /// <summary>The path template, such as <c>/pets/{id}</c>.</summary>
    public required string Path { get; init; }

    /// <summary>Swagger 2.0's basePath. Stubs map it, and a client adds it to an address that has no path of its own.</summary>
    public string BasePath { get; init; } = "";

    /// <summary>Its path, query, header and cookie parameters.</summary>
    public IReadOnlyList<ApiParameter> Parameters { get; init; } = [];

    /// <summary>Its request body, if it has one.</summary>
    public ApiBody? Body { get; init; }

    /// <summary>Its replies, successes first.</summary>
    public IReadOnlyList<ApiResponse> Responses { get; init; } = [];

    /// <summary>The headers that its successful replies may have.</summary>
    public IReadOnlyList<ApiParameter> ReplyHeaders { get; init; } = [];

    /// <summary>How its list is paged, if it is.</summary>
    public ApiPaging? Paging { get; init; }

    /// <summary>The ways to authenticate: any one entry, with all its schemes. Empty, or an empty entry, lets anyone call.</summary>
    public IReadOnlyList<IReadOnlyList<SecurityScheme>> Security { get; init; } = [];

    /// <summary>The error codes that it can give, besides those common to all operations.</summary>
    public IReadOnlyList<ApiError> Errors { get; init; } = [];

    /// <summary>The state changes that it makes.</summary>
    public IReadOnlyList<Transition> Transitions { get; init; } = [];

    /// <summary>Other spellings that its stub accepts.</summary>
    public InputTolerance Tolerance { get; init; }

    /// <summary>Whether it changes nothing.</summary>
    public bool IsReadOnly { get; init; }

    /// <summary>Whether sending the same request again does nothing twice.</summary>
    public bool IsRetrySafe { get; init; }

    /// <summary>Whether its effect cannot be undone.</summary>
    public bool IsDestructive { get; init; }

    /// <summary>Whether it commits the caller's money.</summary>
    public bool Spends { get; init; }

    internal PathTemplate Template => field ??= new(Path);

    internal string Accept =>
        field ??= string.Join(
            ", ",
            Responses
                .Where(response => response.IsSuccess && response.Kind is not (ContentKind.None or ContentKind.Events))
                .Select(response => response.MediaType)
                .Distinct()
        );

    /// <inheritdoc/>
    public override string ToString() => Id;

    /// <summary>Reads a JSON body that was kept as it came, in the spelling that the operation's stub gives it. It is not validated.</summary>
    /// <exception cref="JsonException">It is not JSON.</exception>
    public JsonElement ReadBody(ReadOnlySpan<byte> utf8)
    {
        var json = StrictJson.Parse(utf8, StrictJson.DeepestReadable);
        return Body is null ? json : Normalizer.Normalize(Body.Schema.Node, json, Tolerance);
    }

    /// <summary>The declared reply that covers a status: its own, else its range, else the default.</summary>
    internal ApiResponse? ResponseFor(int status)
    {
        ApiResponse? best = null;
        for (var index = 0; index < Responses.Count; index++)
        {
            var response = Responses[index];
            best = response.Kind != ContentKind.Events && response.Closeness(status) > (best?.Closeness(status) ?? 0) ? response : best;
        }

        return best;
    }
}
