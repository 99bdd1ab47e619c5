using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using Claw.Contract;

namespace Claw.Cli.Contracts;

/// <summary>A document on disk or in a git revision, with the files that it refers to from the same place.</summary>
/// <param name="Revision">Null for the disk.</param>
internal sealed record SpecSource(string? Revision, string FilePath)
{
    public static SpecSource Open(string argument) =>
        argument.Split(':', 2) is [[not '-', ..] revision, [_, ..] path]
        && !Path.Exists(argument)
        && !Path.IsPathRooted(argument)
        && !path.StartsWith("//", StringComparison.Ordinal)
            ? new(revision, path)
            : new(null, argument);

    public Api? Read(Findings findings)
    {
        var own = new Findings();
        var api = ApiReader.Read(FilePath, Load, own);
        foreach (var finding in own.All)
        {
            findings.Add(finding.Rule, finding.Position with { File = NameOf(finding.Position.File) }, finding.Message);
        }

        return api;
    }

    private static bool IsRelative(string path) => path.Split('/')[0] is "." or "..";

    private static string Decode(Stream stream)
    {
        // One character past the limit is enough for the reader to refuse it.
        using var reader = new StreamReader(stream, Encoding.UTF8, detectEncodingFromByteOrderMarks: true);
        var (text, buffer) = (new StringBuilder(), new char[1 << 16]);
        while (text.Length <= Limits.FileCharacters && reader.Read(buffer) is > 0 and var count)
        {
            text.Append(buffer, 0, count);
        }

        return text.ToString();
    }

    private static string FromGit(string name)
    {
        using var git = Process.Start(
            new ProcessStartInfo("git", ["cat-file", "blob", name]) { RedirectStandardOutput = true, RedirectStandardError = true }
        )!;
        var complaint = git.StandardError.ReadToEndAsync();
        var text = Decode(git.StandardOutput.BaseStream);
        git.WaitForExit();
        return git.ExitCode == 0 || text.Length > Limits.FileCharacters
            ? text
            : throw new IOException(
                $"There is no such file, and git says \"{complaint.Result.Trim()}\". After GIT_REF: "
                    + "comes a path from the repository's root, or one that starts with ./"
            );
    }

    // To git, a path is from the repository's root unless it starts with a dot. Following a $ref drops that dot.
    private string NameOf(string path)
    {
        if (Revision is null)
        {
            return path;
        }

        return IsRelative(FilePath) && !IsRelative(path) ? $"{Revision}:./{path}" : $"{Revision}:{path}";
    }

    private string? Load(string path)
    {
        var name = NameOf(path);
        try
        {
            if (Revision is not null)
            {
                return FromGit(name);
            }

            if (name.Contains("://", StringComparison.Ordinal))
            {
                throw new IOException("Only files are read, never the network. Save the document first.");
            }

            return Decode(File.OpenRead(UserFiles.Existing(name)));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException or Win32Exception)
        {
            var cause =
                error is Win32Exception ? "There is no such file, and git, which GIT_REF:path needs, cannot be started." : error.Message;
            return path == FilePath ? throw new SpecException(Rules.Unreadable, new(path, 1, 1), cause) : null;
        }
    }
}
