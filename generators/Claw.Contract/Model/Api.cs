namespace Claw.Contract;

/// <summary>An OpenAPI document with its references resolved. Nothing changes it once it has been read.</summary>
internal sealed record Api
{
    public required MapNode Root { get; init; }
    public required string Title { get; init; }
    public string? Version { get; init; }
    public string? Description { get; init; }
    public string? ServerUrl { get; init; }
    public string? Instructions { get; init; }

    /// <summary>The options of x-requests that are on.</summary>
    public IReadOnlyList<string> Tolerances { get; init; } = [];
    public IReadOnlyDictionary<string, string> TagDescriptions { get; init; } = new Dictionary<string, string>();
    public IReadOnlyList<Operation> Operations { get; init; } = [];

    /// <summary>The schemas under components, by name. Empty when a filter picks the operations.</summary>
    public IReadOnlyDictionary<string, Schema> Components { get; init; } = new Dictionary<string, Schema>();

    /// <summary>The names of all components and of all operations, picked or not, so that a filter renames nothing.</summary>
    public IReadOnlyList<string> ComponentNames { get; init; } = [];
    public IReadOnlyList<OperationName> OperationNames { get; init; } = [];
    public IReadOnlyList<SecurityScheme> SecuritySchemes { get; init; } = [];
    public IReadOnlyList<ErrorCode> Errors { get; init; } = [];
    public IReadOnlyList<Lifecycle> Lifecycles { get; init; } = [];
}

/// <param name="Prefix">Basic, Bearer or another HTTP scheme; null for an API key.</param>
internal sealed record SecurityScheme(
    string Name,
    Position Position,
    string? Description,
    Location Location,
    string ParameterName,
    string? Prefix
);

internal sealed record SecurityDemand(SecurityScheme Scheme, IReadOnlyList<string> Scopes);

internal sealed record ErrorCode(string Code, Position Position, int Status, string Description, string? Advice, bool IsCommon);

internal sealed record Lifecycle(
    string Name,
    Position Position,
    string? Description,
    IReadOnlyList<string> States,
    IReadOnlyList<string> Roles
)
{
    public IReadOnlyList<Transition> Timers { get; init; } = [];
}

/// <param name="Trigger">An operation's id or a timer's name.</param>
internal sealed record Transition(
    string Lifecycle,
    string Trigger,
    Position Position,
    IReadOnlyList<string> From,
    string? To,
    IReadOnlyList<string> By,
    string? Description
);
