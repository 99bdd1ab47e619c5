using Claw.Contract;
using Claw.Runtime;

namespace Claw.Cli.AnySpec;

/// <summary>Builds the objects that the generator's tables would, from the same plans. It decides nothing itself.</summary>
internal sealed class RuntimeOperations
{
    private readonly Api _api;
    private readonly Dictionary<string, Runtime.Lifecycle> _lifecycles;

    public RuntimeOperations(Api api)
    {
        _api = api;
        var transitions = api.Operations.SelectMany(operation => operation.Transitions).ToLookup(transition => transition.Lifecycle);
        _lifecycles = api.Lifecycles.ToDictionary(
            lifecycle => lifecycle.Name,
            lifecycle => new Runtime.Lifecycle(
                lifecycle.Name,
                lifecycle.States,
                [
                    .. transitions[lifecycle.Name]
                        .Concat(lifecycle.Timers)
                        .Select(step => new Runtime.Transition(step.Trigger, step.From, step.To, step.By)),
                ]
            )
        );
    }

    public SchemaTable Schemas { get; } = new();

    /// <summary>Credentials that the user sends with every call, whatever the spec says.</summary>
    public IReadOnlyList<Runtime.SecurityScheme> Everywhere { get; init; } = [];

    public FlatOperation Flat(ToolPlan tool) =>
        new(Operation(tool.Operation), tool.Name, () => tool.InputSchema, () => tool.OutputSchema)
        {
            Group = tool.Group,
            Command = tool.Command,
            Title = tool.Title,
            Description = tool.Description,
            Arguments =
            [
                .. tool.Arguments.Select(argument => new FlatArgument(
                    argument.Name,
                    Enum.Parse<ArgumentTarget>(argument.Target),
                    argument.Key
                )
                {
                    IsRequired = argument.IsRequired,
                    IsSecret = argument.Schema.IsSecret,
                    Example = argument.Example,
                }),
            ],

            WrapsResult = tool.WrapsResult,
            UntrustedPaths = tool.UntrustedPaths,
        };

    public ApiOperation Operation(Operation operation) =>
        new()
        {
            Id = operation.Id,
            Method = HttpMethod.Parse(operation.Method),
            Path = operation.Path,
            BasePath = _api.BasePath,
            Parameters = [.. CredentialPlanner.ArgumentsOf(_api, operation).Select(Parameter)],
            Body = operation.Body is { } body ? Body(body) : null,
            Responses = [.. operation.Responses.SelectMany(Responses)],
            ReplyHeaders = [.. ReplyPlanner.HeadersOf(operation).Select(Parameter)],
            Security = Security(operation),
            Errors = [.. operation.Errors.Select(Error)],
            Transitions = [.. WireFacts.LifecyclesOf(operation).SelectMany(name => _lifecycles[name].For(operation.Id))],
            Tolerance = _api.Tolerances.Aggregate(InputTolerance.None, (all, name) =>
                all | Enum.Parse<InputTolerance>(name, ignoreCase: true)
            ),
            IsReadOnly = operation.IsReadOnly,
            IsRetrySafe = operation.IsRetrySafe,
            IsDestructive = operation.IsDestructive,
            Spends = operation.Spends,
        };

    private static ApiError Error(ErrorCode error) => new(error.Code, error.Status, error.Description, error.Advice);

    private static Runtime.ContentKind Kind(Contract.ContentKind kind) => Enum.Parse<Runtime.ContentKind>(kind.ToString());

    private static ParameterLocation Place(Location location) => Enum.Parse<ParameterLocation>(location.ToString());

    private static Runtime.SecurityScheme Scheme(SecurityDemand demand) =>
        new(demand.Scheme.Name, Place(demand.Scheme.Location), demand.Scheme.ParameterName, demand.Scheme.Prefix) { Scope = demand.Scope };

    private static IEnumerable<ApiResponse> Responses(Response response) =>
        WireFacts
            .EntriesOf(response)
            .Select(content => new ApiResponse(response.Status, Kind(content?.Kind ?? Contract.ContentKind.None), content?.MediaType)
            {
                IsSuccess = WireFacts.CountsAsSuccess(response),
                SameValueMediaTypes = WireFacts.OtherMediaTypes(response, sameValue: true),
                OtherMediaTypes = WireFacts.OtherMediaTypes(response, sameValue: false),
            });

    private List<IReadOnlyList<Runtime.SecurityScheme>> Security(Operation operation)
    {
        List<IReadOnlyList<Runtime.SecurityScheme>> ways =
        [
            .. CredentialPlanner.WaysOf(_api, operation).Select(way => way.Select(Scheme).ToList()),
        ];
        return Everywhere.Count == 0
            ? ways
            : [.. ways.Where(way => way.Count > 0).Append([]).Select(way => way.Concat(Everywhere).ToList())];
    }

    private ApiParameter Parameter(Parameter parameter) =>
        new(parameter.Name, Place(parameter.Location), Schemas.Of(parameter.Schema))
        {
            Key = parameter.Key,
            Style = Enum.Parse<ParameterStyle>(parameter.Style),
            Explode = parameter.Explode,
            IsRequired = parameter.IsRequired,
        };

    private ApiBody Body(Body body) =>
        new(Kind(body.Main.Kind), body.Main.MediaType, Schemas.Of(WireFacts.SchemaOf(body.Main)))
        {
            IsRequired = body.IsRequired,
            Alternatives = [.. WireFacts.AlternativesOf(body).Select(Kind)],
            ContextMembers = [.. body.ContextMembers.Select(member => member.Name)],
            Fields = [.. WireFacts.FieldsOf(body).Select(Parameter)],
            PartTypes = [.. WireFacts.PartTypesOf(body).Select(part => (part.Key, part.Value))],
        };
}
