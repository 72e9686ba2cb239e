using SvEir.Host.Backends;
using SvEir.Host.Backends.Cpu;
using SvEir.Host.Inputs;
using SvEir.Host.Reports;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Statistics;
using SvEir.Host.Storage;

namespace SvEir.Host.Analyses;

/// <summary>
/// A short job is mostly the runtime loading code as it first meets it, and reading a scenario keeps only one core busy. So another
/// loads what the job will need later, in that order, by using it on a few numbers and throwing the result away. Nothing waits for
/// this; whatever fails in it fails again in the job, which reports it.
/// </summary>
internal sealed class Preloading(BackendChoice backend)
{
    private static readonly double[] Numbers = [1, 2];
    private static readonly string[] Words = ["a", "b"];

    private readonly Task? begun = Environment.ProcessorCount > 1 && backend.Threads != 1
        ? Task.Factory.StartNew(LoadForAnyJob, TaskCreationOptions.LongRunning)
        : null;

    /// <summary>Goes on, now that it is known which kernel will run.</summary>
    public void Follow(Scenario scenario) => begun?.ContinueWith(_ => LoadFor(scenario), TaskContinuationOptions.LongRunning);

    public static void LoadForAnyJob()
    {
        _ = AgeBand.TryParse("0-4", out _);
        Workers.SideBySide(threads: 2, count: 2, (_, _) => Summary.Of(Numbers));
        ParquetOutput.Write(Stream.Null, new Column("word", Words), new Column("number", Numbers));
    }

    public void LoadFor(Scenario scenario)
    {
        bool startsOnSimd = backend.Name is null or BackendTable.Auto or BackendTable.Simd;
        if (startsOnSimd && !RunSettings.Read(scenario).Deterministic)
        {
            KernelLoader.Load(CpuBackend.WidestVectors);
        }

        var axis = new ChartAxis("value");
        Chart[] charts =
        [
            new XyChart("curve", axis with { Start = new(2021, 1, 1) }, axis, [new XySeries("a", Numbers, Numbers, Numbers, Numbers)]),
            new BarChart("bars", axis, Words, [new Bars("a", Numbers, Numbers, Numbers)]),
            new Diagram("model", [new Box("a"), new Box("b")], [new Arrow(0, 1, "flow")]),
        ];
        var report = new Report("title", "answer", [new ReportTable("table", Words, [Words])], charts, Words);
        var manifest = new Manifest("run", "name", Scenario: "", Seed: 1, Replicates: 1, Deterministic: true, BackendTable.Simd, []);
        ReportWriter.Write(report, manifest, (_, _) => { });
        manifest.Write(Stream.Null);
    }
}
