using SvEir.Host.Models;
using SvEir.Host.Reports;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Statistics;
using SvEir.Host.Text;

namespace SvEir.Host.Analyses.Run;

/// <summary>A run's leading outcome in each group of one set: a table, bars, and curves over time.</summary>
internal sealed class GroupReport
{
    private const int MostRows = 20, MostBars = 40, MostPanels = 12;

    /// <summary>A curve by group keeps a tally for each subgroup and day, so past this many there are none.</summary>
    private const int MostSubgroupDays = 500_000;

    private readonly RunResult result;
    private readonly PopulationAxis set;
    private readonly Outcome outcome;
    private readonly Dictionary<(string Policy, bool Paired, string Group), Summary> summaries;

    private GroupReport(RunResult result, int place, Outcome outcome)
    {
        (this.result, set, this.outcome) = (result, result.Simulator.Scenario.Axes.Sets[place], outcome);
        bool IsOfOneGroup(SummaryRow row) => row.Groups[place] != AgeGroups.All && row.Groups.Count(group => group != AgeGroups.All) == 1;
        summaries = result.Rows
            .Where(row => row.Outcome == outcome.Name && row.AgeGroup == AgeGroups.All)
            .Where(row => row.Period == result.Simulator.Settings.Period.Name && IsOfOneGroup(row))
            .ToDictionary(row => (row.Policy, row.Versus != "", row.Groups[place]), row => row.Summary);
    }

    private Scenario Scenario => result.Simulator.Scenario;

    private bool Compares => result.Compared.Length > 0;

    /// <summary>The policy by which groups are ranked, where not all are shown.</summary>
    private string Basis => Compares ? Scenario.Reference : result.Ranked.First();

    private string Section => $"By {set.Name}";

    /// <summary>One for each set that an outcome is by; a headline, if any is.</summary>
    public static GroupReport[] Of(RunResult result) =>
    [
        .. from set in result.Simulator.Scenario.Axes.Sets.Index()
           let outcomes = result.Headlines.Concat(result.Simulator.Outcomes)
           from outcome in outcomes.Where(one => !one.DailyOnly && one.Sets.HasFlag(set.Item.Along)).Take(1)
           select new GroupReport(result, set.Index, outcome),
    ];

    public ReportTable Table()
    {
        string best = result.Ranked.First();
        double[] people = PopulationAxes.SumBy(set, result.Simulator.Inputs(new Point(Basis)).Population);
        List<string> columns = [set.Name, "people", $"under {Basis}"];
        columns.AddRange(Compares ? [$"under {best}", "averted"] : []);
        List<string[]> rows = [];
        foreach (int group in Shown(MostRows))
        {
            string Cell(string policy, bool paired) => RunResult.Shown(summaries[(policy, paired, set.Labels[group])]);
            List<string> row = [set.Labels[group], Figures.Readable(people[group]), Cell(Basis, paired: false)];
            row.AddRange(Compares ? [Cell(best, paired: false), Cell(best, paired: true)] : []);
            rows.Add([.. row]);
        }
        return new ReportTable($"{RunResult.Capitalised(outcome.Label)} by {set.Name}{Which(rows.Count)}", columns, rows);
    }

    /// <summary>What <see cref="Charts"/> needs of the timeline.</summary>
    public Curve[] Curves()
    {
        if (outcome.Reduction == Reduction.FirstDay || (long)Scenario.Axes.Count * Scenario.Calendar.Days > MostSubgroupDays)
        {
            return [];
        }
        return [.. Shown(MostPanels).Select(group => new Curve(outcome, null, ..) { Group = default(GroupChoice).With(set, group) })];
    }

    public IEnumerable<Chart> Charts(Timeline timeline)
    {
        yield return BarsOf(timeline);
        Curve[] curves = Curves();
        Panel[] panels = [.. curves.Select(curve => new Panel(set.LabelOf(curve.Group), timeline.Lines(curve)))];
        if (panels.Any(panel => panel.Series.Count > 0))
        {
            string unit = outcome.Label + (outcome.Reduction == Reduction.Sum ? " a day" : "");
            string title = $"{RunResult.Capitalised(unit)} by {set.Name}{Which(panels.Length)}";
            yield return new PanelChart(title, timeline.Axis, new ChartAxis(unit, FromZero: true), panels)
            {
                Caption = timeline.Basis(curves[0]),
                Section = Section,
            };
        }
    }

    private BarChart BarsOf(Timeline timeline)
    {
        string[] policies = [.. timeline.Policies.Where(policy => !Compares || policy != Scenario.Reference)];
        string[] groups = [.. Shown(Math.Min(MostRows, MostBars / policies.Length)).Select(group => set.Labels[group])];
        Bars Of(string policy)
        {
            Summary[] values = [.. groups.Select(group => summaries[(policy, Compares, group)])];
            return new Bars(
                policy, [.. values.Select(one => one.Median)], [.. values.Select(one => one.Q05)], [.. values.Select(one => one.Q95)],
                timeline.ColourOf(policy));
        }
        string unit = outcome.Label + (Compares ? " averted" : "");
        string title = $"{RunResult.Capitalised(unit)} by {set.Name}{Which(groups.Length)}";
        return new BarChart(title, new ChartAxis(unit, FromZero: true), groups, [.. policies.Select(Of)])
        {
            Caption = RunResult.Capitalised(result.Caption) + ".",
            Section = Section,
        };
    }

    /// <summary>All groups in their own order if they fit, and otherwise the highest.</summary>
    private int[] Shown(int most)
    {
        IEnumerable<int> groups = Enumerable.Range(0, set.Count);
        double Height(int group) => summaries[(Basis, false, set.Labels[group])].Median;
        return [.. set.Count <= most ? groups : groups.OrderByDescending(Height).Take(most)];
    }

    private string Which(int shown) => shown < set.Count ? $": the {shown} highest of {set.Count:N0} under {Basis}" : "";
}
