using Claw.Contract;
using static Claw.Generators.Literals;

namespace Claw.Generators;

/// <summary>Emits what the spec says as data, for every surface to share: operations, errors, lifecycles and schemas.</summary>
internal sealed class TableEmitter
{
    private static readonly HashSet<string> UsualMethods = Fields.Names("GET PUT POST DELETE OPTIONS HEAD PATCH TRACE QUERY");

    private readonly SourceFiles files;
    private readonly RuntimeSchemas schemas;
    private readonly Api api;
    private readonly string name;
    private readonly Dictionary<string, string> errorNames;
    private readonly Dictionary<string, string> lifecycleNames;
    private readonly NameScope lifecycleScope;

    private TableEmitter(SourceFiles files, RuntimeSchemas schemas)
    {
        (this.files, this.schemas, api, name) = (files, schemas, files.Plan.Api, files.Plan.Name);
        errorNames = new NameScope(ReservedNames.TableMembers(name), "Error").ClaimAll(api.Errors.Select(error => error.Code));
        lifecycleScope = new(ReservedNames.TableMembers(name), "Lifecycle");
        lifecycleNames = lifecycleScope.ClaimAll(api.Lifecycles.Select(lifecycle => lifecycle.Name));
    }

    public static void Emit(SourceFiles files, RuntimeSchemas schemas)
    {
        var emitter = new TableEmitter(files, schemas);
        emitter.WriteOperations();
        emitter.WriteErrors();
        emitter.WriteLifecycles();
        emitter.WriteSchemas();
    }

    private void WriteOperations()
    {
        var type = files.Runtime("ApiOperation");
        var code = files
            .Start(name + "Operations", false, "System.Net.Http")
            .Docs($"What the spec says about each operation of {api.Title}.")
            .Open($"public static class {name}Operations");
        foreach (var method in files.Plan.Methods)
        {
            var operation = method.Operation;
            code.Docs($"{operation.Method} {operation.Path}")
                .Open($"public static {type} {method.TableName} => field ??= new()")
                .Line($"Id = {Text(operation.Id)},")
                .Line($"Method = {Method(operation.Method)},")
                .Line($"Path = {Text(operation.Path)},")
                .LineIf(api.BasePath.Length > 0, $"BasePath = {Text(api.BasePath)},");
            WriteList(code, "Parameters", [.. CredentialPlanner.ArgumentsOf(api, operation).Select(Parameter)]);
            code.LineIf(operation.Body is not null, operation.Body is null ? "" : $"Body = {Body(operation.Body)},");
            WriteList(code, "Responses", [.. operation.Responses.SelectMany(response => Responses(response, method))]);
            WriteList(code, "ReplyHeaders", [.. ReplyPlanner.HeadersOf(operation).Select(Parameter)]);
            code.LineIf(method.Paging is not null, method.Paging is null ? "" : $"Paging = {Paging(method.Paging)},");
            WriteList(code, "Security", [.. CredentialPlanner.WaysOf(api, operation).Select(way => List(way.Select(Scheme)))]);
            WriteList(code, "Errors", [.. operation.Errors.Select(error => $"{name}Errors.{errorNames[error.Code]}")]);
            WriteList(
                code,
                "Transitions",
                [
                    .. operation
                        .Transitions.Select(transition => transition.Lifecycle)
                        .Distinct()
                        .Select(lifecycle => $".. {name}Lifecycles.{lifecycleNames[lifecycle]}.For({Text(operation.Id)})"),
                ]
            );
            var tolerances = api.Tolerances.Select(flag => $"{files.Runtime("InputTolerance")}.{Words.Capitalize(flag)}");
            code.LineIf(api.Tolerances.Count > 0, $"Tolerance = {string.Join(" | ", tolerances)},")
                .LineIf(operation.IsReadOnly, "IsReadOnly = true,")
                .LineIf(operation.IsRetrySafe, "IsRetrySafe = true,")
                .LineIf(operation.IsDestructive, "IsDestructive = true,")
                .LineIf(operation.Spends, "Spends = true,")
                .Close("};");
        }

        code.Docs("Every operation.")
            .Open($"public static IReadOnlyList<{type}> All => field ??=", "[")
            .Lines(files.Plan.Methods.Select(method => method.TableName + ","))
            .Close("];")
            .Close();
    }

    private static void WriteList(CodeWriter code, string property, List<string> items)
    {
        if (items.Count == 1)
        {
            code.Line($"{property} = [{items[0]}],");
        }
        else if (items.Count > 1)
        {
            code.Open($"{property} =", "[").Lines(items.Select(item => item + ",")).Close("],");
        }
    }

    private string Schema(Schema schema) => $"{name}Schemas.Set.Inline({Json(schemas.Use(schema))})";

    private string Place(Location location) => $"{files.Runtime("ParameterLocation")}.{location}";

    private string Kind(ContentKind kind) => $"{files.Runtime("ContentKind")}.{kind}";

    private string Scheme(SecurityDemand demand)
    {
        var scheme = demand.Scheme;
        return $"new({Text(scheme.Name)}, {Place(scheme.Location)}, "
            + $"{Text(scheme.ParameterName)}{(scheme.Prefix is null ? "" : ", " + Text(scheme.Prefix))})"
            + Initializer(Set("Scope", demand.Scope));
    }

    private static string Method(string method) =>
        UsualMethods.Contains(method) ? "HttpMethod." + Words.Pascal(method) : $"new({Text(method)})";

    private static string? Set(string property, string? value) => value is null ? null : $"{property} = {Text(value)}";

    private static string? Set(string property, IReadOnlyList<string> values) => values.Count == 0 ? null : $"{property} = {Texts(values)}";

    private static string Paging(PagingPlan paging) =>
        "new()"
        + Initializer(
            Set("Items", paging.Items),
            Set("Offset", paging.Rule.Offset),
            Set("Page", paging.Rule.Page),
            paging.FirstPage == 1 ? null : $"FirstPage = {paging.FirstPage}",
            Set("Cursor", paging.Rule.Cursor),
            Set("Next", paging.Next),
            Set("NextLink", paging.NextLink),
            paging.Rule.FollowsLinkHeader ? "FollowsLinkHeader = true" : null,
            Set("Total", paging.Total),
            Set("HasMore", paging.HasMore)
        );

    private string Parameter(Parameter parameter) =>
        $"new({Text(parameter.Name)}, {Place(parameter.Location)}, {Schema(parameter.Schema)})"
        + Initializer(
            parameter.Key == parameter.Name ? null : $"Key = {Text(parameter.Key)}",
            parameter.Style == (parameter.Location is Location.Query or Location.Cookie ? "Form" : "Simple")
                ? null
                : $"Style = {files.Runtime("ParameterStyle")}.{parameter.Style}",
            parameter.Explode ? "Explode = true" : null,
            parameter is { IsRequired: true, Location: not Location.Path } ? "IsRequired = true" : null
        );

    private string Body(Body body)
    {
        var main = body.Main;
        var (alternatives, fields, parts) = (WireFacts.AlternativesOf(body), WireFacts.FieldsOf(body), WireFacts.PartTypesOf(body));
        return $"new({Kind(main.Kind)}, {Text(main.MediaType)}, {Schema(WireFacts.SchemaOf(main))})"
            + Initializer(
                body.IsRequired ? "IsRequired = true" : null,
                alternatives.Count == 0 ? null : $"Alternatives = {List(alternatives.Select(Kind))}",
                body.ContextMembers.Any() ? $"ContextMembers = {Texts(body.ContextMembers.Select(member => member.Name))}" : null,
                fields.Count == 0 ? null : $"Fields = {List(fields.Select(Parameter))}",
                parts.Count == 0 ? null : $"PartTypes = {List(parts.Select(part => $"({Text(part.Key)}, {Text(part.Value)})"))}"
            );
    }

    private IEnumerable<string> Responses(Response response, MethodPlan method)
    {
        var extras = Initializer(
            Set("SameValueMediaTypes", WireFacts.OtherMediaTypes(response, sameValue: true)),
            Set("OtherMediaTypes", WireFacts.OtherMediaTypes(response, sameValue: false)),
            response is { IsSuccess: true, Status: "default" } ? "IsSuccess = true" : null,
            method.ErrorTypes.TryGetValue(response.Status, out var error) ? $"ErrorCodec = {error.Codec}" : null
        );
        return new[] { response.Main, response.Events }
            .OfType<Content>()
            .Select(content => $", {Kind(content.Kind)}, {Text(content.MediaType)}")
            .DefaultIfEmpty("")
            .Select(content => $"new({Text(response.Status)}{content}){extras}");
    }

    private void WriteErrors()
    {
        if (api.Errors.Count == 0)
        {
            return;
        }

        var type = files.Runtime("ApiError");
        var code = files.Start(name + "Errors").Docs($"The errors of {api.Title}.").Open($"public static class {name}Errors");
        foreach (var error in api.Errors)
        {
            code.Docs(error.Description)
                .Line(
                    $"public static {type} {errorNames[error.Code]} {{ get; "
                        + $"}} = new({Text(error.Code)}, {error.Status}, {Text(error.Description)}, {Text(error.Advice)});"
                );
        }

        code.Docs("Every error.")
            .Open($"public static IReadOnlyList<{type}> All {{ get; }} =", "[")
            .Lines(api.Errors.Select(error => errorNames[error.Code] + ","))
            .Close("];")
            .Close();
    }

    private void WriteLifecycles()
    {
        if (api.Lifecycles.Count == 0)
        {
            return;
        }

        var type = files.Runtime("Lifecycle");
        var code = files
            .Start(name + "Lifecycles")
            .Docs($"The states of the resources of {api.Title}, and what moves them.")
            .Open($"public static class {name}Lifecycles");
        foreach (var lifecycle in api.Lifecycles)
        {
            var property = lifecycleNames[lifecycle.Name];
            var transitions = api
                .Operations.SelectMany(operation => operation.Transitions)
                .Where(transition => transition.Lifecycle == lifecycle.Name)
                .Concat(lifecycle.Timers)
                .ToList();
            code.Docs(lifecycle.Description)
                .Open($"public static {type} {property} {{ get; }} = new({Text(lifecycle.Name)}, {Texts(lifecycle.States)},", "[")
                .Lines(
                    transitions.Select(transition =>
                        $"new({Text(transition.Trigger)}, {Texts(transition.From)}, {Text(transition.To)}, {Texts(transition.By)}),"
                    )
                )
                .Close("]);");
            foreach (var timer in lifecycle.Timers)
            {
                code.Docs(timer.Description)
                    .Line(
                        $"public static {files.Runtime("Transition")} "
                            + $"{lifecycleScope.Claim(property + Words.Pascal(timer.Trigger), timer.Trigger)} => "
                            + $"{property}.Transitions[{transitions.IndexOf(timer)}];"
                    );
            }
        }

        code.Docs("Every lifecycle.")
            .Line(
                $"public static IReadOnlyList<{type}> All {{ get; "
                    + $"}} = {List(api.Lifecycles.Select(lifecycle => lifecycleNames[lifecycle.Name]))};"
            )
            .Close();
    }

    private void WriteSchemas()
    {
        var lines = schemas.Named().Select(schema => $"[{schema.Key}] {schema.Json}").ToList();
        var fence = Fence(string.Concat(lines));
        files
            .Start(name + "Schemas")
            .Docs("The constraints that stubs, tools and Validate check.")
            .Open($"internal static class {name}Schemas")
            .Line($"public static readonly SchemaSet Set = new(static () => {fence}")
            .Gap()
            .Lines(lines)
            .Gap()
            .Line($"{fence}u8);")
            .Close();
    }
}
