using System.Diagnostics;
using System.Text;

namespace Claw.Tests.Support;

internal sealed record CommandResult(int ExitCode, string Output, string Error);

/// <summary>Runs the real claw command, in test projects that reference Claw.Cli.</summary>
internal static class ClawProcess
{
    /// <summary>CLAW_TEST_EXECUTABLE names another build, such as the native one.</summary>
    public static string Executable { get; } =
        Environment.GetEnvironmentVariable("CLAW_TEST_EXECUTABLE")
        ?? Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "claw.exe" : "claw");

    /// <summary>How to start claw with its streams redirected and none of the developer's own CLAW_ settings.</summary>
    public static ProcessStartInfo StartInfo(params string[] arguments)
    {
        var info = new ProcessStartInfo(Executable, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };
        foreach (var name in info.Environment.Keys.Where(name => name.StartsWith("CLAW_", StringComparison.Ordinal)).ToList())
        {
            info.Environment.Remove(name);
        }

        info.Environment["CLAW_HOME"] = Path.Combine(Path.GetTempPath(), "claw-test-home-" + Guid.NewGuid().ToString("N"));
        return info;
    }

    /// <summary>Starts the same through a program such as env, which ends by running its last arguments.</summary>
    public static ProcessStartInfo Under(ProcessStartInfo info, params string[] wrapper)
    {
        foreach (var argument in ((string[])[.. wrapper[1..], info.FileName]).Reverse())
        {
            info.ArgumentList.Insert(0, argument);
        }

        info.FileName = wrapper[0];
        return info;
    }

    /// <summary>Gives the process a real disk of this size at a folder, which only it sees.</summary>
    public static ProcessStartInfo OnSmallDisk(ProcessStartInfo info, string folder, string size)
    {
        using var trial = OperatingSystem.IsLinux() ? Process.Start("sh", ["-c", "unshare -Urm true 2>/dev/null"]) : null;
        trial?.WaitForExit();
        Repository.Require(trial?.ExitCode == 0, "this system does not let a process mount a disk of its own");
        return Under(info, "unshare", "-Urm", "sh", "-c", $"mount -t tmpfs -o size={size} tmpfs \"$0\" && exec \"$@\"", folder);
    }

    public static Task<CommandResult> RunAsync(params string[] arguments) => RunAsync(StartInfo(arguments));

    public static async Task<CommandResult> RunAsync(ProcessStartInfo info, string input = "")
    {
        using var process = Process.Start(info);
        var output = process.StandardOutput.ReadToEndAsync();
        var error = process.StandardError.ReadToEndAsync();
        try
        {
            await process.StandardInput.WriteAsync(input);
            process.StandardInput.Close();
            await process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(5));
        }
        finally
        {
            process.Kill(entireProcessTree: true);
        }

        return new(process.ExitCode, await output, await error);
    }
}
