using System.Runtime.CompilerServices;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;

namespace SvEir.Host.Results;

/// <summary>
/// A measure under a policy; or, with <paramref name="Versus"/>, what the policy averts: that policy's value minus its own.
/// </summary>
internal sealed record SummaryRow(string Policy, string Versus, string Outcome, string AgeGroup, string Period, Summary Summary)
{
    public static readonly string[] Columns = ["policy", "versus", "outcome", "age_group", "period", .. Summary.Columns];

    public object?[] Cells =>
        [Policy, Versus, Outcome, AgeGroup, Period, Summary.Mean, Summary.Sd, Summary.Q05, Summary.Median, Summary.Q95];

    public static Column[] ToColumns(IReadOnlyList<SummaryRow> rows) =>
    [
        Column.Of(Columns[0], rows, row => row.Policy),
        Column.Of(Columns[1], rows, row => row.Versus),
        Column.Of(Columns[2], rows, row => row.Outcome),
        Column.Of(Columns[3], rows, row => row.AgeGroup),
        Column.Of(Columns[4], rows, row => row.Period),
        .. Summary.Columns.Select((name, i) => Column.Of(name, rows, row => row.Summary[i])),
    ];
}

/// <summary>Compares policies on shared random numbers, a bounded number of replicates at a time.</summary>
internal static class Comparison
{
    /// <summary>The most numbers that one evaluation returns: 32 MiB.</summary>
    public const int ValuesAtOnce = 4 << 20;

    /// <summary>Every outcome, in each age group and in all, over each period.</summary>
    public static Measure[] AllMeasures(Simulator simulator) =>
    [
        .. from outcome in simulator.Outcomes
           where !outcome.DailyOnly
           from age in simulator.AgesOf(outcome)
           from period in simulator.Scenario.Periods
           select new Measure(outcome.Name, age, period),
    ];

    /// <summary>
    /// Each point's own rows, then, if the first point's policy is the scenario's reference, what each other point averts.
    /// <paramref name="each"/> sees every part of the replicates, with the number of those before it.
    /// </summary>
    public static IReadOnlyList<SummaryRow> Run(
        Simulator simulator, IReadOnlyList<Point> points, int replicates, IReadOnlyList<Measure> measures,
        Action<Evaluation, int>? each = null)
    {
        Scenario scenario = simulator.Scenario;
        (int Point, int Measure, bool Paired, RunningSummary Summary)[] columns =
        [
            .. from paired in (bool[])[false, true]
               from point in Enumerable.Range(0, points.Count)
               where !paired || (point > 0 && points[0].Policy == scenario.Reference)
               from measure in Enumerable.Range(0, measures.Count)
               select (point, measure, paired, new RunningSummary()),
        ];

        // A multiple of the widest block, unless the measures are so many that fewer must do.
        int fitting = Math.Max(1, ValuesAtOnce / measures.Count / points.Count);
        int atOnce = fitting < 256 ? Math.Max(fitting, 16) : fitting & ~255;
        for (int done = 0; done < replicates; done += atOnce)
        {
            Point[] part = [.. points.Select(point => point with { FirstReplicate = point.FirstReplicate + done })];
            Evaluation values = simulator.Evaluate(part, Math.Min(atOnce, replicates - done), measures).ThrowIfAnyFailed();
            each?.Invoke(values, done);
            Parallel.For(
                0, columns.Length, new ParallelOptions { MaxDegreeOfParallelism = simulator.Backend.Threads },
                () => new double[values.Replicates],
                (i, _, buffer) =>
                {
                    (int point, int measure, bool paired, RunningSummary summary) = columns[i];
                    summary.Add(paired ? Averted(values[0, measure], values[point, measure], buffer) : values[point, measure]);
                    return buffer;
                },
                _ => { });
        }
        return [.. columns.Select(column => new SummaryRow(
            points[column.Point].Policy, column.Paired ? scenario.Reference : "", measures[column.Measure].Outcome,
            measures[column.Measure].AgeLabel(scenario.Ages), measures[column.Measure].Period.Name, column.Summary.Result()))];
    }

    /// <summary>The reference minus the policy, replicate by replicate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Span<double> Averted(ReadOnlySpan<double> reference, ReadOnlySpan<double> policy, Span<double> buffer)
    {
        for (int i = 0; i < policy.Length; i++)
        {
            buffer[i] = reference[i] - policy[i];
        }
        return buffer[..policy.Length];
    }
}
