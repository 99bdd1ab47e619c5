namespace Claw.Runtime;

/// <summary>A path with <c>{name}</c> holes, and the fixed query that some specs put after it.</summary>
internal sealed class PathTemplate
{
    public PathTemplate(string template)
    {
        var pieces = template.Split('#')[0].Split('?', 2);
        Path = pieces[0];
        FixedQuery = pieces.Length > 1 ? pieces[1] : "";
        Parts = Path.Split('{', '}');
        EscapedParts = [.. Parts.Select(part => string.Concat(part.EnumerateRunes().Select(Escape)))];
    }

    public string Path { get; }

    public string FixedQuery { get; }

    /// <summary>Fixed text at even indexes, parameter names at odd ones.</summary>
    public string[] Parts { get; }

    public string[] EscapedParts { get; }

    private static string Escape(System.Text.Rune rune) =>
        rune.IsAscii && "/:@!$&'()*+,;=%".Contains((char)rune.Value) ? rune.ToString() : Uri.EscapeDataString(rune.ToString());
}
