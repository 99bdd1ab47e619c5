namespace Claw.Contract;

/// <summary>The C# signatures of an operation's methods, as the emitters print them.</summary>
internal static class Signatures
{
    /// <summary>What the call gives, or null for nothing.</summary>
    public static string? ResultType(CodePlan plan, ResultPlan result) =>
        result.RecordName is { } record ? $"global::{plan.Namespace}.Operations.{record}" : result.Type?.Spelled;

    public static string Client(CodePlan plan, MethodPlan method)
    {
        // A download with no content is an empty stream.
        var result = method.Result!.Kind == ContentKind.Binary ? TypeRef.File.Spelled : ResultType(plan, method.Result);
        return $"{(result is null ? "Task" : $"Task<{result}>")} {method.Name}Async({ClientArguments(method)})";
    }

    public static string ClientEvents(MethodPlan method) =>
        $"IAsyncEnumerable<SseItem<{method.Events!.Type.Spelled}>> {method.Events.MethodName}Async({ClientArguments(method)})";

    public static string ClientPaging(MethodPlan method) =>
        $"IAsyncEnumerable<{method.Paging!.ItemType.Spelled}> {method.Paging.MethodName}Async({ClientArguments(method)})";

    public static string Handler(CodePlan plan, MethodPlan method) =>
        $"{(ResultType(plan, method.Result!) is { } result ? $"ValueTask<{result}>" : "ValueTask")} "
        + $"{method.Name}Async({HandlerArguments(method)})";

    public static string HandlerEvents(MethodPlan method) =>
        $"IAsyncEnumerable<SseItem<{method.Events!.Type.Spelled}>> {method.Events.MethodName}Async({HandlerArguments(method)})";

    private static string ClientArguments(MethodPlan method)
    {
        var body = method.Body switch
        {
            null => null,
            { CanOmit: false, Type: var type } => $"{type.Spelled} body",
            { Type: var type } when method.NeedsParameters => $"{type.OrNull.Spelled} body",
            { Type: var type } => $"{type.OrNull.Spelled} body = null",
        };
        var parameters = method.Parameters switch
        {
            null => null,
            var type when method.NeedsParameters => $"{type.Reference} parameters",
            var type => $"{type.Reference}? parameters = null",
        };
        return Join(method, body, parameters, "CancellationToken cancellationToken = default");
    }

    private static string HandlerArguments(MethodPlan method) =>
        Join(
            method,
            method.Body is null ? null : $"{method.Body.Type.Spelled} body",
            method.Parameters is null ? null : $"{method.Parameters.Reference} parameters",
            "ServerCall call"
        );

    private static string Join(MethodPlan method, params string?[] rest) =>
        string.Join(
            ", ",
            method.PathArguments.Select(argument => $"{argument.Type.Spelled} {argument.Name}").Concat(rest.OfType<string>())
        );
}
