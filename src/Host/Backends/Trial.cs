using System.Diagnostics;
using SvEir.Host.Results;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;

namespace SvEir.Host.Backends;

/// <param name="Values">Of the largest run.</param>
/// <param name="PerSecond">Replicates, of all policies together.</param>
internal sealed record Timing(Evaluation Values, double PerSecond);

/// <summary>Every measure of a scenario's policies, on one back end: the job on which back ends are compared and timed.</summary>
internal sealed class Trial
{
    private readonly Simulator simulator;
    private readonly Measure[] measures;

    public Trial(Scenario scenario, IBackend backend)
    {
        simulator = new Simulator(scenario, backend);
        measures = Comparison.AllMeasures(simulator);
    }

    /// <param name="replicates">Of each policy.</param>
    public Evaluation Run(int replicates) =>
        simulator.Evaluate([.. simulator.Policies.Select(policy => new Point(policy))], replicates, measures);

    /// <summary>Grows the run until it takes long enough or is as large as allowed, and gives the better of two at that size.</summary>
    public Timing Time(int mostLanes, TimeSpan longEnough)
    {
        int policies = simulator.Policies.Count, most = Math.Max(1, mostLanes / policies), replicates = Math.Min(32, most);
        while (true)
        {
            (Evaluation values, TimeSpan taken) = Clock(replicates);
            if (taken >= longEnough || replicates == most)
            {
                // A small run that was only held up proves short the second time.
                taken = TimeSpan.FromTicks(Math.Min(taken.Ticks, Clock(replicates).Taken.Ticks));
                if (taken >= longEnough / 2 || replicates == most)
                {
                    return new Timing(values, (double)replicates * policies / taken.TotalSeconds);
                }
            }
            replicates = Math.Min(most, replicates * (taken < longEnough / 8 ? 8 : 2));
        }
    }

    /// <summary>The first value whose bits differ, among the replicates that both have, or null.</summary>
    public string? Difference(Evaluation expected, Evaluation found)
    {
        for (int point = 0; point < expected.Points; point++)
        {
            for (int measure = 0; measure < measures.Length; measure++)
            {
                Span<double> right = expected[point, measure], given = found[point, measure];
                for (int replicate = 0; replicate < Math.Min(right.Length, given.Length); replicate++)
                {
                    if (BitConverter.DoubleToInt64Bits(right[replicate]) != BitConverter.DoubleToInt64Bits(given[replicate]))
                    {
                        return $"{measures[measure].Outcome} is {Figures.Exact(given[replicate])}, not {Figures.Exact(right[replicate])}";
                    }
                }
            }
        }
        return null;
    }

    private (Evaluation Values, TimeSpan Taken) Clock(int replicates)
    {
        long start = Stopwatch.GetTimestamp();
        return (Run(replicates), Stopwatch.GetElapsedTime(start));
    }
}
