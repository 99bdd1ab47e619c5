namespace Claw.Runtime.Mcp;

/// <summary>One set of tools, and what they share.</summary>
internal sealed class ToolSet
{
    private readonly Dictionary<string, AgentTool> byOperation = [];

    public ToolSet(ApiConnection connection, IEnumerable<FlatOperation> operations, OperationToolOptions options)
    {
        (Connection, Options) = (connection, options);
        foreach (var operation in operations)
        {
            if (options.Include?.Invoke(operation) != false)
            {
                Tools.Add(
                    byOperation[operation.Operation.Id] = new OperationTool(this, operation, options.Behavior?.Invoke(operation) ?? new())
                );
            }
        }

        while (Tools.Exists(tool => tool.ProtocolTool.Name == ReadMoreName))
        {
            ReadMoreName += "_result";
        }

        Tools.Add(new ReadMoreTool(this));
    }

    public ApiConnection Connection { get; }

    public OperationToolOptions Options { get; }

    public List<AgentTool> Tools { get; } = [];

    public ResultCache CutResults { get; } = new();

    public string ReadMoreName { get; } = "read_more";

    public AgentTool? Find(string operationId) => byOperation.GetValueOrDefault(operationId);
}
