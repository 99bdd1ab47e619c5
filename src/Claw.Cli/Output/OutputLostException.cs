using System.Text.Json;

namespace Claw.Cli.Output;

/// <summary>A result could not be printed, as on a full disk. The message has it, since it may be the only copy of an id.</summary>
internal sealed class OutputLostException(JsonElement result, IOException cause)
    : Exception(
        $"This was done, so do not run it again. Its result could not be written ({cause.Message}), and is: {result.GetRawText()}",
        cause
    );
