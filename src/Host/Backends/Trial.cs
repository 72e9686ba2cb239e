using System.Diagnostics;
using SvEir.Host.Results;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;

namespace SvEir.Host.Backends;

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

    public TimeSpan Time(int replicates)
    {
        long start = Stopwatch.GetTimestamp();
        Run(replicates);
        return Stopwatch.GetElapsedTime(start);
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
}
