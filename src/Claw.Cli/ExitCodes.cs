namespace Claw.Cli;

/// <summary>What every command's exit status means.</summary>
internal static class ExitCodes
{
    public const int Success = 0;

    /// <summary>The command ran and the answer is no: refused, invalid, breaking.</summary>
    public const int Refused = 1;

    /// <summary>The command could not run: wrong arguments, or input that cannot be read.</summary>
    public const int Unusable = 2;

    /// <summary>The market or its database could not be reached, or gave no usable answer.</summary>
    public const int Unreachable = 3;

    /// <summary>claw itself failed, which a script must not take for an answer.</summary>
    public const int Defect = 4;

    /// <summary>The work was done, but its result could not be written to standard output. Running it again would do it twice.</summary>
    public const int OutputLost = 5;

    /// <summary>Stopped with Ctrl+C, as shells count it.</summary>
    public const int Interrupted = 130;
}
