using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Statistics;
using SvEir.Host.Storage;

namespace SvEir.Host.Analyses.Sweeps;

/// <summary>The rows of a sweep's tables: those of `run`, behind the point and its values.</summary>
internal sealed class PartTables(SweepPlan plan)
{
    /// <summary>In one row group of daily values.</summary>
    private const int RowsInAGroup = 1 << 18;

    public string[] SummaryColumns => [SweepPlan.PointColumn, .. plan.FactorColumns, .. SummaryRow.ColumnsFor(Scenario.Axes)];

    private Scenario Scenario => plan.Simulator.Scenario;

    public Column[] Summaries(long[] points, ArraySegment<Summary> summaries) =>
    [
        .. plan.ColumnsOf(points, plan.Rows.Count),
        .. ResultColumns.Of(plan.Rows, Scenario.Axes)[..^Summary.Columns.Length].Select(column => Tiled(column, points.Length)),
        .. Summary.Columns.Select((name, i) => Column.Of(name, summaries, summary => summary[i])),
    ];

    public IEnumerable<object?[]> Cells(Part part, Summary[] summaries)
    {
        int next = 0;
        foreach (long point in part.Points)
        {
            object[] front = [point, .. plan.Design.Factors.Select((_, factor) => plan.Design.CellOf(point, factor))];
            foreach (SummaryRow row in plan.Rows)
            {
                yield return [.. front, .. (row with { Summary = summaries[next++] }).Cells];
            }
        }
    }

    public void AppendReplicates(ParquetOutput file, Part part, Slice slice, Evaluation values)
    {
        long firstPoint = part.First + slice.FirstPoint / plan.Policies.Count;
        foreach ((int, int)[] series in ResultColumns.ReplicateGroups(values, plan.Measures.Count))
        {
            file.Append(ReplicateColumns(values, series, firstPoint, slice.FirstReplicate));
        }
    }

    /// <summary>A row group of no rows, so that a part whose points are all invalid still has its columns.</summary>
    public void AppendNothing(ParquetOutput file, string table) => file.Append(table == SweepPlan.Daily
        ? [.. plan.ColumnsOf([], 0), .. ResultColumns.Of([], Scenario)]
        : ReplicateColumns(new Evaluation(0, 0, 0), [], 0, 0));

    public void AppendDaily(ParquetOutput file, long point)
    {
        var simulator = new Simulator(Scenario.With(plan.Design.SettingsOf(point)), plan.Simulator.Backend);
        Outcome OutcomeOf(Measure measure) => simulator.Outcomes.First(outcome => outcome.Name == measure.Outcome);
        var wanted = plan.Measures.Select(measure => (OutcomeOf(measure), measure.People)).Distinct();
        IEnumerable<DailySeries> all = DailySeries.Compute(simulator, simulator.Settings.Replicates, wanted);
        foreach (DailySeries[] group in all.Chunk(1 + RowsInAGroup / Scenario.Calendar.Days))
        {
            Column[] columns = ResultColumns.Of(group, Scenario);
            file.Append([.. plan.ColumnsOf([point], columns[0].Values.Length), .. columns]);
        }
    }

    /// <param name="series">A run is a place in the evaluation, which has each policy at each point in turn.</param>
    private Column[] ReplicateColumns(Evaluation values, (int Run, int Measure)[] series, long firstPoint, int firstReplicate)
    {
        int policies = plan.Policies.Count;
        long[] points = Array.ConvertAll(series, one => firstPoint + one.Run / policies);
        return
        [
            .. plan.ColumnsOf(points, values.Replicates),
            .. ResultColumns.Replicates(
                values, series, run => plan.Policies[run % policies], plan.Measures, Scenario.Axes, firstReplicate),
        ];
    }

    private static Column Tiled(Column column, int times)
    {
        string[] tile = (string[])column.Values, values = new string[tile.Length * times];
        for (int i = 0; i < times; i++)
        {
            tile.CopyTo(values, i * tile.Length);
        }
        return column with { Values = values };
    }
}
