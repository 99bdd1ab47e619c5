using ModelContextProtocol.Server;

namespace Claw.Cli.Agents;

/// <summary>What <c>claw mcp</c> serves, over either transport.</summary>
internal sealed record ToolServer(string Name, IReadOnlyList<McpServerTool> Tools, string Instructions);

/// <summary>Which of an API's tools an agent gets.</summary>
internal sealed record ToolChoice(IReadOnlyList<string> Toolsets, bool ReadOnly)
{
    public IEnumerable<string> ToArguments()
    {
        if (Toolsets.Count > 0)
        {
            yield return "--toolsets";
            yield return string.Join(',', Toolsets);
        }

        if (ReadOnly)
        {
            yield return "--read-only";
        }
    }
}
