using System.Text.RegularExpressions;

namespace Claw.Runtime;

/// <summary>A schema's regular expression, with JavaScript's meaning where .NET's differs.</summary>
internal sealed class TextPattern(string source)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    public string Source => source;

    private Regex Regex => field ??= Compile(AnchorAtVeryEnd(source));

    public bool Matches(string text)
    {
        try
        {
            return Regex.IsMatch(text);
        }
        catch (RegexMatchTimeoutException)
        {
            return false;
        }
    }

    private static Regex Compile(string pattern)
    {
        try
        {
            return new(pattern, RegexOptions.ECMAScript, Patience);
        }
        catch (ArgumentException)
        {
            return new(pattern, RegexOptions.CultureInvariant, Patience);
        }
    }

    // In .NET, $ also matches before a final line feed.
    private static string AnchorAtVeryEnd(string pattern)
    {
        var result = new System.Text.StringBuilder();
        var (inClass, escaped) = (false, false);
        foreach (var character in pattern)
        {
            if (character == '$' && !inClass && !escaped)
            {
                result.Append(@"\z");
            }
            else
            {
                result.Append(character);
            }

            inClass = escaped ? inClass : character == '[' || (inClass && character != ']');
            escaped = !escaped && character == '\\';
        }

        return result.ToString();
    }
}
