namespace Claw.Markets.Server;

/// <summary>The market cannot run, or be worked on, as it was asked to. The message names the cause and the cure.</summary>
public sealed class MarketSetupException : Exception
{
    internal MarketSetupException(string message, Exception? cause = null)
        : base(message, cause) { }
}
