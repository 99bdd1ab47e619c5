namespace Claw.Runtime.Mcp;

/// <summary>What came of asking the person.</summary>
public enum Approval
{
    /// <summary>There is no way to ask.</summary>
    Unavailable,

    /// <summary>The person said no, or dismissed the question.</summary>
    Declined,

    /// <summary>The person said yes.</summary>
    Granted,
}
