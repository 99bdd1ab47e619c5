namespace Claw.Contract;

/// <summary>What the runtime is told about messages, whether by generated tables or by a command that reads a spec.</summary>
internal static class WireFacts
{
    /// <summary>The schema that a body is checked against. Bytes, and text that is not parsed, are only text.</summary>
    public static Schema SchemaOf(Content content)
    {
        var isRaw = content.Kind == ContentKind.Binary || (content.Kind == ContentKind.Text && content.Schema.Shape.Kinds != Kinds.Text);
        return isRaw ? new(new(content.Position) { Kinds = Kinds.Text }, content.Position) : content.Schema;
    }

    /// <summary>The further encodings of a body that a stub accepts.</summary>
    public static List<ContentKind> AlternativesOf(Body body) =>
        [
            .. body
                .Contents.Select(content => content.Kind)
                .Where(kind => kind != body.Main.Kind && kind is ContentKind.Json or ContentKind.Form or ContentKind.Multipart)
                .Distinct(),
        ];

    /// <summary>The members with a style of their own, in any of the body's forms.</summary>
    public static List<Parameter> FieldsOf(Body body) =>
        [.. body.Contents.SelectMany(content => content.Fields).GroupBy(field => field.Name).Select(same => same.First())];

    public static IReadOnlyDictionary<string, string> PartTypesOf(Body body) =>
        (body.Contents.FirstOrDefault(content => content.Kind == ContentKind.Multipart) ?? body.Main).PartTypes;

    public static IEnumerable<string> LifecyclesOf(Operation operation) =>
        operation.Transitions.Select(transition => transition.Lifecycle).Distinct();

    /// <summary>The reply's value and its stream of events, which are an entry each. A reply with neither has one null.</summary>
    public static IEnumerable<Content?> EntriesOf(Response response) =>
        new[] { response.Main, response.Events }.OfType<Content>().DefaultIfEmpty();

    /// <summary>A 1xx reply is no result of a method, but the runtime must not take it for an error.</summary>
    public static bool CountsAsSuccess(Response response) => response.IsSuccess || response.Status[0] == '1';

    /// <summary>The reply's other media types, apart from events: those that spell the same value, or those that do not.</summary>
    public static List<string> OtherMediaTypes(Response response, bool sameValue) =>
        [
            .. response
                .Contents.Where(content =>
                    response.IsSuccess && content.Kind != ContentKind.Events && content.MediaType != response.Main!.MediaType
                )
                .Where(content => ReplyPlanner.IsSameValue(response.Main!, content) == sameValue)
                .Select(content => content.MediaType)
                .Distinct(),
        ];
}
