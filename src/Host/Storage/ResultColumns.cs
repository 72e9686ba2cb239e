using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Statistics;

namespace SvEir.Host.Storage;

/// <summary>The columns of the stored tables of summaries, daily series and replicates.</summary>
internal static class ResultColumns
{
    /// <summary>Unless one measure has more. Writing a row takes about 300 bytes for a moment.</summary>
    private const int ReplicatesInAGroup = 1 << 17;

    public static Column[] Of(IReadOnlyList<SummaryRow> rows, PopulationAxes axes) =>
    [
        Column.Of("policy", rows, row => row.Policy),
        Column.Of("versus", rows, row => row.Versus),
        Column.Of("outcome", rows, row => row.Outcome),
        Column.Of("age_group", rows, row => row.AgeGroup),
        .. axes.SetNames.Select((set, i) => Column.Of(set, rows, row => row.Groups[i])),
        Column.Of("period", rows, row => row.Period),
        .. Summary.Columns.Select((name, i) => Column.Of(name, rows, row => row.Summary[i])),
    ];

    /// <summary>One row a day.</summary>
    public static Column[] Of(IReadOnlyList<DailySeries> all, Scenario scenario)
    {
        (DailySeries Series, int Day)[] rows = [.. all.SelectMany(series => series.Days.Select((_, day) => (series, day)))];
        return
        [
            Column.Of("policy", rows, row => row.Series.Policy),
            Column.Of("versus", rows, row => row.Series.Versus),
            Column.Of("outcome", rows, row => row.Series.Outcome),
            Column.Of("age_group", rows, row => row.Series.AgeGroup),
            .. Groups(scenario.Axes, rows, row => row.Series.Curve.Group),
            .. Days(scenario.Calendar, rows, row => row.Day),
            Column.Of("replicates", rows, row => row.Series.Replicates),
            .. Summary.Columns.Select((name, i) => Column.Of(name, rows, row => row.Series.Days[row.Day][i])),
        ];
    }

    /// <summary>One for each set of groups.</summary>
    public static IEnumerable<Column> Groups<TRow>(PopulationAxes axes, IReadOnlyList<TRow> rows, Func<TRow, GroupChoice> group) =>
        axes.Sets.Select(set => Column.Of(set.Name, rows, row => set.LabelOf(group(row))));

    /// <summary>The day's number, and its date if the scenario has dates.</summary>
    public static Column[] Days<TRow>(Calendar calendar, IReadOnlyList<TRow> rows, Func<TRow, int> day)
    {
        var numbers = Column.Of("day", rows, row => day(row) + calendar.FirstNumber);
        return calendar.Start is { } start ? [numbers, Column.Of("date", rows, row => start.AddDays(day(row)))] : [numbers];
    }

    /// <summary>Every measure of every point of an evaluation, in the runs that make one row group of replicates each.</summary>
    public static IEnumerable<(int Point, int Measure)[]> ReplicateGroups(Evaluation values, int measures) =>
        Enumerable.Range(0, values.Points * measures)
            .Select(series => Math.DivRem(series, measures))
            .Chunk(Math.Max(1, ReplicatesInAGroup / values.Replicates));

    /// <summary>A row for each replicate of some measures and points of an evaluation.</summary>
    /// <param name="policyOf">By point.</param>
    public static Column[] Replicates(
        Evaluation values, (int Point, int Measure)[] series, Func<int, string> policyOf, IReadOnlyList<Measure> measures,
        PopulationAxes axes, int firstReplicate)
    {
        var rows = new (int Point, int Measure, int Replicate)[series.Length * values.Replicates];
        for (int row = 0; row < rows.Length; row++)
        {
            (int index, int replicate) = Math.DivRem(row, values.Replicates);
            rows[row] = (series[index].Point, series[index].Measure, replicate);
        }
        return
        [
            Column.Of("policy", rows, row => policyOf(row.Point)),
            Column.Of("replicate", rows, row => firstReplicate + row.Replicate),
            Column.Of("outcome", rows, row => measures[row.Measure].Outcome),
            Column.Of("age_group", rows, row => measures[row.Measure].AgeLabel(axes.Ages)),
            .. Groups(axes, rows, row => measures[row.Measure].Group),
            Column.Of("period", rows, row => measures[row.Measure].Period.Name),
            Column.Of("value", rows, row => values[row.Point, row.Measure][row.Replicate]),
        ];
    }
}
