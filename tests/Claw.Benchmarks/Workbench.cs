using System.ComponentModel;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Claw.Benchmarks;

internal sealed class MissingToolException(string message) : Exception(message);

/// <summary>A folder under artifacts/ in which peers are installed, generated and built.</summary>
internal static class Workbench
{
    public static string Repository { get; } = FindRepository();

    public static string Folder { get; } = Prepare();

    public static string Claw { get; } = Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "claw.exe" : "claw");

    /// <summary>Runs a program to its end, and gives the seconds that it took and what it printed.</summary>
    public static async Task<(double Seconds, string Output)> RunAsync(string program, params string[] arguments)
    {
        var info = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = Folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        info.Environment["KIOTA_OFFLINE_ENABLED"] = "true";
        var clock = Stopwatch.StartNew();
        try
        {
            using var process = Process.Start(info);
            var output = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
            await process.WaitForExitAsync();
            return process.ExitCode == 0
                ? (clock.Elapsed.TotalSeconds, output[0])
                : throw new InvalidOperationException($"{program} failed:\n{string.Concat(output)}");
        }
        catch (Win32Exception)
        {
            throw new MissingToolException($"{program} is not installed.");
        }
    }

    /// <summary>A loopback address and port, for a peer that cannot pick its own.</summary>
    public static string FreeAddress()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return listener.LocalEndpoint.ToString();
    }

    public static void WriteGibibyte(string path)
    {
        using var file = File.Create(path);
        var block = new byte[1 << 20];
        for (var count = 0; count < 1024; count++)
        {
            Random.Shared.NextBytes(block);
            file.Write(block);
        }

        file.Flush(flushToDisk: true);
    }

    /// <summary>Installs a package from conda-forge, and gives the path of one of its programs.</summary>
    public static async Task<string> CondaAsync(string package, string version, string program)
    {
        var path = Path.Combine(Folder, package, "bin", program);
        if (!File.Exists(path))
        {
            await RunAsync("micromamba", "create", "-y", "-p", Path.Combine(Folder, package), "-c", "conda-forge", $"{package}={version}");
        }

        return path;
    }

    public static Task<string> KiotaAsync() => ToolAsync("kiota", "Microsoft.OpenApi.Kiota", "1.38.0");

    public static Task<string> NSwagAsync() => ToolAsync("nswag", "NSwag.ConsoleCore", "14.8.0");

    /// <summary>Makes an empty project with these items, and gives its folder.</summary>
    public static string NewProject(string name, string content)
    {
        var folder = Path.Combine(Folder, name);
        if (Directory.Exists(folder))
        {
            Directory.Delete(folder, recursive: true);
        }

        Directory.CreateDirectory(folder);
        File.WriteAllText(
            Path.Combine(folder, name + ".csproj"),
            $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup><TargetFramework>net10.0</TargetFramework><ImplicitUsings>enable</ImplicitUsings><CopyLocalLockFileAssemblies>true</CopyLocalLockFileAssemblies></PropertyGroup>
              {content}
            </Project>
            """
        );
        return folder;
    }

    public static string Package(string name, string version) =>
        $"""<ItemGroup><PackageReference Include="{name}" Version="{version}" /></ItemGroup>""";

    /// <summary>The items with which a project generates a client of edition 2, with the generator and runtime of this build.</summary>
    public static string ClawClient(string spec, string space) =>
        $"""
            <ItemGroup>
              <ClawSpec Include="{spec}" Namespace="{space}" Edition="2" />
              <Reference Include="{AppContext.BaseDirectory}Claw.Runtime.dll" />
              <Analyzer Include="{AppContext.BaseDirectory}Claw.Generators.dll" />
              <Analyzer Include="{AppContext.BaseDirectory}Claw.Contract.dll;{AppContext.BaseDirectory}YamlDotNet.dll" />
            </ItemGroup>
            <Import Project="{Repository}/generators/Claw.Generators/build/Claw.Generators.targets" />
            {Package("Microsoft.Extensions.Http", "10.0.12")}
            """;

    public static async Task<string> GitHubSpecAsync() =>
        (await RunAsync(Path.Combine(Repository, "scripts", "github-spec.sh"))).Output.Trim();

    /// <summary>Builds a project, and gives the folder of its output.</summary>
    public static async Task<string> BuildAsync(string folder)
    {
        await RunAsync("dotnet", "build", folder, "-c", "Release", "--disable-build-servers");
        return Path.Combine(folder, "bin", "Release", "net10.0");
    }

    private static async Task<string> ToolAsync(string command, string package, string version)
    {
        var path = Path.Combine(Folder, "tools", OperatingSystem.IsWindows() ? command + ".exe" : command);
        if (!File.Exists(path))
        {
            await RunAsync("dotnet", "tool", "install", package, "--version", version, "--tool-path", "tools");
        }

        return path;
    }

    private static string FindRepository()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Claw.Toolkit.sln")))
        {
            folder = folder.Parent;
        }

        return folder.FullName;
    }

    // Empty files stop MSBuild from applying this repository's settings to the peers.
    private static string Prepare()
    {
        var folder = Directory.CreateDirectory(Path.Combine(Repository, "artifacts", "benchmarks")).FullName;
        foreach (var name in new[] { "Directory.Build.props", "Directory.Build.targets", "Directory.Packages.props" })
        {
            File.WriteAllText(Path.Combine(folder, name), "<Project />");
        }

        return folder;
    }
}
