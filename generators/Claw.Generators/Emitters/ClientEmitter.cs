using Claw.Contract;
using Claw.Runtime;
using static Claw.Generators.Literals;

namespace Claw.Generators;

/// <summary>Emits the typed client, its exception and its credentials.</summary>
internal static class ClientEmitter
{
    public const string EventsLead = "Yields server-sent events. ";

    private static readonly string[] Usings = ["System.Net.ServerSentEvents", "System.Threading", "System.Threading.Tasks"];

    public static void Emit(SourceFiles files)
    {
        var plan = files.Plan;
        var client = plan.Name + "Client";
        var groups = plan.Groups.Where(group => group.Name.Length > 0).ToList();
        var code = files
            .Start(client, false, Usings)
            .Docs($"A client of {plan.Api.Title}. It is safe to share between threads.\n\n{Prose.FirstParagraph(plan.Api.Description)}")
            .Open($"public sealed partial class {client}");
        code.Docs("Makes a client with these options.")
            .Line($"public {client}(ApiClientOptions options) =>")
            .Line($"    Connection = new(options, {Text(plan.Api.ServerUrl)}, static failure => new {plan.Name}Exception(failure));");
        code.Docs("What sends this client's requests.").Line("public ApiConnection Connection { get; }");
        foreach (var group in groups)
        {
            code.Docs(group.Description ?? $"The operations of {group.Name}.")
                .Line($"public Operations.{group.ClientName} {group.Name} => field ??= new(Connection);");
        }

        WriteMethods(code, plan, plan.Groups.Where(group => group.Name.Length == 0).SelectMany(group => group.Methods)).Close();
        foreach (var group in groups)
        {
            code = files
                .Start(group.ClientName, true, Usings)
                .Docs(group.Description ?? $"The operations of {group.Name}.")
                .Open($"public sealed partial class {group.ClientName}")
                .Line($"internal {group.ClientName}(ApiConnection connection) => Connection = connection;")
                .Gap()
                .Line("private ApiConnection Connection { get; }");
            WriteMethods(code, plan, group.Methods).Close();
        }

        WriteException(files);
        WriteCredentials(files);
    }

    /// <summary>The documentation that an operation's methods share.</summary>
    public static CodeWriter WriteDocs(CodeWriter code, MethodPlan method, string? lead = null)
    {
        var operation = method.Operation;
        code.Docs($"{lead}{operation.Description ?? operation.Summary}\n\n{operation.Method} {operation.Path}");
        foreach (
            var argument in method.PathArguments.Where(argument => Prose.FirstParagraph(argument.Parameter.Schema.Description) is not null)
        )
        {
            code.Element(
                "param",
                Prose.FirstParagraph(argument.Parameter.Schema.Description)!,
                $" name=\"{argument.Name.TrimStart('@')}\""
            );
        }

        return code;
    }

    private static CodeWriter WriteMethods(CodeWriter code, CodePlan plan, IEnumerable<MethodPlan> methods)
    {
        foreach (var method in methods)
        {
            if (method.Result is { } result)
            {
                WriteRequest(Start(method, Signatures.Client(plan, method)), plan, method);
                WriteCompletion(code, plan, result);
            }

            if (method.Events is { } events)
            {
                WriteRequest(Start(method, Signatures.ClientEvents(method), EventsLead), plan, method)
                    .Line($"        .ReadEventsAsync({events.Type.Codec}, cancellationToken);");
            }

            if (method.Paging is { } paging)
            {
                WritePaging(Start(method, Signatures.ClientPaging(method), "Yields every item, page by page. "), method, paging);
            }
        }

        return code;

        CodeWriter Start(MethodPlan method, string signature, string? lead = null)
        {
            WriteDocs(code, method, lead);
            if (method.Operation.Errors.Count > 0)
            {
                code.Element(
                    "exception",
                    string.Join(", ", method.Operation.Errors.Select(error => error.Code)),
                    $" cref=\"{plan.Name}Exception\""
                );
            }

            return code.LineIf(method.Operation.IsDeprecated, CodeWriter.Obsolete).Line($"public {signature} =>");
        }
    }

    private static CodeWriter WriteRequest(CodeWriter code, CodePlan plan, MethodPlan method) =>
        code.Line($"    Connection.Request({plan.Name}Operations.{method.TableName})")
            .Lines(
                method.PathArguments.Select(argument =>
                    $"        .With({Text(argument.Parameter.Key)}, {argument.Type.Codec}, {argument.Name})"
                )
            )
            .LineIf(method.Parameters is not null, "        .WithParameters(parameters)")
            .LineIf(
                method.Body is not null,
                $"        .WithBody({method.Body?.Type.Codec}, "
                    + $"body{(method.Body is { CanOmit: true, Type: not NullableOf } ? " ?? new()" : "")})"
            );

    private static void WriteCompletion(CodeWriter code, CodePlan plan, ResultPlan result)
    {
        if (result.RecordName is null)
        {
            code.Line($"        .{Completion(result)};");
            return;
        }

        code.Line($"        .ReadAsync(static reply => new {Signatures.ResultType(plan, result)}");
        code.Line("        {");
        code.Line("            Status = reply.Status,");
        foreach (var item in result.Cases)
        {
            code.Line(
                $"            {item.Name} = reply.Declared == {Text(item.Response.Status)} ? {Reading(item.Kind, item.Type)} : null,"
            );
        }

        code.Line("        }, cancellationToken);");
    }

    private static string Completion(ResultPlan result) =>
        result.Kind switch
        {
            ContentKind.None => "SendAsync(cancellationToken)",
            ContentKind.Binary => "DownloadAsync(cancellationToken)",
            ContentKind.Text when result.Type is NullableOf =>
                "ReadAsync(static reply => reply.Body.IsEmpty ? null : reply.ReadText(), cancellationToken)",
            ContentKind.Text => "ReadAsync(static reply => reply.ReadText(), cancellationToken)",
            _ => $"ReadAsync({result.Type!.Codec}, cancellationToken)",
        };

    private static string Reading(ContentKind kind, TypeRef type) =>
        kind switch
        {
            ContentKind.Text => "reply.ReadText()",
            ContentKind.Binary => "reply.ReadFile()",
            _ => $"reply.Read({(type == TypeRef.Any ? type : type.OrNull).Codec})",
        };

    private static void WritePaging(CodeWriter code, MethodPlan method, PagingPlan paging)
    {
        var (holder, type, canOmit) = paging.OffsetIsInBody
            ? ("body", method.Body!.Type.Declaration!, method.Body.CanOmit)
            : ("parameters", method.Parameters!, !method.NeedsParameters);
        var orDefault = type.Properties.Exists(property => property.Presence == Presence.Required) ? holder + "!" : $"({holder} ?? new())";
        var start = canOmit ? orDefault : holder;
        var setCursor = paging.Cursor is null ? "" : $", {paging.Cursor.Name} = next.Cursor";
        var moved = $"{start} with {{ {paging.Offset.Name} = checked(({paging.Offset.Type.NotNull.Spelled})next.Offset){setCursor} }}";
        var (body, parameters) = paging.OffsetIsInBody ? (moved, "parameters") : ("body", moved);
        string?[] rest = [method.Body is null ? null : body, method.Parameters is null ? null : parameters, "token"];
        var arguments = string.Join(", ", method.PathArguments.Select(argument => argument.Name).Concat(rest.OfType<string>()));
        var orZero = canOmit || paging.Offset.PropertyType is NullableOf ? " ?? 0" : "";
        var given = holder + (canOmit ? "?." : ".");
        code.Line($"    Paging.WalkAsync<{method.Result!.Type!.Spelled}, {paging.ItemType.Spelled}>(")
            .Line($"        new({given}{paging.Offset.Name}{orZero}, {(paging.Cursor is null ? "null" : given + paging.Cursor.Name)}),")
            .Line($"        (next, token) => {method.Name}Async({arguments}),")
            .Line(
                $"        static page => (page.{paging.Items.Name}, "
                    + $"{(paging.Total is null ? "null" : "page." + paging.Total.Name)}, "
                    + $"{(paging.Next is null ? "null" : "page." + paging.Next.Name)}),"
            )
            .Line("        cancellationToken);");
    }

    private static void WriteException(SourceFiles files)
    {
        var (name, api) = (files.Plan.Name, files.Plan.Api);
        var declared = api.Errors.Select(error => (error.Code, error.Description));
        var ofRuntime = RuntimeError.All.Select(error => (error.Code, error.Description));
        var errors = declared.Concat(ofRuntime).GroupBy(error => error.Code).Select(same => same.First()).ToList();
        var names = new NameScope(ReservedNames.EnumMembers, "Value", name + "ErrorCode").ClaimAll(errors.Select(error => error.Code));
        var code = files
            .Start(name + "Exception")
            .Docs($"A call to {api.Title} failed.")
            .Open(
                $"public sealed partial class {name}Exception({files.Runtime("ApiFailure")} failure) : "
                    + $"{files.Runtime("ApiException")}(failure)"
            )
            .Docs("What went wrong. A reply without a code gives HTTP_ and its status.")
            .Line($"public {name}ErrorCode Code => new(Failure.Code);")
            .Close()
            .Docs($"The code of a {name}Exception.")
            .Open($"public readonly partial record struct {name}ErrorCode(string Value)");
        ModelEmitter.WriteEnumValues(
            code,
            name + "ErrorCode",
            [.. errors.Select(error => new EnumValuePlan(names[error.Code], error.Code, error.Description))]
        );
        code.Close();
    }

    private static void WriteCredentials(SourceFiles files)
    {
        var (name, schemes) = (files.Plan.Name, files.Plan.Api.SecuritySchemes);
        if (schemes.Count == 0)
        {
            return;
        }

        var names = new NameScope(ReservedNames.TableMembers(name), "Scheme").ClaimAll(schemes.Select(scheme => scheme.Name));
        var code = files
            .Start(name + "Credentials")
            .Docs("Makes the entries of ApiClientOptions.Credentials.")
            .Open($"public static class {name}Credentials");
        foreach (var scheme in schemes)
        {
            string[] arguments = scheme.Prefix switch
            {
                "Basic" => ["user", "password"],
                null => ["key"],
                _ => ["token"],
            };
            code.Docs(scheme.Description ?? $"Sent as {scheme.ParameterName}.")
                .Line(
                    $"public static {files.Runtime("ApiCredential")} {names[scheme.Name]}(string "
                        + $"{string.Join(", string ", arguments)}) => new({Text(scheme.Name)}, {string.Join(", ", arguments)});"
                );
        }

        code.Close();
    }
}
