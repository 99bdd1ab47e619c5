namespace Claw.Markets.Server;

internal static class MarketLimits
{
    /// <summary>The largest amount that every JSON reader holds exactly.</summary>
    public const long MaxAmount = (1L << 53) - 1;
}
