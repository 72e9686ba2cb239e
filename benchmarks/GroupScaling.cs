using System.Text;
using SvEir.Host.Backends.Cpu;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;

namespace SvEir.Benchmarks;

/// <summary>
/// What a subgroup costs for a day among 100 regions that all mix with one another, beside what it costs in one region. Each region has
/// the same people and epidemic, so the sampler's work is alike. A cost is that of added replicates, in CPU time on one thread.
/// </summary>
internal static class GroupScaling
{
    /// <summary>Each time is the least of this many, since other work on a machine can only add to it.</summary>
    private const int Rounds = 3;

    private const int Regions = 100, Replicates = 32;

    public static int Compare()
    {
        Timer one = new(1, Regions * Replicates), many = new(Regions, Replicates);
        for (int round = 0; round < Rounds; round++)
        {
            one.Time();
            many.Time();
        }
        Console.WriteLine("| Nanoseconds for a subgroup and day | One region | 100 regions | Ratio |");
        Console.WriteLine("|---|---|---|---|");
        Console.WriteLine($"| 16 ages, 2 risk groups | {one.Nanos:0.0} | {many.Nanos:0.0} | {many.Nanos / one.Nanos:0.00} |");
        return 0;
    }

    private static Scenario Country(int regions)
    {
        var text = new StringBuilder(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "scenarios", "one-region.toml")));
        text.Replace("regions = 1", $"regions = {regions}");
        for (int region = 0; regions > 1 && region < regions; region++)
        {
            IEnumerable<int> trips = Enumerable.Range(0, regions).Select(other => other == region ? 10 * regions : 1);
            text.Append($"region.shares.r{region} = \"1 / {regions}\"\nregion.mixing.r{region} = [{string.Join(", ", trips)}]\n");
        }
        text.Append(regions > 1 ? "region.mixing_as = \"counts\"\n" : "");
        return Scenario.Of("regions", Layers.Resolve([TomlReader.ReadDocument(text.ToString(), "one-region.toml")]));
    }

    private sealed class Timer
    {
        private readonly Simulator simulator;
        private readonly Measure[] measures;
        private readonly int replicates;
        private double brief = double.PositiveInfinity, lengthy = double.PositiveInfinity;

        public Timer(int regions, int replicates)
        {
            simulator = new Simulator(Country(regions), new CpuBackend(CpuBackend.WidestVectors, threads: 1));
            (measures, this.replicates) = (Comparison.AllMeasures(simulator), replicates);
            Seconds(1);
        }

        public double Nanos =>
            1e9 * (lengthy - brief) / (2 * replicates) / simulator.Scenario.Axes.Count / simulator.Scenario.Calendar.Days;

        public void Time()
        {
            brief = Math.Min(brief, Seconds(replicates));
            lengthy = Math.Min(lengthy, Seconds(3 * replicates));
        }

        private double Seconds(int count)
        {
            TimeSpan start = Environment.CpuUsage.TotalTime;
            simulator.Evaluate([new Point("campaign")], count, measures).ThrowIfAnyFailed();
            return (Environment.CpuUsage.TotalTime - start).TotalSeconds;
        }
    }
}
