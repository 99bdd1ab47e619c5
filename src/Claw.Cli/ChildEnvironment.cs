namespace Claw.Cli;

/// <summary>The variables that a program gets which strangers can reach. A list of what to keep cannot miss a secret.</summary>
internal static class ChildEnvironment
{
    private static readonly string[] Harmless = ["PATH", "LANG", "LC_ALL", "TZ", "DOTNET_ROOT", "SystemRoot", "PATHEXT", "ComSpec"];

    /// <param name="named">What the user gave with --env.</param>
    /// <param name="usual">More that this kind of program needs, if they are set.</param>
    /// <exception cref="ArgumentException">One that was named is not set, or is ours.</exception>
    public static Dictionary<string, string?> Of(string[] named, params string[] usual)
    {
        if (
            Array.Exists(named, name =>
                name.StartsWith("CLAW_", StringComparison.OrdinalIgnoreCase) || Environment.GetEnvironmentVariable(name) is null
            )
        )
        {
            throw new ArgumentException("--env takes the name of a variable that is set, and none that starts with CLAW_.");
        }

        return Harmless
            .Union(usual)
            .Union(named)
            .Where(name => Environment.GetEnvironmentVariable(name) is not null)
            .ToDictionary(name => name, Environment.GetEnvironmentVariable);
    }
}
