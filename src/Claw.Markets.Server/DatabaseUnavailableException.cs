namespace Claw.Markets.Server;

/// <summary>
/// The market's database or content store is down, locked, full or damaged. The message is fit for traders; the inner exception has the details.
/// </summary>
public sealed class DatabaseUnavailableException : Exception
{
    internal DatabaseUnavailableException(string message, Exception? cause)
        : base(message, cause) { }

    /// <summary>Whether the database may have run out of room.</summary>
    internal bool MayBeFull { get; init; }
}
