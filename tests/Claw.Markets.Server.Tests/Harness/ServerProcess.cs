using System.Diagnostics;

namespace Claw.Markets.Server.Tests.Harness;

/// <summary>A real <c>claw serve</c> on a free port.</summary>
internal sealed class ServerProcess(Process process, Task<string> log, Uri url) : IAsyncDisposable
{
    public Wire Wire { get; } = new(url);

    public int Id => process.Id;

    public static ProcessStartInfo StartInfo(params string[] options) =>
        ClawProcess.StartInfo(["serve", "--urls", "http://127.0.0.1:0", "--key-memory", "1", .. options]);

    public static Task<ServerProcess> StartAsync(params string[] options) => StartAsync(StartInfo(options));

    public static async Task<ServerProcess> StartAsync(ProcessStartInfo info)
    {
        var process = Process.Start(info);
        var log = process.StandardError.ReadToEndAsync();
        var line = await process.StandardOutput.ReadLineAsync()
            ?? throw new InvalidOperationException("claw serve did not start: " + await log);
        return new(process, log, new(line["Listening on ".Length..]));
    }

    /// <summary>Sends a signal, and gives the exit code and the log.</summary>
    public async Task<(int ExitCode, string Log)> TerminateAsync(string signal = "TERM")
    {
        using var kill = Process.Start("sh", ["-c", $"kill -{signal} {process.Id}"]);
        await process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(1));
        return (process.ExitCode, await log);
    }

    /// <summary>Ends it with SIGKILL.</summary>
    public async ValueTask DisposeAsync()
    {
        process.Kill();
        await process.WaitForExitAsync();
    }
}
