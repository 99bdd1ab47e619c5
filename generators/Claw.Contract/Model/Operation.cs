namespace Claw.Contract;

/// <param name="Id">The operationId, or one made from the method and path.</param>
/// <param name="Group">What stands before the id's last dot, else the first tag; empty for none.</param>
/// <param name="Name">The rest of the id, or its x-name.</param>
internal sealed record OperationName(string Id, string Group, string Name);

internal sealed record Operation(OperationName Names, string Method, string Path, Position Position)
{
    public string Id => Names.Id;
    public required MapNode Node { get; init; }
    public string? Summary { get; init; }
    public string? Description { get; init; }
    public bool IsDeprecated { get; init; }
    public IReadOnlyList<Parameter> Parameters { get; init; } = [];
    public Body? Body { get; init; }

    /// <summary>Successes first, then by status.</summary>
    public IReadOnlyList<Response> Responses { get; init; } = [];

    /// <summary>Any one entry, with all that it demands.</summary>
    public IReadOnlyList<IReadOnlyList<SecurityDemand>> Security { get; init; } = [];
    public IReadOnlyList<ErrorCode> Errors { get; init; } = [];
    public IReadOnlyList<Transition> Transitions { get; init; } = [];
    public PagingRule? Paging { get; init; }
    public bool IsReadOnly { get; init; }
    public bool IsRetrySafe { get; init; }
    public bool IsDestructive { get; init; }
    public bool Spends { get; init; }
    public bool IsTool { get; init; } = true;
}

internal enum Location
{
    Path,
    Query,
    Header,
    Cookie,
}

/// <param name="Style">As the runtime names it: Simple, Form, DeepObject, Json and so on.</param>
internal sealed record Parameter(
    string Name,
    Location Location,
    Position Position,
    Schema Schema,
    bool IsRequired,
    string Style,
    bool Explode
)
{
    /// <summary>A name that no other parameter of its operation has.</summary>
    public string Key { get; init; } = Name;

    /// <summary>Its name under components, if it is there.</summary>
    public string? Component { get; init; }
}

internal enum ContentKind
{
    None,
    Json,
    Form,
    Multipart,
    Text,
    Binary,
    Events,
}

/// <param name="Fields">The members of a form that have a style of their own.</param>
internal sealed record Content(
    string MediaType,
    ContentKind Kind,
    Position Position,
    Schema Schema,
    IReadOnlyList<Parameter> Fields,
    IReadOnlyList<Node> Examples
);

/// <param name="Contents">At least one; the first is what the client sends.</param>
internal sealed record Body(Position Position, string? Description, bool IsRequired, IReadOnlyList<Content> Contents, string? Component)
{
    public Content Main => Contents[0];

    public IEnumerable<Member> ContextMembers => Main.Schema.Shape.Members.Where(member => member.Schema.IsContext);
}

/// <param name="Status">200, 4XX or default.</param>
internal sealed record Response(
    string Status,
    Position Position,
    string? Description,
    bool IsSuccess,
    IReadOnlyList<Content> Contents,
    string? Component
)
{
    public IReadOnlyList<Parameter> Headers { get; init; } = [];

    /// <summary>What the client asks for, apart from events.</summary>
    public Content? Main => Contents.FirstOrDefault(content => content.Kind != ContentKind.Events);

    public Content? Events => Contents.FirstOrDefault(content => content.Kind == ContentKind.Events);
}

internal sealed record PagingRule(Position Position, string Items, string? Total, string Offset, string? Limit)
{
    /// <summary>The parameter or body member that takes the cursor.</summary>
    public string? Cursor { get; init; }

    /// <summary>The member of the reply that gives the next page's cursor.</summary>
    public string? Next { get; init; }
}
