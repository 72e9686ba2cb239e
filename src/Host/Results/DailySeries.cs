using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;

namespace SvEir.Host.Results;

/// <summary>A value on each day of the run, summarised over replicates. <paramref name="Versus"/> is as in a summary row.</summary>
internal sealed record DailySeries(string Policy, string Versus, string Outcome, string AgeGroup, int Replicates, Summary[] Days)
{
    /// <summary>The running total of an outcome that is a sum has this before its name.</summary>
    public const string Cumulative = "cumulative_";

    /// <summary>Each day needs all its replicates in memory, so the series come from at most the first this many.</summary>
    public const int MostReplicates = 1000;

    private const int ValuesAtOnce = 24 << 20, TalliesAtOnce = 1 << 20;

    /// <summary>The wanted series, and the running totals of those that are sums, for each policy and against the reference.</summary>
    public static IEnumerable<DailySeries> Compute(Simulator simulator, int replicates, IEnumerable<(Outcome Outcome, int? Age)> wanted)
    {
        Scenario scenario = simulator.Scenario;
        Point[] points = [.. simulator.Policies.Select(policy => new Point(policy))];
        Period[] days = [.. Enumerable.Range(0, scenario.Calendar.Days).Select(day => new Period("", day, day))];
        replicates = Math.Min(Math.Min(replicates, MostReplicates), Math.Max(1, ValuesAtOnce / days.Length / points.Length));
        int atOnce = Math.Max(1, ValuesAtOnce / days.Length / points.Length / replicates);
        int outcomesAtOnce = Math.Max(1, TalliesAtOnce / days.Length / scenario.Ages.Count / 2);

        foreach (var part in wanted.GroupBy(series => series.Outcome).Chunk(outcomesAtOnce).SelectMany(some => some.SelectMany(ages => ages).Chunk(atOnce)))
        {
            Measure[] measures = [.. part.SelectMany(series => days.Select(day => new Measure(series.Outcome.Name, series.Age, day)))];
            Evaluation values = simulator.Evaluate(points, replicates, measures).ThrowIfAnyFailed();
            var lines =
                from index in Enumerable.Range(0, part.Length)
                from running in part[index].Outcome.Reduction == Reduction.Sum ? [false, true] : (bool[])[false]
                from paired in (bool[])[false, true]
                from point in Enumerable.Range(0, points.Length)
                where !paired || (point > 0 && points[0].Policy == scenario.Reference)
                select (First: index * days.Length, running, paired, point);
            var found = lines.ToArray();
            var series = new DailySeries[found.Length];
            Parallel.For(0, found.Length, new ParallelOptions { MaxDegreeOfParallelism = simulator.Backend.Threads }, i =>
            {
                (int first, bool running, bool paired, int point) = found[i];
                series[i] = new DailySeries(
                    points[point].Policy, paired ? scenario.Reference : "", (running ? Cumulative : "") + measures[first].Outcome,
                    measures[first].AgeLabel(scenario.Ages), replicates, Summarise(values, point, first, days.Length, paired, running));
            });
            foreach (DailySeries one in series)
            {
                yield return one;
            }
        }
    }

    /// <summary>One row a day. The date is left out if the scenario has none.</summary>
    public static Column[] ToColumns(IReadOnlyList<DailySeries> all, Calendar calendar)
    {
        (DailySeries Series, int Day)[] rows = [.. all.SelectMany(series => series.Days.Select((_, day) => (series, day)))];
        return
        [
            Column.Of("policy", rows, row => row.Series.Policy),
            Column.Of("versus", rows, row => row.Series.Versus),
            Column.Of("outcome", rows, row => row.Series.Outcome),
            Column.Of("age_group", rows, row => row.Series.AgeGroup),
            Column.Of("day", rows, row => row.Day + calendar.FirstNumber),
            .. calendar.Start is { } start ? [Column.Of("date", rows, row => start.AddDays(row.Day))] : (Column[])[],
            Column.Of("replicates", rows, row => row.Series.Replicates),
            .. Summary.Columns.Select((name, i) => Column.Of(name, rows, row => row.Series.Days[row.Day][i])),
        ];
    }

    private static Summary[] Summarise(Evaluation values, int point, int first, int days, bool paired, bool running)
    {
        var summaries = new Summary[days];
        double[] buffer = new double[values.Replicates], totals = new double[values.Replicates];
        for (int day = 0; day < days; day++)
        {
            Span<double> today = paired ? Comparison.Averted(values[0, first + day], values[point, first + day], buffer) : values[point, first + day];
            for (int i = 0; running && i < totals.Length; i++)
            {
                totals[i] += today[i];
            }
            summaries[day] = Summary.Of(running ? totals : today);
        }
        return summaries;
    }
}
