using Claw.Markets.Server;
using Microsoft.Extensions.DependencyInjection;
using OpenTelemetry;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace Claw.Cli.Operator;

/// <summary>Exports over OTLP when the standard OTEL_ variables name an endpoint. Otherwise OpenTelemetry is not even loaded.</summary>
internal static class Telemetry
{
    public static bool IsConfigured => Exports("TRACES") || Exports("METRICS");

    public static void AddToServer(IServiceCollection services)
    {
        var telemetry = services.AddOpenTelemetry().ConfigureResource(resource => Name(resource, "claw-serve"));
        if (Exports("TRACES"))
        {
            // A path may hold an id that lets its holder read a delivery. The route says enough.
            telemetry.WithTracing(tracing =>
                tracing
                    .AddAspNetCoreInstrumentation(requests =>
                        requests.EnrichWithHttpResponse = (activity, _) => activity.SetTag("url.path", null)
                    )
                    .AddSource(MarketTelemetry.Name, "Npgsql")
                    .AddOtlpExporter()
            );
        }

        if (Exports("METRICS"))
        {
            telemetry.WithMetrics(metrics =>
                metrics.AddAspNetCoreInstrumentation().AddMeter(MarketTelemetry.Name, "Npgsql", "System.Runtime").AddOtlpExporter()
            );
        }
    }

    /// <summary>Traces a process that calls a market, so that its spans and the server's form one trace. Disposing flushes them.</summary>
    public static IDisposable? StartClientTracing(string service) => Exports("TRACES") ? BuildClientTracing(service) : null;

    private static TracerProvider BuildClientTracing(string service) =>
        Sdk.CreateTracerProviderBuilder()
            .ConfigureResource(resource => Name(resource, service))
            .AddSource("Claw.*", "*ModelContextProtocol")
            .AddHttpClientInstrumentation(requests =>
                requests.EnrichWithHttpRequestMessage = (activity, _) => activity.SetTag("url.full", null)
            )
            .AddOtlpExporter()
            .Build();

    // The detector comes last, so that OTEL_SERVICE_NAME wins.
    private static void Name(ResourceBuilder resource, string service) => resource.AddService(service).AddEnvironmentVariableDetector();

    private static bool Exports(string signal) => IsSet("OTEL_EXPORTER_OTLP_ENDPOINT") || IsSet($"OTEL_EXPORTER_OTLP_{signal}_ENDPOINT");

    private static bool IsSet(string variable) => !string.IsNullOrEmpty(Environment.GetEnvironmentVariable(variable));
}
