using System.CommandLine;
using Claw.Cli.Output;
using Claw.Shared;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Hosting;

namespace Claw.Cli.AnySpec.Mock;

internal static class MockCommand
{
    private const string DefaultUrl = "http://127.0.0.1:4010";

    private static readonly TimeSpan WatchInterval = TimeSpan.FromMilliseconds(250);
    private static readonly LoopbackGuard Guard = new(proxyHosts: [], admitsOtherLocalPorts: true);

    public static Command Build()
    {
        var spec = new Argument<string>("SPEC") { Description = "An OpenAPI document: a file or a URL." };
        var urls = new Option<string>("--urls") { HelpName = "URL", Description = $"Where to listen; {DefaultUrl} if left out." };
        var seed = new Option<int>("--seed")
        {
            HelpName = "N",
            Description = "Gives other made-up values. The same seed gives the same replies.",
        };
        var command = new Command(
            "mock",
            "Answer as an OpenAPI document says. Requests are checked, and replies are its examples or made-up values."
        )
        {
            spec,
            urls,
            seed,
        };
        command.SetAction(
            (parsed, cancellationToken) =>
                RunAsync(parsed.GetRequiredValue(spec), parsed.GetValue(urls) ?? DefaultUrl, parsed.GetValue(seed), cancellationToken)
        );
        return command;
    }

    private static async Task RunAsync(string argument, string url, int seed, CancellationToken cancellationToken)
    {
        var isLocal = LoopbackGuard.IsLoopback(HttpListening.HostOf(url, $"such as {DefaultUrl}."));
        var spec = LoadedSpec.Load(argument);
        await using var app = HttpListening.NewBuilder(url).Build();
        var routes = MockRoutes.Build(spec.Api, seed, app.Services);
        app.Run(context => Admits(context, isLocal) ? routes(context) : Task.CompletedTask);
        await HttpListening.StartAsync(app, url, cancellationToken);

        var watching = WatchAsync(
            spec,
            changed => routes = MockRoutes.Build(changed.Api, seed, app.Services),
            app.Lifetime.ApplicationStopping
        );
        spec.NoteLosses();
        Console.WriteLine($"Mocking {spec.Api.Operations.Count} operations of {Terminal.Printable(spec.Name)} at {app.Urls.First()}");
        await app.WaitForShutdownAsync(cancellationToken);
        await watching.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>
    /// Lets pages of this machine call, as a front end under development does, and answers everything else about that itself.
    /// </summary>
    private static bool Admits(HttpContext context, bool isLocal)
    {
        var (request, response) = (context.Request, context.Response);
        if (isLocal && !(Guard.AdmitsHost(request) && Guard.AdmitsOrigin(request)))
        {
            response.StatusCode = StatusCodes.Status403Forbidden;
            return false;
        }

        if (request.Headers.Origin.Count == 0)
        {
            return true;
        }

        response.Headers.AccessControlAllowOrigin = request.Headers.Origin;
        response.Headers.AccessControlAllowCredentials = "true";
        response.Headers.AccessControlExposeHeaders = "*";
        if (request.Headers.AccessControlRequestMethod.Count == 0)
        {
            return true;
        }

        response.Headers.AccessControlAllowMethods = request.Headers.AccessControlRequestMethod;
        response.Headers.AccessControlAllowHeaders = request.Headers.AccessControlRequestHeaders;
        response.StatusCode = StatusCodes.Status204NoContent;
        return false;
    }

    // Looking at the files works for every editor's way of saving, and on every file system.
    private static async Task WatchAsync(LoadedSpec spec, Action<LoadedSpec> replace, CancellationToken stopping)
    {
        var files = spec.Files;
        var seen = Stamps();
        using var timer = new PeriodicTimer(WatchInterval);
        while (files.Count > 0 && await timer.WaitForNextTickAsync(stopping))
        {
            if (Stamps() is var now && now.SequenceEqual(seen))
            {
                continue;
            }

            seen = now;
            try
            {
                var changed = LoadedSpec.Load(spec.Name);
                replace(changed);
                (files, seen) = (changed.Files, files.SequenceEqual(changed.Files) ? seen : []);
                changed.NoteLosses();
                Console.WriteLine($"Reloaded: {changed.Api.Operations.Count} operations.");
            }
            catch (Exception error) when (error is ArgumentException or IOException or UnauthorizedAccessException)
            {
                Terminal.Error($"The mock keeps the spec as it was. {error.Message}");
            }
        }

        List<(DateTime, long)> Stamps() => [.. files.Select(StampOf)];
    }

    private static (DateTime, long) StampOf(string path)
    {
        try
        {
            using var file = File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);
            return (File.GetLastWriteTimeUtc(file), RandomAccess.GetLength(file));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or NotSupportedException)
        {
            return default;
        }
    }
}
