using Claw.Runtime.Mcp;

namespace Claw.Markets.Mcp;

internal sealed class ToolProgress : IProgress<TransferProgress>
{
    public void Report(TransferProgress value) => ToolCall.ReportProgress($"Moved {value.Done >> 20} of {value.Total >> 20} MiB.");
}
