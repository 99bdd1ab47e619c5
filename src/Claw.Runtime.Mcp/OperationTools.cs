using Microsoft.Extensions.AI;
using ModelContextProtocol.Server;

namespace Claw.Runtime.Mcp;

/// <summary>
/// Makes tools of an API's operations. Each set also has <c>read_more</c>, which gives the rest of a result that was cut.
/// </summary>
public static class OperationTools
{
    /// <summary>The operations as tools for an MCP server.</summary>
    public static IReadOnlyList<McpServerTool> Create(
        ApiConnection connection,
        IEnumerable<FlatOperation> operations,
        OperationToolOptions? options = null
    ) => new ToolSet(connection, operations, options ?? new()).Tools;

    /// <summary>
    /// The same tools as functions for an agent in this process. A refusal is returned, as an object with an <c>error</c> member.
    /// </summary>
    public static IReadOnlyList<AIFunction> CreateFunctions(
        ApiConnection connection,
        IEnumerable<FlatOperation> operations,
        OperationToolOptions? options = null
    ) => [.. new ToolSet(connection, operations, options ?? new()).Tools.Select(tool => new ToolFunction(tool))];
}
