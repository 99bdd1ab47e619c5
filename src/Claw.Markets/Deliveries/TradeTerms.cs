using Claw.Runtime;
using Claw.Shared;

namespace Claw.Markets;

public sealed partial record TradeTerms
{
    /// <summary>How content breaks the task's <c>resultSchema</c>. Null when it does not, or when there is no such schema.</summary>
    public string? FindFaultInResult(ReadOnlySpan<byte> content)
    {
        if (ResultSchema is not { } schema)
        {
            return null;
        }

        try
        {
            return FindFaultInSize(content.Length)
                ?? TermSchemas.FaultOfResult(Schema.Parse(schema, TermSchemas.TimeLimitFor(content.Length)), content);
        }
        catch (FormatException error)
        {
            return $"The task's resultSchema cannot be used: {error.Message}";
        }
    }

    internal string? FindFaultInSize(long bytes) =>
        ResultSchema is not null && bytes > TermSchemas.MaxResultBytes
            ? $"The content has {bytes:N0} bytes, and a task with a resultSchema takes at most {TermSchemas.MaxResultBytes:N0}."
            : null;
}
