using SvEir.Host.Analyses.Run.Choices;
using SvEir.Host.Models;
using SvEir.Host.Reports;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Statistics;

namespace SvEir.Host.Analyses.Run;

/// <summary>The report of a comparison of policies. It needs no particular outcome: what is drawn follows from the model.</summary>
internal sealed class RunReport
{
    /// <summary>As many lines as a reader can tell apart.</summary>
    public const int MostPolicies = 8;

    private const int MostHeadlines = 4, MostSeries = 8, MostPanels = 9, MostBars = 50, MostAgeBars = 24;
    private const string Coverage = "coverage", ReproductionNumber = "effective_rt";

    private readonly Simulator simulator;
    private readonly RunResult result;
    private readonly Timeline timeline;
    private readonly List<Curve> curves = [];
    private readonly List<string> notes = [];

    /// <summary>Charts are planned first and built last, so that all their curves come from one simulation.</summary>
    private readonly List<(string Section, Func<Chart?> Build)> planned = [];

    public RunReport(RunResult result)
    {
        (this.result, simulator) = (result, result.Simulator);
        HashSet<string> drawn = [.. result.Ranked.Take(MostPolicies - (Compares ? 1 : 0)), Reference];
        timeline = new Timeline(simulator, [.. simulator.Policies.Where(policy => drawn.Contains(policy))]);
        if (timeline.Policies.Count < simulator.Policies.Count)
        {
            string which = Compares ? "the reference, and the best" : "the best";
            notes.Add($"The curves show {timeline.Policies.Count} of the {simulator.Policies.Count:N0} policies: " +
                $"{which} by {result.Headlines[0].Label}. Choose others with --policy.");
        }
    }

    private bool Compares => result.Compared.Length > 0;

    private string Reference => simulator.Scenario.Reference;

    private AgeGroups Ages => simulator.Scenario.Ages;

    private Period Period => simulator.Settings.Period;

    public Report Build()
    {
        foreach (Outcome outcome in Limited(result.Headlines, MostHeadlines).Concat(Incidence()))
        {
            PlanOutcome(outcome);
        }
        Outcome[] series = [.. simulator.Outcomes.Where(outcome => outcome.DailyOnly).OrderBy(outcome => outcome.Name != Coverage)];
        foreach (Outcome one in Limited(series, MostSeries))
        {
            PlanSeries(one);
        }
        GroupReport[] groups = GroupReport.Of(result);
        timeline.Compute([.. curves, .. groups.SelectMany(set => set.Curves())]);

        List<Chart> charts = result.Choice is null ? [] : new ChoiceCharts(result.Choice, timeline).All();
        foreach ((string section, Func<Chart?> build) in planned)
        {
            if (build() is { } chart)
            {
                charts.Add(chart with { Section = section });
            }
        }
        charts.AddRange(groups.SelectMany(set => set.Charts(timeline)));
        var doses = new DoseReport(simulator, timeline.Policies);
        charts.AddRange(doses.Charts(timeline));
        if (ModelDiagram.Of(simulator.Model(new Point(simulator.Policies[0])).Structure) is { } diagram)
        {
            charts.Add(diagram);
        }
        else
        {
            notes.Add($"The model is not drawn: it has more than {Diagram.MostBoxes} compartments or {Diagram.MostArrows} arrows.");
        }
        DrawNotes? doubts = result.Draws is { } draws ? new DrawNotes(simulator, draws) : null;
        if (simulator.Settings.Replicates > 1)
        {
            string spread = doubts?.Method()
                ?? "Intervals and bands show chance alone, with every parameter fixed; they leave out doubt about the parameters.";
            const string Pairing = "Policies share their random numbers, and what one averts is worked out replicate by replicate.";
            notes.Add(Compares ? $"{spread} {Pairing}" : spread);
        }
        notes.AddRange(result.Choice is null ? [] : new ChoiceReport(result.Choice).Notes());
        notes.Add($"{RunWriter.SummaryFile} holds every outcome by policy, age group and period.");
        ReportTable[] tables = [.. result.Tables(), .. groups.Select(set => set.Table()), .. doses.Tables()];
        return new Report(simulator.Scenario.Title, result.Answer(), tables, charts, [.. timeline.Faults, .. notes], doubts?.Shown());
    }

    private IEnumerable<Outcome> Limited(IReadOnlyList<Outcome> outcomes, int most)
    {
        if (outcomes.Count > most)
        {
            string names = string.Join(", ", outcomes.Skip(most).Select(outcome => outcome.Name));
            notes.Add($"Not drawn: {names}. --keep daily stores every series.");
        }
        return outcomes.Take(most);
    }

    /// <summary>The outcome that counts infections or cases, going by its name, unless that is a headline.</summary>
    private IEnumerable<Outcome> Incidence()
    {
        Outcome[] counts = [.. simulator.Outcomes.Where(outcome => outcome is { DailyOnly: false, Reduction: Reduction.Sum })];
        IEnumerable<Outcome> named =
            from word in (string[])["infect", "case", "incidence"]
            from outcome in counts
            where outcome.Name.Contains(word, StringComparison.OrdinalIgnoreCase)
            select outcome;
        IEnumerable<Outcome> others = counts.Where(outcome => !outcome.Certain && !outcome.Headline);
        return named.Concat(others).Take(1).Except(result.Headlines);
    }

    private void PlanOutcome(Outcome outcome)
    {
        (string label, string name) = (outcome.Label, RunResult.Capitalised(outcome.Label));
        bool leads = outcome == result.Headlines[0];
        if (leads && simulator.Policies.Count > 2)
        {
            planned.Add((name, () => Totals(outcome)));
        }
        if (outcome.Reduction == Reduction.Sum)
        {
            string since = $"Counted from {simulator.Scenario.Calendar.NameOf(Period.First)}.";
            var total = new Curve(outcome, null, timeline.InPeriod, Running: true);
            if (Compares)
            {
                PlanCurve(name, $"{name} averted, against {Reference}", $"cumulative {label} averted", total with { Paired = true }, since);
            }
            PlanCurve(name, $"Cumulative {label}", $"cumulative {label}", total, since);
            PlanCurve(name, $"Daily {label}", $"{label} a day", new Curve(outcome, null, ..));
        }
        else if (outcome.Reduction != Reduction.FirstDay)
        {
            PlanCurve(name, $"{name}: each day's value", label, new Curve(outcome, null, ..));
        }
        if (leads && outcome.ByAge && Ages.Count > 1)
        {
            planned.Add((name, () => OutcomeByAge(outcome)));
        }
    }

    private void PlanSeries(Outcome series)
    {
        string name = RunResult.Capitalised(series.Label), section = series.Name == Coverage ? "Coverage" : "Other daily series";
        PlanCurve(section, name, series.Label, new Curve(series, null, ..));
        if (series.Name != Coverage || !series.ByAge || Ages.Count == 1)
        {
            return;
        }

        int count = Math.Min(Ages.Count, MostPanels);
        Curve[] panels = [.. Enumerable.Range(0, count).Select(i => new Curve(series, i * (Ages.Count - 1) / (count - 1), ..))];
        curves.AddRange(panels);
        planned.Add((section, () => Panels($"{name}, by age", panels)));
        if (count < Ages.Count)
        {
            Range lastStep = (timeline.InPeriod.End.Value - 1)..timeline.InPeriod.End;
            Curve[] ends = [.. Enumerable.Range(0, Ages.Count).Select(age => new Curve(series, age, lastStep))];
            curves.AddRange(ends);
            planned.Add((section, () => AtPeriodEnd(name, ends)));
        }
    }

    private void PlanCurve(string section, string title, string unit, Curve curve, string remark = "")
    {
        curves.Add(curve);
        planned.Add((section, () => OverTime(title, unit, curve, remark)));
    }

    private XyChart? OverTime(string title, string unit, Curve curve, string remark)
    {
        XySeries[] lines = timeline.Lines(curve);
        if (lines is [])
        {
            return null;
        }
        List<Mark> marks = curve.Outcome.Name == ReproductionNumber ? [new Mark("", Y: 1)] : [];
        double? lastObserved = result.Draws?.States is { } states ? timeline.PlaceOf(states.LastDay) : null;
        if (lastObserved > lines[0].X[0] && lastObserved < lines[0].X[^1])
        {
            marks.Add(new Mark("last observation", X: lastObserved));
        }
        string caption = $"{remark} {timeline.Basis(curve)}".Trim();
        ChartAxis axis = AxisOf(curve.Outcome, unit, lines);
        return new XyChart(title, timeline.Axis, axis, lines, marks is [] ? null : marks) { Caption = caption };
    }

    /// <param name="ends">By age: a series on the period's last step.</param>
    private Chart? AtPeriodEnd(string name, Curve[] ends)
    {
        if (timeline.SeriesOf(ends[0]) is [])
        {
            return null;
        }
        string title = $"{name} by {simulator.Scenario.Calendar.NameOf(Period.Last)}";
        ChartAxis axis = AxisOf(ends[0].Outcome, ends[0].Outcome.Label, timeline.Lines(ends[^1]));
        Summary Value(string policy, int age) => timeline.SeriesOf(ends[age]).First(series => series.Policy == policy).Days[0];
        return ByAge(title, axis, timeline.Policies, Value, timeline.Basis(ends[0]));
    }

    /// <summary>Coverage is shown as a percentage, unless the model counts it in people.</summary>
    private static ChartAxis AxisOf(Outcome outcome, string unit, IEnumerable<XySeries> lines) =>
        new(unit, Percent: outcome.Name == Coverage && lines.All(line => line.Y.Max() < 5), FromZero: outcome.Name != ReproductionNumber);

    private PanelChart? Panels(string title, Curve[] ages)
    {
        Panel[] panels = [.. ages.Select(curve => new Panel($"Aged {Ages.Labels[curve.Age!.Value]}", timeline.Lines(curve)))];
        ChartAxis axis = AxisOf(ages[0].Outcome, ages[0].Outcome.Label, panels.SelectMany(panel => panel.Series));
        string some = ages.Length < Ages.Count ? $"{ages.Length} of the {Ages.Count} age groups." : "";
        string caption = $"{some} {timeline.Basis(ages[0])}".Trim();
        return panels[0].Series.Count == 0 ? null : new(title, timeline.Axis, axis, panels) { Caption = caption };
    }

    /// <summary>The table's figures, from the best policy down.</summary>
    private BarChart Totals(Outcome outcome)
    {
        string[] policies = [.. result.Ranked.Take(MostBars)];
        Summary[] values = [.. policies.Select(policy => Compares ? result.Averted(policy, outcome) : result.Own(policy, outcome))];
        string title = Compares ? $"What each policy averts, against {Reference}" : $"{RunResult.Capitalised(outcome.Label)} by policy";
        string unit = Compares ? $"{outcome.Label} averted" : outcome.Label;
        string cut = result.Ranked.Count() > MostBars ? $"; the best {MostBars}" : "";
        string caption = $"{RunResult.Capitalised(result.Caption)}{cut}.";
        return new BarChart(title, new ChartAxis(unit), policies, [BarsOf("", values, 0)]) { Caption = caption };
    }

    private Chart OutcomeByAge(Outcome outcome)
    {
        string versus = Compares ? Reference : "", unit = outcome.Label + (Compares ? " averted" : "");
        ILookup<string, SummaryRow> byPolicy = result.Rows
            .Where(row => row.Outcome == outcome.Name && row.Versus == versus && row.Period == Period.Name && row.AgeGroup != AgeGroups.All)
            .Where(row => row.IsOfAllGroups)
            .ToLookup(row => row.Policy);
        return ByAge(
            $"{RunResult.Capitalised(unit)} in each age group", new ChartAxis(unit, FromZero: true),
            [.. timeline.Policies.Where(byPolicy.Contains)], (policy, age) => byPolicy[policy].ElementAt(age).Summary,
            RunResult.Capitalised(result.Caption.Replace(", all ages:", ":")) + ".");
    }

    /// <summary>Bars where they are few; otherwise lines over the middle of each group.</summary>
    private Chart ByAge(string title, ChartAxis axis, IReadOnlyList<string> policies, Func<string, int, Summary> value, string caption)
    {
        Summary[] Of(string policy) => [.. Enumerable.Range(0, Ages.Count).Select(age => value(policy, age))];
        if (Ages.Count * policies.Count <= MostAgeBars)
        {
            Bars[] bars = [.. policies.Select(policy => BarsOf(policy, Of(policy), timeline.ColourOf(policy)))];
            return new BarChart(title, axis, [.. Ages.Labels.Select(label => $"aged {label}")], bars) { Caption = caption };
        }
        double[] middles = [.. Enumerable.Range(0, Ages.Count).Select(Ages.MiddleOf)];
        SeriesStyle style = Ages.Count <= MostAgeBars ? SeriesStyle.LineAndPoints : SeriesStyle.Line;
        XySeries[] lines = [.. policies.Select(policy => timeline.Line(policy, middles, Of(policy), _ => 1) with { Style = style })];
        return new XyChart(title, new("age in years, at the middle of the group", FromZero: true), axis, lines) { Caption = caption };
    }

    private static Bars BarsOf(string name, Summary[] summaries, int colour) => new(
        name, Array.ConvertAll(summaries, one => one.Median), Array.ConvertAll(summaries, one => one.Q05),
        Array.ConvertAll(summaries, one => one.Q95), colour);
}
