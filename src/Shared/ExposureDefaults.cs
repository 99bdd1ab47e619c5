namespace Claw.Shared;

/// <summary>The options of a market server that depend on who can reach it.</summary>
internal sealed record ExposureDefaults(long Grant, int RateLimit)
{
    public static ExposureDefaults Loopback { get; } = new(Grant: 10_000, RateLimit: 0);

    public static ExposureDefaults Exposed { get; } = new(Grant: 0, RateLimit: 100);
}
