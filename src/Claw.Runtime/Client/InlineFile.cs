using System.Buffers.Text;
using System.Text;

namespace Claw.Runtime;

/// <summary>A file as a tool or a command gives it: base64, or a data URL that also has its media type and name.</summary>
internal static class InlineFile
{
    private const string NameMark = "name=";

    public static FileContent Read(string text)
    {
        var end = text.StartsWith("data:", StringComparison.Ordinal) ? text.IndexOf(";base64,", StringComparison.Ordinal) : -1;
        var data = end < 0 ? text : text[(end + ";base64,".Length)..];
        if (!Base64.IsValid(data))
        {
            return new(Encoding.UTF8.GetBytes(text));
        }

        var labels = end < 0 ? [] : text["data:".Length..end].Split(';');
        var name = Array.Find(labels, label => label.StartsWith(NameMark, StringComparison.Ordinal));
        return new(Convert.FromBase64String(data))
        {
            ContentType = labels.FirstOrDefault(),
            FileName = name is null ? null : Uri.UnescapeDataString(name[NameMark.Length..]),
        };
    }
}
