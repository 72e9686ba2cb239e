using System.Diagnostics;
using SvEir.Host.Backends.Cpu;
using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Text;

namespace SvEir.Host.Backends.Bench;

/// <summary>How fast the host can feed a back end with points of one replicate each, and summarise them.</summary>
/// <param name="Varied">The parameters that differ from point to point.</param>
/// <param name="PointsPerSecond">With a kernel that costs nothing.</param>
/// <param name="SerialShare">Of one thread's time with the real kernel, the part that more threads cannot share.</param>
/// <param name="BytesPerPoint">Allocated on the managed heap.</param>
internal sealed record HostCeiling(string Varied, double PointsPerSecond, double SerialShare, double BytesPerPoint)
{
    private const int Points = 16384;

    /// <summary>Each sweep is timed on its second run, since compiling the model does not grow with the points.</summary>
    /// <param name="rate">A parameter that is varied from 1 to 1.4.</param>
    /// <param name="share">One that is varied from 0.2 to 0.9.</param>
    public static HostCeiling Measure(Scenario scenario, int threads, string rate, string share)
    {
        using var idle = new CpuBackend(CpuBackend.WidestVectors, threads) { RunsKernel = false };
        var feeding = new Simulator(scenario, idle);
        Sweep(feeding, rate, share);
        long allocated = GC.GetTotalAllocatedBytes(precise: true);
        TimeSpan fed = Sweep(feeding, rate, share);
        double bytes = GC.GetTotalAllocatedBytes(precise: true) - allocated;

        using var real = new CpuBackend(CpuBackend.WidestVectors, threads: 1);
        var running = new Simulator(scenario, real);
        Sweep(running, rate, share);
        TimeSpan sharedBefore = running.Workers.SharedTime;
        TimeSpan whole = Sweep(running, rate, share);
        TimeSpan shared = running.Workers.SharedTime - sharedBefore;
        return new HostCeiling($"{rate}, {share}", Points / fed.TotalSeconds, 1 - shared / whole, bytes / Points);
    }

    private static TimeSpan Sweep(Simulator simulator, string rate, string share)
    {
        Measure[] measures =
            [.. Comparison.AllMeasures(simulator).Where(one => one.People.IsEveryone && one.Period == simulator.Settings.Period)];
        var place = new Place("bench");
        Setting[] SettingsOf(int i) => [new(rate, 1 + 0.4 * i / Points, place), new(share, 0.2 + 0.7 * (i * 37 % Points) / Points, place)];
        IEnumerable<Point[]> points = Enumerable.Range(0, Points).Select(i => (Point[])[new Point(simulator.Policies[0], SettingsOf(i))]);

        long start = Stopwatch.GetTimestamp();
        var summariser = new Summariser(simulator, measures, 1, Comparison.Contrasts(1, measures.Length, firstIsReference: false));
        foreach (SummarisedGroups some in summariser.Run(points, replicates: 1))
        {
            if (some.Failure is { } failure)
            {
                throw failure.Error;
            }
        }
        return Stopwatch.GetElapsedTime(start);
    }
}
