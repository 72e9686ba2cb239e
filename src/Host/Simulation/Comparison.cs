using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Host.Statistics;

namespace SvEir.Host.Simulation;

/// <summary>
/// A measure under a policy; or, with <paramref name="Versus"/>, what the policy averts: that policy's value minus its own.
/// </summary>
internal sealed record SummaryRow(string Policy, string Versus, string Outcome, string AgeGroup, string Period, Summary Summary)
{
    /// <summary>Where there are no groups.</summary>
    public static readonly string[] Columns = ["policy", "versus", "outcome", "age_group", "period", .. Summary.Columns];

    /// <summary>For each set of groups, the row's own, or "all".</summary>
    public IReadOnlyList<string> Groups { get; init; } = [];

    public bool IsOfAllGroups => Groups.All(group => group == AgeGroups.All);

    public object?[] Cells =>
        [Policy, Versus, Outcome, AgeGroup, .. Groups, Period, Summary.Mean, Summary.Sd, Summary.Q05, Summary.Median, Summary.Q95];

    public static string[] ColumnsFor(PopulationAxes axes) =>
        ["policy", "versus", "outcome", "age_group", .. axes.SetNames, "period", .. Summary.Columns];

    public static SummaryRow Of(string policy, string versus, Measure measure, PopulationAxes axes, Summary summary) =>
        new(policy, versus, measure.Outcome, measure.AgeLabel(axes.Ages), measure.Period.Name, summary)
        {
            Groups = axes.LabelsOf(measure.Group),
        };
}

/// <summary>Compares policies on shared random numbers.</summary>
internal static class Comparison
{
    /// <summary>Every outcome, in each age and group and in all, over each period.</summary>
    public static Measure[] AllMeasures(Simulator simulator)
    {
        int detail = Detail.Of(simulator);
        return
        [
            .. from outcome in simulator.Outcomes
               where !outcome.DailyOnly
               from people in Detail.PeopleOf(simulator, outcome, detail)
               from period in simulator.Scenario.Periods
               select new Measure(outcome.Name, period, people),
        ];
    }

    /// <summary>Each policy's own measures; then, if the first is the reference, what each other averts.</summary>
    public static Contrast[] Contrasts(int policies, int measures, bool firstIsReference)
    {
        Contrast[] own = [.. from policy in Enumerable.Range(0, policies)
                             from measure in Enumerable.Range(0, measures)
                             select new Contrast(policy, measure)];
        return firstIsReference ? [.. own, .. own.Skip(measures).Select(contrast => contrast with { Versus = 0 })] : own;
    }

    /// <summary>A row for each of <see cref="Contrasts"/>.</summary>
    /// <param name="onSlice">Sees every slice of the replicates.</param>
    public static IReadOnlyList<SummaryRow> Run(
        Simulator simulator, IReadOnlyList<Point> points, int replicates, IReadOnlyList<Measure> measures,
        Action<Slice, Evaluation>? onSlice = null)
    {
        Scenario scenario = simulator.Scenario;
        Contrast[] contrasts = Contrasts(points.Count, measures.Count, points[0].Policy == scenario.Reference);
        var summariser = new Summariser(simulator, measures, points.Count, contrasts) { OnSlice = onSlice };
        SummarisedGroups result = summariser.Run([points], replicates).First();
        if (result.Failure is { } failure)
        {
            throw failure.Error;
        }
        return [.. contrasts.Zip(result.Summaries, (contrast, summary) => SummaryRow.Of(
            points[contrast.Point].Policy, contrast.Versus is null ? "" : scenario.Reference, measures[contrast.Measure], scenario.Axes,
            summary))];
    }
}
