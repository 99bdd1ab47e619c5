using System.Diagnostics;

namespace Claw.Benchmarks;

internal sealed record McpStart(double Milliseconds, int ListBytes, long PeakMegabytes);

/// <summary>The time from starting an MCP server to its tool list, beside a server with no tools on the same SDK.</summary>
internal static class McpSection
{
    private const string EmptyServer = """
        using ModelContextProtocol.Server;

        var options = new McpServerOptions { ServerInfo = new() { Name = "empty", Version = "1" }, ToolCollection = [] };
        await using var server = McpServer.Create(new StdioServerTransport(options), options);
        await server.RunAsync();
        """;

    public static async Task<IReadOnlyList<Row>> RunAsync()
    {
        var folder = Workbench.NewProject(
            "EmptyMcp",
            "<PropertyGroup><OutputType>Exe</OutputType></PropertyGroup>" + Workbench.Package("ModelContextProtocol.Core", "2.4.0")
        );
        File.WriteAllText(Path.Combine(folder, "Program.cs"), EmptyServer);
        var empty = Path.Combine(await Workbench.BuildAsync(folder), OperatingSystem.IsWindows() ? "EmptyMcp.exe" : "EmptyMcp");
        var (ours, theirs) = (new List<double>(), new List<double>());
        for (var round = 0; round < 21; round++)
        {
            ours.Add((await TimeAsync("info_purchase", Workbench.Claw, "mcp")).Milliseconds);
            theirs.Add((await TimeAsync("\"tools\":[]", empty)).Milliseconds);
        }

        var (our, their) = (Row.Median(ours), Row.Median(theirs));
        return [Row.AtMost("`claw mcp`, from start to the tool list", $"{our:0} ms", $"an empty server {their:0} ms", our / their, 1.3)];
    }

    public static async Task<McpStart> TimeAsync(string expected, string program, params string[] arguments)
    {
        var info = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        info.Environment["CLAW_HOME"] = Path.Combine(Workbench.Folder, "home");
        info.Environment["CLAW_AGENT_DID"] = "did:claw:z3VArEb9Krgx7nWBpwempfZ1gMcGLQKATU1qShPLJnhu9";
        info.Environment["CLAW_PASSPHRASE"] = "listing tools calls no market";
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(info);
        _ = process.StandardError.ReadToEndAsync();
        await process.StandardInput.WriteLineAsync(
            """{"jsonrpc":"2.0","id":1,"method":"initialize","params":{"protocolVersion":"2025-06-18","capabilities":{},"clientInfo":{"name":"benchmark","version":"1"}}}"""
        );
        await process.StandardOutput.ReadLineAsync();
        await process.StandardInput.WriteLineAsync("""{"jsonrpc":"2.0","method":"notifications/initialized"}""");
        await process.StandardInput.WriteLineAsync("""{"jsonrpc":"2.0","id":2,"method":"tools/list"}""");
        var list = await process.StandardOutput.ReadLineAsync();
        var milliseconds = clock.Elapsed.TotalMilliseconds;
        var peak = process.PeakWorkingSet64 >> 20;
        process.StandardInput.Close();
        await process.WaitForExitAsync();
        return list?.Contains(expected, StringComparison.Ordinal) == true
            ? new(milliseconds, list.Length, peak)
            : throw new InvalidOperationException($"{program} gave no tool list: {list}");
    }
}
