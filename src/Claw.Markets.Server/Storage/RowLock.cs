namespace Claw.Markets.Server.Storage;

/// <summary>Endings of a SELECT that hold its rows until the transaction ends.</summary>
internal static class RowLock
{
    public const string None = "";

    /// <summary>Nobody changes the row, but others may rely on it too.</summary>
    public const string Shared = " FOR SHARE";

    public const string Exclusive = " FOR UPDATE";
}
