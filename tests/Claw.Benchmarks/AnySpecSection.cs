using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Claw.Benchmarks;

/// <summary>`claw mcp --spec` beside FastMCP, and `claw mock` beside Prism.</summary>
internal static class AnySpecSection
{
    private const string Nowhere = "http://127.0.0.1:9";

    private const string FastMcpServer = """
        import json, sys, httpx
        from fastmcp import FastMCP
        server = FastMCP.from_openapi(json.load(open(sys.argv[1])), client=httpx.AsyncClient(base_url=sys.argv[2]))
        server.run(show_banner=False, log_level="ERROR")
        """;

    public static async Task<IReadOnlyList<Row>> RunAsync() => [.. await StartAsync(), await MockAsync()];

    private static async Task<Row[]> StartAsync()
    {
        var spec = await Workbench.GitHubSpecAsync();
        var python = await Workbench.CondaAsync("fastmcp", "3.1", "python");

        Environment.SetEnvironmentVariable("FASTMCP_CHECK_FOR_UPDATES", "off");
        var (ours, theirs) = (new List<McpStart>(), new List<McpStart>());
        for (var round = 0; round < 5; round++)
        {
            ours.Add(await McpSection.TimeAsync("find_tools", Workbench.Claw, "mcp", "--spec", spec, "--url", Nowhere));
            theirs.Add(await McpSection.TimeAsync("merge", python, "-c", FastMcpServer, spec, Nowhere));
        }

        var (our, their) = (ours.OrderBy(run => run.Milliseconds).ElementAt(2), theirs.OrderBy(run => run.Milliseconds).ElementAt(2));
        return
        [
            Row.AtMost(
                "GitHub's document, from start to the tool list",
                $"{our.Milliseconds:N0} ms, {our.ListBytes:N0} B",
                $"FastMCP {their.Milliseconds:N0} ms, {their.ListBytes:N0} B",
                our.Milliseconds / their.Milliseconds,
                0.33
            ),
            new(
                "its peak resident memory",
                $"{our.PeakMegabytes} MB",
                $"FastMCP {their.PeakMegabytes} MB",
                "",
                "< 300 MB",
                our.PeakMegabytes < 300
            ),
        ];
    }

    private static async Task<Row> MockAsync()
    {
        var prism = Path.Combine(Workbench.Folder, "prism", "node_modules", "@stoplight", "prism-cli", "dist", "index.js");
        if (!File.Exists(prism))
        {
            await Workbench.RunAsync("npm", "install", "--prefix", "prism", "--no-audit", "--no-fund", "@stoplight/prism-cli@5");
        }

        var spec = Path.Combine(Workbench.Repository, "samples", "Bookshelf", "api.yaml");
        var ours = await RateAsync(Workbench.Claw, "mock", spec, "--urls", "http://127.0.0.1:0");
        var theirs = await RateAsync("node", prism, "mock", spec, "--host", "127.0.0.1", "--port", "0");
        return Row.AtLeast("the mock, a list with a checked parameter", $"{ours:N0}/s", $"Prism {theirs:N0}/s", ours / theirs, 10);
    }

    private static async Task<double> RateAsync(string program, params string[] arguments)
    {
        using var server = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true });
        try
        {
            var address = Match.Empty;
            while (!address.Success)
            {
                address = Regex.Match(await server.StandardOutput.ReadLineAsync(), @"http://127\.0\.0\.1:\d+");
            }

            _ = server.StandardOutput.BaseStream.CopyToAsync(Stream.Null);
            var rates = new List<double>();
            for (var round = 0; round < 4; round++)
            {
                var (_, output) = await Workbench.RunAsync("wrk", "-t1", "-c64", "-d3s", address.Value + "/books?genre=science");
                var rate = output.Contains("Non-2xx")
                    ? throw new InvalidOperationException(output)
                    : Regex.Match(output, @"Requests/sec: +([\d.]+)").Groups[1].Value;
                rates.Add(double.Parse(rate, CultureInfo.InvariantCulture));
            }

            return Row.Median(rates[1..]);
        }
        finally
        {
            server.Kill(entireProcessTree: true);
        }
    }
}
