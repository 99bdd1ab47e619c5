namespace Claw.Markets.Mcp.Tests;

internal static class Node
{
    /// <summary>The folder with the npm packages. Skips the calling test when they are not installed.</summary>
    public static string Folder
    {
        get
        {
            var folder = Repository.PathOf("tests/Claw.Markets.Mcp.Tests/TypeScript");
            Repository.Require(
                Directory.Exists(Path.Combine(folder, "node_modules")),
                $"Node or its packages are missing: run `npm ci` in {folder}"
            );
            return folder;
        }
    }
}
