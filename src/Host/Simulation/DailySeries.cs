using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Host.Statistics;

namespace SvEir.Host.Simulation;

/// <summary>A series to work out for each policy.</summary>
/// <param name="Steps">Which of the steps of time it covers.</param>
/// <param name="Running">The total since the first of those steps, in place of each step's own value.</param>
/// <param name="Paired">What each policy averts, in place of its own value.</param>
internal sealed record Curve(Outcome Outcome, int? Age, Range Steps, bool Running = false, bool Paired = false)
{
    public GroupChoice Group { get; init; }
}

/// <summary>A value on each day, or in each step of a few days, summarised over replicates.</summary>
/// <param name="Versus">As in a summary row.</param>
internal sealed record DailySeries(Curve Curve, string Policy, string Versus, string AgeGroup, int Replicates, Summary[] Days)
{
    /// <summary>The running total of an outcome that is a sum has this before its name.</summary>
    public const string Cumulative = "cumulative_";

    /// <summary>Each day needs all its replicates in memory, so the series come from at most the first this many.</summary>
    public const int MostReplicates = 1000;

    private const int ValuesAtOnce = 24 << 20, TalliesAtOnce = 1 << 20;

    public string Outcome => (Curve.Running ? Cumulative : "") + Curve.Outcome.Name;

    /// <summary>The wanted series on every day, and the running totals of sums, for each policy and against the reference.</summary>
    public static IEnumerable<DailySeries> Compute(
        Simulator simulator, int replicates, IEnumerable<(Outcome Outcome, Subpopulation People)> wanted) =>
        Compute(
            simulator, simulator.Policies, replicates,
            [.. Enumerable.Range(0, simulator.Scenario.Calendar.Days).Select(day => new Period("", day, day))],
            from series in wanted
            from running in series.Outcome.Reduction == Reduction.Sum ? [false, true] : (bool[])[false]
            from paired in (bool[])[false, true]
            select new Curve(series.Outcome, series.People.Age, .., running, paired) { Group = series.People.Group });

    /// <summary>A paired curve yields nothing unless the first policy is the reference.</summary>
    public static IEnumerable<DailySeries> Compute(
        Simulator simulator, IReadOnlyList<string> policies, int replicates, Period[] steps, IEnumerable<Curve> curves)
    {
        Scenario scenario = simulator.Scenario;
        Point[] points = [.. policies.Select(policy => new Point(policy))];
        replicates = Math.Min(Math.Min(replicates, MostReplicates), Math.Max(1, ValuesAtOnce / steps.Length / points.Length));
        int atOnce = Math.Max(1, ValuesAtOnce / steps.Length / points.Length / replicates);
        int outcomesAtOnce = Math.Max(1, TalliesAtOnce / steps.Length / scenario.Axes.Count / 2);

        // Curves of the same outcome and age group read the same measures. Those that are certain need one replicate.
        var parts = curves.GroupBy(curve => curve.Outcome.Certain)
            .SelectMany(alike => alike.GroupBy(curve => curve.Outcome.Name).Chunk(outcomesAtOnce))
            .SelectMany(some => some.SelectMany(outcome => outcome.GroupBy(curve => (curve.Age, curve.Group))).Chunk(atOnce));
        foreach (IEnumerable<Curve>[] part in parts)
        {
            List<Measure> measures = [];
            List<Line> lines = [];
            foreach (IEnumerable<Curve> sharing in part)
            {
                int from = sharing.Min(curve => curve.Steps.Start.GetOffset(steps.Length));
                int until = sharing.Max(curve => curve.Steps.End.GetOffset(steps.Length));
                foreach (Curve curve in sharing.Where(curve => !curve.Paired || policies[0] == scenario.Reference))
                {
                    (int first, int count) = curve.Steps.GetOffsetAndLength(steps.Length);
                    lines.AddRange(Enumerable.Range(0, points.Length).Skip(curve.Paired ? 1 : 0)
                        .Select(point => new Line(curve, point, measures.Count + first - from, count)));
                }
                Curve any = sharing.First();
                measures.AddRange(steps[from..until].Select(step => new Measure(any.Outcome.Name, any.Age, step) { Group = any.Group }));
            }

            bool allAlike = part[0].First().Outcome.Certain && simulator.Draws is null;
            Evaluation values = simulator.Evaluate(points, allAlike ? 1 : replicates, measures).ThrowIfAnyFailed();
            var series = new DailySeries[lines.Count];
            DailySeries SeriesOf(Line line) => new(
                line.Curve, policies[line.Point], line.Curve.Paired ? scenario.Reference : "",
                measures[line.FirstMeasure].AgeLabel(scenario.Ages), replicates, Summarise(values, line));
            simulator.Workers.InRanges(lines.Count, (first, end) =>
            {
                for (int i = first; i < end; i++)
                {
                    series[i] = SeriesOf(lines[i]);
                }
            });
            foreach (DailySeries one in series)
            {
                yield return one;
            }
        }
    }

    private static Summary[] Summarise(Evaluation values, Line line)
    {
        (Curve curve, int point, int first, int steps) = line;
        var summaries = new Summary[steps];
        double[] buffer = new double[values.Replicates], totals = new double[values.Replicates];
        for (int step = 0; step < steps; step++)
        {
            Span<double> now = values[point, first + step];
            now = curve.Paired ? Summariser.Averted(values[0, first + step], now, buffer) : now;
            for (int i = 0; curve.Running && i < totals.Length; i++)
            {
                totals[i] += now[i];
            }
            summaries[step] = Summary.Of(curve.Running ? totals : now);
        }
        return summaries;
    }

    private sealed record Line(Curve Curve, int Point, int FirstMeasure, int Steps);
}
