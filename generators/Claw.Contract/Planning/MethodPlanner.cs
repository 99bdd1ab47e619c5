namespace Claw.Contract;

/// <summary>Plans the C# signature of each operation.</summary>
internal sealed class MethodPlanner
{
    private static readonly Dictionary<string, string> StatusNames = new()
    {
        ["200"] = "Ok",
        ["201"] = "Created",
        ["202"] = "Accepted",
        ["206"] = "PartialContent",
        ["207"] = "MultiStatus",
        ["default"] = "Default",
    };

    private readonly Dictionary<string, Operation> operations;
    private readonly Dictionary<string, string> tableNames;
    private readonly TypePlanner types;
    private readonly Findings findings;

    public MethodPlanner(Api api, string apiName, TypePlanner types, Findings findings)
    {
        (this.types, this.findings, operations) = (types, findings, api.Operations.ToDictionary(operation => operation.Id));
        tableNames = new NameScope(ReservedNames.TableMembers(apiName), "Operation").ClaimAll(api.OperationNames.Select(names => names.Id));
    }

    /// <summary>Plans those of a group's operations that the filter picked. All take part in naming.</summary>
    public List<MethodPlan> Plan(List<OperationName> group)
    {
        var scope = new NameScope(new HashSet<string>(), "");
        var names = scope.ClaimAll(group.Select(names => names.Name));
        var nameById = group
            .GroupBy(names => names.Name)
            .SelectMany(same =>
                same.OrderBy(item => item.Id, StringComparer.Ordinal)
                    .Select((item, index) => (item.Id, Name: index == 0 ? names[item.Name] : scope.Claim(names[item.Name], item.Id)))
            )
            .ToDictionary(item => item.Id, item => item.Name);
        foreach (var clash in group.Where(item => operations.ContainsKey(item.Id) && nameById[item.Id] != Words.Pascal(item.Name)))
        {
            findings.Add(
                Rules.NameClash,
                operations[clash.Id].Position,
                $"Another operation has the usual C# name of '{clash.Id}', so it is {nameById[clash.Id]}Async. Choose one with x-name."
            );
        }

        return
        [
            .. group.Where(item => operations.ContainsKey(item.Id)).Select(item => Plan(operations[item.Id], nameById[item.Id], scope)),
        ];
    }

    private MethodPlan Plan(Operation operation, string name, NameScope methodNames)
    {
        var events = operation
            .Responses.Where(response => response.IsSuccess)
            .Select(response => response.Events)
            .FirstOrDefault(content => content is not null);
        var result = PlanResult(operation, hasEvents: events is not null);
        var method = new MethodPlan(operation, name, tableNames[operation.Id])
        {
            PathArguments = PlanPathArguments(operation),
            Body = PlanBody(operation),
            Parameters = PlanParameters(operation),
            Result = result,
            Events = events is null
                ? null
                : new(
                    result is null ? name : methodNames.Claim(name + "Stream", operation.Id),
                    events.Schema.Shape is { Kinds: Kinds.Text or Kinds.Any, Unions.Count: 0 }
                        ? TypeRef.Text
                        : types.TypeOf(events.Schema, Slot(operation, null, "Event"))
                ),
            ErrorTypes = operation
                .Responses.Where(response => response is { IsSuccess: false, Main.Kind: ContentKind.Json })
                .ToDictionary(
                    response => response.Status,
                    response =>
                        types.TypeOf(
                            response.Main!.Schema,
                            Slot(
                                operation,
                                response.Component,
                                response.Component is null ? $"Error{Words.Capitalize(response.Status)}" : "Response"
                            )
                        )
                ),
        };
        if (operation.Paging is not { } paging)
        {
            return method;
        }

        types.FillAll();
        return method with { Paging = PlanPaging(method, paging, methodNames) };
    }

    /// <summary>The place of an inline type: named after the component that holds it, else after the operation.</summary>
    private TypeSlot Slot(Operation operation, string? component, string suffix) =>
        component is null
            ? new(tableNames[operation.Id], suffix, InOperations: true, Owner: operation)
            : new(
                Words.Pascal(component),
                Words.Pascal(component).EndsWith(suffix, StringComparison.Ordinal) ? "" : suffix,
                InOperations: true
            );

    private List<ArgumentPlan> PlanPathArguments(Operation operation)
    {
        var parameters = operation.Parameters.Where(parameter => parameter.Location == Location.Path).ToList();
        var names = new NameScope(new HashSet<string>(), "").ClaimAll(parameters.Select(parameter => parameter.Name));
        var locals = new NameScope(ReservedNames.Locals, "Value");
        return
        [
            .. parameters.Select(parameter => new ArgumentPlan(
                ReservedNames.Escape(
                    locals.Claim(
                        Words.Camel(parameter.Schema.PinnedName is { } pinned ? Words.Pascal(pinned) : names[parameter.Name]),
                        parameter.Name
                    )
                ),
                parameter,
                types
                    .TypeOf(
                        parameter.Schema,
                        Slot(operation, parameter.Component, parameter.Component is null ? names[parameter.Name] : "Parameter")
                    )
                    .NotNull
            )),
        ];
    }

    private DeclaredType? PlanParameters(Operation operation)
    {
        var parameters = operation.Parameters.Where(parameter => parameter.Location != Location.Path).ToList();
        foreach (var shared in parameters.Where(parameter => parameter.Component is not null))
        {
            types.TypeOf(shared.Schema, Slot(operation, shared.Component, "Parameter"));
        }

        // A parameter cannot be null on the wire; it can only be absent.
        var shape = new Shape(operation.Position)
        {
            Kinds = Kinds.Object,
            Description = $"The parameters of {operation.Id} that are not in its path.",
            Members =
            [
                .. parameters.Select(parameter => new Member(
                    parameter.Key,
                    parameter.Position,
                    parameter.Schema with
                    {
                        IsNullable = false,
                    },
                    null
                )),
            ],
            Required = [.. parameters.Where(parameter => parameter.IsRequired).Select(parameter => parameter.Key)],
        };
        if (parameters.Count == 0)
        {
            return null;
        }

        var type = types.Declare(shape, TypeKind.Record, Slot(operation, null, "Parameters"));
        types.FillAll();
        type.Additional = null;
        return type;
    }

    private BodyPlan? PlanBody(Operation operation)
    {
        if (operation.Body is not { } body)
        {
            return null;
        }

        foreach (var other in body.Contents.Skip(1))
        {
            var stub = other.Kind is ContentKind.Json or ContentKind.Form or ContentKind.Multipart
                ? "Stubs accept this one too, with that schema"
                : "This one gets no code";
            findings.Add(
                Rules.NotGenerated,
                other.Position,
                $"The client sends {body.Main.MediaType}. {stub}; give it an operation of its own if it differs."
            );
        }

        if (Planner.IsOnlyContext(body.Main.Schema.Shape))
        {
            return null;
        }

        var type = ContentType(body.Main, Slot(operation, body.Component, "Request"));
        types.FillAll();
        var canBeEmpty =
            type is Declared { Type: { Kind: TypeKind.Record, Shape.Unions.Count: 0 } record }
            && !record.Properties.Exists(property => property.Presence == Presence.Required);
        return new(body.IsRequired ? type : type.OrNull, CanOmit: !body.IsRequired || canBeEmpty);
    }

    private TypeRef ContentType(Content content, TypeSlot slot)
    {
        if (content.Kind is ContentKind.Text or ContentKind.Binary && (content.Schema.Shape.Kinds is Kinds.Object or Kinds.Array))
        {
            findings.Add(
                Rules.NotGenerated,
                content.Position,
                $"{content.MediaType} is passed on as it is, without its schema. Offer application/json to have it typed."
            );
        }

        return content.Kind switch
        {
            ContentKind.Text => TypeRef.Text,
            ContentKind.Binary => TypeRef.File,
            _ => types.TypeOf(content.Schema, slot),
        };
    }

    private ResultPlan? PlanResult(Operation operation, bool hasEvents)
    {
        var successes = operation.Responses.Where(response => response.IsSuccess).ToList();
        foreach (
            var other in successes.SelectMany(response =>
                response.Contents.Where(content => content != response.Main && content != response.Events)
            )
        )
        {
            findings.Add(
                Rules.NotGenerated,
                other.Position,
                "The client asks for one media type, and prefers another to this. "
                    + "Give this one an operation of its own to have it generated."
            );
        }

        var cases = successes
            .Where(response => response.Main is not null)
            .Select(
                (response, index) =>
                    new ResultCase(
                        StatusNames.TryGetValue(response.Status, out var name) ? name : "Status" + response.Status,
                        response,
                        response.Main!.Kind,
                        ContentType(
                            response.Main,
                            Slot(
                                operation,
                                response.Component,
                                index == 0 || response.Component is not null ? "Response" : "Response" + Words.Capitalize(response.Status)
                            )
                        )
                    )
            )
            .ToList();
        if (cases.Count == 0)
        {
            return hasEvents ? null : new(ContentKind.None, null);
        }

        if (cases.TrueForAll(other => (other.Kind, other.Type) == (cases[0].Kind, cases[0].Type)))
        {
            return new(cases[0].Kind, successes.Exists(response => response.Contents.Count == 0) ? cases[0].Type.OrNull : cases[0].Type);
        }

        return new(ContentKind.None, null)
        {
            Cases = cases,
            RecordName = types.OperationsScope.Claim(tableNames[operation.Id] + "Result", operation.Id),
        };
    }

    private PagingPlan? PlanPaging(MethodPlan method, PagingRule rule, NameScope methodNames)
    {
        var page = (method.Result?.Type as Declared)?.Type;
        var inQuery = Find(method.Parameters, rule.Offset);
        var (items, total, offset) = (
            Find(page, rule.Items),
            Find(page, rule.Total),
            inQuery ?? Find(method.Body?.Type.Declaration, rule.Offset)
        );
        if (items?.Type.NotNull is ListOf list && IsWhole(offset) && (rule.Total is null || IsWhole(total)))
        {
            return new(
                methodNames.Claim(method.Name + "All", method.Operation.Id),
                items,
                list.Item,
                total,
                offset!,
                OffsetIsInBody: inQuery is null,
                Find(inQuery is null ? method.Body?.Type.Declaration : method.Parameters, rule.Cursor),
                Find(page, rule.Next)
            );
        }

        findings.Add(
            Rules.Invalid,
            rule.Position,
            "In x-paging, 'items' must name an array of the reply, 'total' an integer of the reply, "
                + "and 'offset' an integer parameter or body member."
        );
        return null;

        static PropertyPlan? Find(DeclaredType? type, string? name) => type?.Properties.Find(property => property.WireName == name);

        static bool IsWhole(PropertyPlan? property) => property?.Type.NotNull == TypeRef.Int32 || property?.Type.NotNull == TypeRef.Int64;
    }
}
