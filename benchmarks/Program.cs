using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using SvEir.Benchmarks;

if (args is ["compare"])
{
    return Peers.Compare();
}
if (args is ["throughput", string yardstick, string earlier])
{
    return Throughput.Compare(yardstick, earlier);
}
if (args is ["defaults", string otherBuild])
{
    return DefaultRuns.Compare(otherBuild);
}
if (args is ["filter", string otherFilter, string problems])
{
    return FilterSpeed.Compare(otherFilter, problems);
}
if (args is ["groups"])
{
    return GroupScaling.Compare();
}
if (args is ["device"])
{
    return DeviceCounts.Print();
}
Job job = Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance);
var summaries = BenchmarkSwitcher.FromAssembly(typeof(Peers).Assembly).Run(args, DefaultConfig.Instance.AddJob(job));
return summaries.Any(summary => summary.HasCriticalValidationErrors) ? 1 : 0;
