using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Perfolizer.Horology;

namespace Claw.Benchmarks;

internal static class Micro
{
    /// <summary>Runs a class of benchmarks with BenchmarkDotNet, and gives each method's median in microseconds.</summary>
    public static Dictionary<string, double> Run<T>()
    {
        var job = Job
            .Default.WithToolchain(InProcessEmitToolchain.Instance)
            .WithIterationTime(TimeInterval.FromMilliseconds(250))
            .WithWarmupCount(8)
            .WithIterationCount(9);
        var log = new BenchmarkDotNet.Loggers.AccumulationLogger();
        var config = ManualConfig
            .CreateEmpty()
            .AddJob(job)
            .AddLogger(log)
            .WithOptions(ConfigOptions.DisableLogFile)
            .WithArtifactsPath(Path.Combine(Workbench.Folder, "reports"));
        var reports = BenchmarkRunner.Run<T>(config).Reports;
        return reports.IsEmpty || reports.Any(report => report.ResultStatistics is null)
            ? throw new InvalidOperationException(log.GetLog())
            : reports.ToDictionary(
                report => report.BenchmarkCase.Descriptor.WorkloadMethod.Name,
                report => report.ResultStatistics.Median / 1000
            );
    }
}
