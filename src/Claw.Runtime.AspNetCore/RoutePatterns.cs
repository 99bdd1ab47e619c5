using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Claw.Runtime.AspNetCore;

/// <summary>Turns OpenAPI path templates into ASP.NET Core route patterns, whose syntax gives more characters a meaning.</summary>
internal static class RoutePatterns
{
    private const string Rest = "p.rest";

    // A route cannot have an empty segment, so it takes all that follows, and Match looks at that.
    public static string Of(ApiOperation operation) =>
        HasEmptySegment(operation) ? $"{Spelled(operation).Split("//")[0]}/{{**{Rest}}}" : Spelled(operation);

    public static bool HasEmptySegment(ApiOperation operation) => operation.Template.Path.Contains("//", StringComparison.Ordinal);

    /// <summary>The route's values when the request's path is this operation's, else null.</summary>
    public static RouteValueDictionary? Match(ApiOperation operation, HttpRequest request)
    {
        var template = operation.Template;
        var pattern = string.Concat(
            template.Parts.Select((part, index) => index % 2 == 0 ? Regex.Escape(Uri.UnescapeDataString(part)) : "([^/]+)")
        );
        var match = Regex.Match(request.Path.Value ?? "", pattern + @"\z", RegexOptions.IgnoreCase | RegexOptions.NonBacktracking);
        return match.Success
            ? new(
                match
                    .Groups.Values.Skip(1)
                    .Select((group, place) => KeyValuePair.Create(NameAt(template, (place * 2) + 1), (object?)group.Value))
            )
            : null;
    }

    // A route cannot have two parameters in a row, so the first stands for both.
    private static string Spelled(ApiOperation operation) =>
        operation.BasePath
        + string.Concat(
            operation.Template.Parts.Select(
                (part, index) =>
                    (index % 2) switch
                    {
                        0 => Uri.UnescapeDataString(part),
                        _ when operation.Template.Parts[index - 1].Length == 0 => "",
                        _ => $"{{{NameAt(operation.Template, index)}}}",
                    }
            )
        );

    /// <summary>What routing sees of an operation: two with the same one would be ambiguous.</summary>
    public static string SignatureOf(ApiOperation operation)
    {
        var fixedParts = operation.Template.Parts.Where((_, index) => index % 2 == 0);
        var path = string.Join("{}", fixedParts);
        return $"{operation.Method} {(HasEmptySegment(operation) ? path.Split("//")[0] + "//" : path.TrimEnd('/'))}".ToUpperInvariant();
    }

    public static string NameOf(ApiOperation operation, string parameter)
    {
        var parts = operation.Template.Parts;
        for (var index = 1; index < parts.Length; index += 2)
        {
            if (parts[index] == parameter)
            {
                return NameAt(operation.Template, index);
            }
        }

        return parameter;
    }

    public static string NameAt(PathTemplate template, int index)
    {
        var name = template.Parts[index];
        var isPlain = name.All(character => char.IsAsciiLetterOrDigit(character) || character is '_' or '-');
        var isFirst = !template.Parts.Take(index).Where((_, earlier) => earlier % 2 == 1).Contains(name, StringComparer.OrdinalIgnoreCase);
        return isPlain && isFirst ? name : $"p.{index}";
    }
}
