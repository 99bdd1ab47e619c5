using System.Text.RegularExpressions;

namespace Claw.Cli.Tests.Project;

/// <summary>Holds the server's folders to the rows that docs/architecture.md draws.</summary>
public partial class ServerFolderTests
{
    private const string Namespace = "Claw.Markets.Server";

    private static readonly string Project = Repository.PathOf("src/" + Namespace);

    /// <summary>
    /// The files beside the project file that start or administer a market. The others there are for every folder to use.
    /// </summary>
    private static readonly string[] EntryPoints = ["MarketAdministration", "MarketServer", "MarketServerExtensions", "TestMarket"];

    private static readonly string[][] Rows =
    [
        .. Drawing()
            .Match(File.ReadAllText(Repository.PathOf("docs/architecture.md")))
            .Groups["rows"]
            .Value.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(row => FolderName().Matches(row).Select(folder => folder.Groups[1].Value).ToArray()),
    ];

    private static readonly SourceFile[] Files =
    [
        .. Directory
            .GetFiles(Project, "*.cs", SearchOption.AllDirectories)
            .Select(SourceFile.Read)
            .Where(file => file.Folder is not ("obj" or "bin")),
    ];

    [Fact]
    public void The_drawing_names_every_folder_once() =>
        Assert.Equal(Files.Select(file => file.Folder).Distinct().Except([""]).Order(), Rows.SelectMany(row => row).Order());

    [Fact]
    public void A_files_namespace_is_its_folder_so_that_its_imports_are_written_in_it()
    {
        Assert.All(Files, file => Assert.Contains($"namespace {file.Namespace};", file.Code));
        Assert.All(Files, file => Assert.DoesNotContain("global using", file.Code));
        Assert.DoesNotContain("<Using ", File.ReadAllText(Path.Combine(Project, Namespace + ".csproj")));
    }

    [Fact]
    public void A_folder_uses_only_the_rows_below_it()
    {
        List<string> faults = [];
        foreach (var file in Files.Where(file => !IsEntryPoint(file)))
        {
            var below = Rows.SkipWhile(row => !row.Contains(file.Folder)).Skip(1).SelectMany(row => row);
            var forbidden = Rows.SelectMany(row => row).Except([file.Folder, .. below]);
            faults.AddRange(forbidden.Where(folder => Uses(file, folder)).Select(folder => $"{file.Path} uses {folder}/"));
            faults.AddRange(EntryPoints.Where(type => Regex.IsMatch(file.Code, $@"\b{type}\b")).Select(type => $"{file.Path} uses {type}"));
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    private static bool IsEntryPoint(SourceFile file) => EntryPoints.Contains(Path.ChangeExtension(file.Path, null));

    // Code inside the server's namespace can also reach a type as Folder.Type, with no import.
    private static bool Uses(SourceFile file, string folder)
    {
        var types = Files
            .Where(other => other.Folder == folder)
            .SelectMany(other => TypeName().Matches(other.Code))
            .Select(type => type.Groups[1].Value);
        return Regex.IsMatch(file.Code, $@"\bServer\.{folder}\b|\b{folder}\.(\w+\.)?({string.Join('|', types)})\b");
    }

    [GeneratedRegex(@"```text\n(?<rows>Hosting/.*?)```", RegexOptions.Singleline)]
    private static partial Regex Drawing();

    [GeneratedRegex(@"\b([A-Z]\w+)/")]
    private static partial Regex FolderName();

    [GeneratedRegex(@"^internal [^(=]*?(\w+)(?:<\w+>)?(?:\(| :|$)", RegexOptions.Multiline)]
    private static partial Regex TypeName();

    private sealed record SourceFile(string Path, string Folder, string Namespace, string Code)
    {
        public static SourceFile Read(string path)
        {
            var relative = System.IO.Path.GetRelativePath(Project, path);
            var folders = relative.Split(System.IO.Path.DirectorySeparatorChar)[..^1];
            var code = string.Join('\n', File.ReadLines(path).Where(line => !line.TrimStart().StartsWith("//", StringComparison.Ordinal)));
            return new(relative, folders.FirstOrDefault(""), string.Join('.', [ServerFolderTests.Namespace, .. folders]), code);
        }
    }
}
