using SvEir.Host.Results;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;

namespace SvEir.Host.Analyses.Sweeps;

/// <summary>Simulates points of a design and summarises them. A point's digits do not depend on which others run with it.</summary>
internal sealed class PointRunner(SweepPlan plan)
{
    /// <summary>In every row of a point at which any policy cannot be simulated.</summary>
    private static readonly Summary Invalid = new(double.NaN, double.NaN, double.NaN, double.NaN, double.NaN);

    private readonly Simulator simulator = plan.Simulator;
    private readonly int policies = plan.Policies.Count, measures = plan.Measures.Count, rows = plan.Rows.Count;

    /// <summary>The numbers of <see cref="SweepPlan.Rows"/>, point after point.</summary>
    /// <param name="each">Sees every evaluation, with its points and the number of its first replicate.</param>
    public Summary[] Summarise(long[] points, int replicates, Action<Evaluation, long[], int>? each = null)
    {
        var summaries = new Summary[points.Length * rows];
        int atOnce = (int)(Comparison.ValuesAtOnce / ((long)policies * measures * replicates)), done = 0;
        foreach (long[] some in points.Chunk(Math.Max(1, atOnce)))
        {
            if (atOnce > 0)
            {
                Evaluation values = simulator.Evaluate([.. some.SelectMany(plan.PointsOf)], replicates, plan.Measures);
                each?.Invoke(values, some, 0);
                Summarise(values, summaries.AsMemory(done * rows));
            }
            else
            {
                Stream(some, replicates, each, summaries.AsSpan(done * rows, rows));
            }
            done += some.Length;
        }
        return summaries;
    }

    /// <summary>Why each of some points is invalid.</summary>
    public string[] Reasons(long[] points)
    {
        InputException?[] errors = simulator.Evaluate([.. points.SelectMany(plan.PointsOf)], 1, plan.Measures).Errors;
        return [.. errors.Chunk(policies).Select(own => Array.FindIndex(own, error => error is not null) is >= 0 and int policy
            ? (own.Contains(null) ? $"under {plan.Policies[policy]}, " : "") + own[policy]!.Message
            : "a count or an outcome overflows in some replicates; sveir run with these values says which.")];
    }

    private void Summarise(Evaluation values, Memory<Summary> summaries) => Parallel.For(
        0, values.Points / policies, new ParallelOptions { MaxDegreeOfParallelism = simulator.Backend.Threads },
        () => new double[values.Replicates],
        (point, _, buffer) =>
        {
            Span<Summary> own = summaries.Span.Slice(point * rows, rows);
            int first = point * policies;
            if (Array.FindIndex(values.Errors, first, policies, error => error is not null) >= 0)
            {
                own.Fill(Invalid);
                return buffer;
            }
            for (int row = 0; row < rows; row++)
            {
                (int policy, int measure) = Math.DivRem(row, measures);
                own[row] = Summary.Of(policy < policies
                    ? values[first + policy, measure]
                    : Comparison.Averted(values[first, measure], values[first + policy - policies + 1, measure], buffer));
            }
            return buffer;
        },
        _ => { });

    /// <summary>One point whose replicates do not fit in memory together.</summary>
    private void Stream(long[] point, int replicates, Action<Evaluation, long[], int>? each, Span<Summary> summaries)
    {
        try
        {
            Point[] runs = [.. plan.PointsOf(point[0])];
            Comparison.Run(simulator, runs, replicates, plan.Measures, (values, done) => each?.Invoke(values, point, done))
                .Select(row => row.Summary).ToArray().CopyTo(summaries);
        }
        catch (InputException)
        {
            summaries.Fill(Invalid);
        }
    }
}
