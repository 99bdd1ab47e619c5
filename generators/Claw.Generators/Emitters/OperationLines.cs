using Claw.Contract;

namespace Claw.Generators;

/// <summary>Writes each operation as the line that the runtime's OperationTable reads. Text compiles far faster than code.</summary>
internal sealed class OperationLines(Api api, RuntimeSchemas schemas)
{
    private readonly List<string> errorCodes = [.. api.Errors.Select(error => error.Code)];
    private readonly List<string> lifecycleNames = [.. api.Lifecycles.Select(lifecycle => lifecycle.Name)];

    /// <summary>The codecs of the error bodies in the lines written so far.</summary>
    public CodecList ErrorCodecs { get; } = new();

    public string Of(MethodPlan method)
    {
        var operation = method.Operation;
        var json = new JsonText { MendsSurrogates = true }
            .Open('{')
            .Member("id", operation.Id)
            .Member("method", operation.Method)
            .Member("path", operation.Path)
            .Member("basePath", api.BasePath.Length > 0 ? api.BasePath : null)
            .List("parameters", CredentialPlanner.ArgumentsOf(api, operation), WriteParameter);
        if (operation.Body is { } body)
        {
            WriteBody(json.Name("body"), body);
        }

        if (method.Paging is { } paging)
        {
            WritePaging(json.Name("paging"), paging);
        }

        return json.List("responses", operation.Responses, (_, response) => WriteResponses(json, response, method))
            .List("replyHeaders", ReplyPlanner.HeadersOf(operation), WriteParameter)
            .List("security", CredentialPlanner.WaysOf(api, operation), (_, way) => json.Array(way, demand => WriteScheme(json, demand)))
            .List("errors", operation.Errors, (_, error) => json.Number(errorCodes.IndexOf(error.Code)))
            .List("lifecycles", WireFacts.LifecyclesOf(operation), (_, name) => json.Number(lifecycleNames.IndexOf(name)))
            .Member("tolerance", api.Tolerances.Count > 0 ? string.Join(",", api.Tolerances) : null)
            .Flag("readOnly", operation.IsReadOnly)
            .Flag("retrySafe", operation.IsRetrySafe)
            .Flag("destructive", operation.IsDestructive)
            .Flag("spends", operation.Spends)
            .Close('}')
            .ToString();
    }

    private static void WriteScheme(JsonText json, SecurityDemand demand) =>
        json.Open('{')
            .Member("name", demand.Scheme.Name)
            .Member("in", demand.Scheme.Location.ToString())
            .Member("parameter", demand.Scheme.ParameterName)
            .Member("prefix", demand.Scheme.Prefix)
            .Member("scope", demand.Scope)
            .Close('}');

    private static void WritePaging(JsonText json, PagingPlan paging) =>
        json.Open('{')
            .List("items", paging.Items)
            .Member("offset", paging.Rule.Offset)
            .Member("page", paging.Rule.Page)
            .Member("firstPage", paging.FirstPage)
            .Member("cursor", paging.Rule.Cursor)
            .List("next", paging.Next)
            .List("nextLink", paging.NextLink)
            .Flag("linkHeader", paging.Rule.FollowsLinkHeader)
            .List("total", paging.Total)
            .List("hasMore", paging.HasMore)
            .Close('}');

    private void WriteParameter(JsonText json, Parameter parameter) =>
        json.Open('{')
            .Member("name", parameter.Name)
            .Member("key", parameter.Key == parameter.Name ? null : parameter.Key)
            .Member("in", parameter.Location.ToString())
            .Member("style", parameter.Style)
            .Flag("explode", parameter.Explode)
            .Flag("required", parameter.IsRequired)
            .Name("schema")
            .Raw(schemas.Use(parameter.Schema))
            .Close('}');

    private void WriteBody(JsonText json, Body body) =>
        json.Open('{')
            .Member("kind", body.Main.Kind.ToString())
            .Member("mediaType", body.Main.MediaType)
            .Name("schema")
            .Raw(schemas.Use(WireFacts.SchemaOf(body.Main)))
            .Flag("required", body.IsRequired)
            .List("alternatives", WireFacts.AlternativesOf(body).Select(kind => kind.ToString()))
            .List("contextMembers", body.ContextMembers.Select(member => member.Name))
            .List("fields", WireFacts.FieldsOf(body), WriteParameter)
            .List("partTypes", WireFacts.PartTypesOf(body), (_, part) => json.Texts([part.Key, part.Value]))
            .Close('}');

    private void WriteResponses(JsonText json, Response response, MethodPlan method)
    {
        foreach (var content in WireFacts.EntriesOf(response))
        {
            json.Open('{')
                .Member("status", response.Status)
                .Member("kind", content?.Kind.ToString())
                .Member("mediaType", content?.MediaType)
                .List("sameValueMediaTypes", WireFacts.OtherMediaTypes(response, sameValue: true))
                .List("otherMediaTypes", WireFacts.OtherMediaTypes(response, sameValue: false))
                .Flag("success", WireFacts.CountsAsSuccess(response))
                .Member("errorCodec", method.ErrorTypes.TryGetValue(response.Status, out var error) ? ErrorCodecs.PlaceOf(error) : null)
                .Close('}');
        }
    }
}
