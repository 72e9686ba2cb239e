using SvEir.Host.Analyses.Run.Choices;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Storage;

namespace SvEir.Host.Analyses.Run;

/// <summary>The tables of a comparison. They are written as it runs, since the replicates need not fit in memory.</summary>
internal static class RunWriter
{
    public const string SummaryFile = "summary.parquet";
    private const int DailyRowsInAGroup = 250_000, InputsInAGroup = 250_000;

    /// <summary>Compares the policies.</summary>
    public static RunResult Write(RunPlan plan, StagedFolder folder)
    {
        bool keepsReplicates = plan.Kept.Contains(RunPlan.Replicates);
        RunResult result = keepsReplicates ? WriteReplicates(plan, folder) : plan.Execute();
        folder.WriteTable(SummaryFile, ResultColumns.Of(result.Rows, plan.Simulator.Scenario.Axes));
        if (result.Choice is { } choice)
        {
            ChoiceWriter.Write(choice, folder);
        }
        if (keepsReplicates && result.Draws is { } draws)
        {
            WriteInputs(draws, folder);
        }
        if (plan.Kept.Contains(RunPlan.Daily))
        {
            WriteDaily(plan.Simulator, folder);
        }
        return result;
    }

    /// <summary>The summary alone, which other analyses store beside their own tables.</summary>
    public static void WriteSummary(Simulator simulator, StagedFolder folder) =>
        folder.WriteTable(SummaryFile, ResultColumns.Of(new RunPlan(simulator).Compare(), simulator.Scenario.Axes));

    private static RunResult WriteReplicates(RunPlan plan, StagedFolder folder)
    {
        using Stream stream = folder.Create("replicates.parquet");
        using var file = new ParquetOutput(stream);
        PopulationAxes axes = plan.Simulator.Scenario.Axes;
        return plan.Execute((slice, values) =>
        {
            foreach ((int, int)[] series in ResultColumns.ReplicateGroups(values, plan.Measures.Count))
            {
                file.Append(ResultColumns.Replicates(
                    values, series, index => plan.Points[index].Policy, plan.Measures, axes, slice.FirstReplicate));
            }
        });
    }

    private static void WriteInputs(RunDraws draws, StagedFolder folder)
    {
        using Stream stream = folder.Create("inputs.parquet");
        using var file = new ParquetOutput(stream);
        foreach (int[] replicates in Enumerable.Range(0, draws.Replicates).Chunk(1 + InputsInAGroup / draws.Names.Count))
        {
            file.Append(draws.ColumnsOf(replicates));
        }
    }

    private static void WriteDaily(Simulator simulator, StagedFolder folder)
    {
        using Stream stream = folder.Create("daily.parquet");
        using var file = new ParquetOutput(stream);
        Calendar calendar = simulator.Scenario.Calendar;
        var wanted =
            from outcome in simulator.Outcomes
            from people in Detail.PeopleOf(simulator, outcome, 1)
            select (outcome, people);
        IEnumerable<DailySeries> all = DailySeries.Compute(simulator, simulator.Settings.Replicates, wanted);
        foreach (DailySeries[] group in all.Chunk(1 + DailyRowsInAGroup / calendar.Days))
        {
            file.Append(ResultColumns.Of(group, simulator.Scenario));
        }
    }
}
