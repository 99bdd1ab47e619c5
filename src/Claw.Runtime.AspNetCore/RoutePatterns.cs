namespace Claw.Runtime.AspNetCore;

/// <summary>Turns OpenAPI path templates into ASP.NET Core route patterns, whose syntax gives more characters a meaning.</summary>
internal static class RoutePatterns
{
    // A route cannot have two parameters in a row, so the first stands for both.
    public static string Of(ApiOperation operation) =>
        string.Concat(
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
        return $"{operation.Method} {string.Join("{}", fixedParts).TrimEnd('/')}".ToUpperInvariant();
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
