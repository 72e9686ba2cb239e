using SvEir.Host.Reports;
using SvEir.Host.Reports.Drawing;
using SvEir.Host.Simulation;
using SvEir.Host.Statistics;
using SvEir.Host.Storage;

namespace SvEir.Host.Analyses;

/// <summary>
/// A short job is mostly the runtime loading code as it first meets it, and reading a scenario keeps only one core busy. So another
/// takes a tiny table and report through the code that writes results, and throws them away.
/// </summary>
internal static class Preloading
{
    /// <summary>Nothing waits for it. Whatever fails here fails again in the job, which reports it.</summary>
    public static void Begin(BackendChoice backend)
    {
        if (Environment.ProcessorCount > 1 && backend.Threads != 1)
        {
            Task.Factory.StartNew(Run, TaskCreationOptions.LongRunning);
        }
    }

    public static void Run()
    {
        double[] numbers = [1, 2];
        string[] words = ["a", "b"];
        Workers.SideBySide(threads: 2, count: 2, (_, _) => Summary.Of(numbers));
        ParquetOutput.Write(Stream.Null, new Column("word", words), new Column("number", numbers));

        var axis = new ChartAxis("value");
        Chart[] charts =
        [
            new XyChart("curve", new("date", DateOnly.FromDayNumber(738_000)), axis, [new XySeries("a", numbers, numbers, numbers, numbers)]),
            new BarChart("bars", axis, words, [new Bars("a", numbers, numbers, numbers)]),
            new Diagram("model", [new Box("a"), new Box("b")], [new Arrow(0, 1, "flow")]),
        ];
        Array.ForEach(charts, chart => ChartSvg.Of(chart, chart.Title, stamp: ""));
        ReportJson.Write(new Report("title", "answer", [new ReportTable("table", words, [words])], charts, words));
    }
}
