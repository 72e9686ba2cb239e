using System.Globalization;
using SvEir.Host.Analyses.Designs;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models;
using SvEir.Host.Reports;
using SvEir.Host.Scenarios;
using SvEir.Host.Text;

namespace SvEir.Host.Analyses.Sweeps;

/// <summary>A finished sweep in words and small tables: how often each policy is best, and where the best one changes.</summary>
internal sealed class SweepReport(SweepPlan plan, Standings standings)
{
    public const string Tie = "(tie)";
    private const int MostColumns = 8, MostStretches = 8;

    private readonly string[] names = [.. plan.Policies, Tie];
    private readonly WinCount all = standings.All;
    private readonly Measure lead = plan.Measures[plan.Lead];

    private string Outcome => plan.Simulator.Outcomes.First(outcome => outcome.Name == lead.Outcome).Label;

    private bool Compares => plan.Policies.Count > 1;

    private Design Design => plan.Design;

    private string Basis
    {
        get
        {
            Scenario scenario = plan.Simulator.Scenario;
            string ages = lead.Age is null ? "all ages" : $"ages {lead.AgeLabel(scenario.Ages)}";
            ages += lead.Group.IsEveryone ? "" : $", {scenario.Axes.Describe(lead.Group.Subgroup, lead.Group.Sets)}";
            string figures = plan.Simulator.Settings switch
            {
                { Deterministic: true } => "expected values",
                { Replicates: 1 } => "one replicate",
                var run => $"means of {run.Replicates:N0} replicates",
            };
            return $"{scenario.Calendar.DaysOf(lead.Period)}, {ages}; {figures}";
        }
    }

    public Report Build(IReadOnlyList<string> invalidExamples)
    {
        string title = plan.Simulator.Scenario.Title;
        string[] notes = [.. Notes(invalidExamples)];
        Dictionary<string, string> varied = Design.Factors.ToDictionary(factor => factor.Name, factor => $"varied: {ValuesOf(factor)}");
        if (all.Points == 0)
        {
            return new Report(title, "No point is valid.", [], [], notes, varied);
        }
        return new Report(title, Answer(), [.. Tables()], [.. new SweepCharts(plan, standings, Outcome, Basis).All()], notes, varied);
    }

    /// <summary>Never 0% for some, nor 100% for nearly all.</summary>
    private static string Share(long part, long whole) => (100.0 * part / whole) switch
    {
        > 0 and < 0.1 => "<0.1%",
        > 99.9 and < 100 => ">99.9%",
        var percent => $"{percent:0.#}%",
    };

    private IEnumerable<string> Notes(IReadOnlyList<string> invalidExamples)
    {
        yield return $"The design is {Design.Description}. Every point and policy uses the same random numbers.";
        if (Compares)
        {
            yield return $"Best means the lowest mean of {Outcome}, however small the lead; the excess shows what is at stake.";
        }
        else if (plan.Paired && plan.Simulator.Scenario.Policies.Count > 1)
        {
            yield return "The reference policy ran alone, as it does when a parameter that the policies set is varied; "
                + "--policy adds others.";
        }
        if (all.Points < Design.Count)
        {
            yield return $"Invalid points are left out of every table and chart. {Sweep.InvalidFile} lists them, from {invalidExamples[0]}";
        }
    }

    private string ValuesOf(Variation factor)
    {
        TableEntry vary = plan.Simulator.Scenario.Document.Section(SweepPlan.Section).Section(Variations.Key);
        if (vary[factor.Name] is not { } given)
        {
            return $"as in {PointTable.FileName}";
        }
        return factor.Range is null ? Spelling.List([.. factor.Levels!.Select(level => level.Label)]) : given.AsText();
    }

    private string Answer()
    {
        long invalid = Design.Count - all.Points;
        string noun = all.Points == 1 ? "point" : "points";
        string points = invalid > 0 ? $"{all.Points:N0} valid {noun}" : $"{all.Points:N0} {noun}";
        string leftOut = invalid switch
        {
            0 => "",
            1 => " 1 invalid point is left out.",
            _ => $" {invalid:N0} invalid points are left out.",
        };
        if (!Compares)
        {
            string range = $"{Figures.Readable(standings.Least)} to {Figures.Readable(standings.Most)}";
            return $"Under {names[0]}, {Outcome} range from {range} over {points}.{leftOut}";
        }
        long wins = all.Wins[all.Leader];
        string subject = all.Leader == plan.Policies.Count ? "Two or more policies tie for" : $"{names[all.Leader]} has";
        string everywhere = wins == 1 ? "the one point" : $"all {points}";
        string where = wins < all.Points ? $"{wins:N0} of {points} ({Share(wins, all.Points)})" : everywhere;
        return $"{subject} the lowest {Outcome} at {where}.{leftOut}";
    }

    private IEnumerable<ReportTable> Tables()
    {
        if (Compares)
        {
            yield return Overall();
            if (Changes() is { Rows.Count: > 0 } changes)
            {
                yield return changes;
            }
            if (Confines() is { Rows.Count: > 0 } confines)
            {
                yield return confines;
            }
        }
        if (standings.Listed.Count > 0 && plan.Policies.Count <= MostColumns && plan.Design.Factors.Count <= MostColumns)
        {
            yield return PointByPoint();
        }
        else if (!Compares)
        {
            yield return Swings();
        }
    }

    private ReportTable Overall()
    {
        List<string[]> rows = [];
        foreach ((int policy, string name) in plan.Policies.Index())
        {
            double[] figures = [all.Mean(policy), standings.Excess[policy] / all.Points, standings.LargestExcess[policy]];
            rows.Add([name, $"{all.Wins[policy]:N0}", Share(all.Wins[policy], all.Points), .. figures.Select(Figures.Readable)]);
        }
        if (all.Ties > 0)
        {
            rows.Add([Tie, $"{all.Ties:N0}", Share(all.Ties, all.Points), "", "", ""]);
        }
        string[] columns = ["policy", "best at", "share", $"mean {Outcome}", "mean excess", "largest excess"];
        return new ReportTable($"How often each policy is best ({Basis})", columns, rows);
    }

    /// <summary>Along each factor, the stretches in which one policy clearly leads, if more than one policy has any.</summary>
    private ReportTable Changes()
    {
        bool sampled = Design.Factors.Count > 1 && (Design.Kind != Design.Grid || Design.Table is not null);
        List<string[]> rows = [];
        foreach ((Bins bins, WinCount[] counts) in standings.Bins.Zip(standings.Along))
        {
            List<Stretch> stretches = Stretch.Along(counts, bins.IsOrdered, sampled);
            int changes = stretches.Zip(stretches.Skip(1)).Count(pair => pair.First.Leader != pair.Second.Leader);
            if (changes >= MostStretches)
            {
                rows.Add([bins.Factor.Name, bins.Span(0, bins.Count - 1), $"changes {changes} times", ""]);
            }
            else if (changes > 0)
            {
                rows.AddRange(stretches.Select(stretch => RowOf(stretch, bins, counts)));
            }
        }
        return new ReportTable("Where the best policy changes", ["parameter", "values", "most often best", "share there"], rows);
    }

    private string[] RowOf(Stretch stretch, Bins bins, WinCount[] counts)
    {
        string share = Share(stretch.Wins(counts, stretch.Leader), stretch.Points(counts));
        return [bins.Factor.Name, bins.Span(stretch.First, stretch.Last), names[stretch.Leader], share];
    }

    /// <summary>A policy that wins only in a corner leads along no factor, but its corner can be named.</summary>
    private ReportTable Confines()
    {
        List<string[]> rows = [];
        foreach (int policy in Enumerable.Range(0, names.Length).Where(policy => all.Wins[policy] > 0))
        {
            string[] limits = [.. standings.Bins.Zip(standings.Along, (bins, counts) => Confine(policy, bins, counts)).OfType<string>()];
            if (limits.Length > 0)
            {
                rows.Add([names[policy], string.Join("; ", limits.Take(MostColumns))]);
            }
        }
        return new ReportTable("Where each policy is best at all", ["policy", "only within"], rows);
    }

    /// <summary>The values of one factor at which a policy ever wins; null if that is no restriction.</summary>
    private static string? Confine(int policy, Bins bins, WinCount[] counts)
    {
        int[] used = WinCount.Used(counts);
        int[] won = [.. used.Where(bin => counts[bin].Wins[policy] > 0)];
        if (bins.IsOrdered)
        {
            bool reachesBothEnds = won[0] == used[0] && won[^1] == used[^1];
            return reachesBothEnds ? null : $"{bins.Factor.Name} {bins.Span(won[0], won[^1])}";
        }
        return won.Length == used.Length ? null : $"{bins.Factor.Name} {string.Join(" or ", won.Select(bins.Label))}";
    }

    private ReportTable PointByPoint()
    {
        string[] columns = [.. Design.Factors.Select(factor => factor.Name), .. plan.Policies];
        List<string[]> rows = [];
        foreach ((long point, int best, double[] means) in standings.Listed)
        {
            string[] row = [.. Design.Factors.Select((factor, f) => Shown(factor, Design[point, f])), .. means.Select(Figures.Readable)];
            rows.Add(Compares ? [.. row, names[best]] : row);
        }
        return Compares
            ? new ReportTable($"Mean {Outcome} at each point", [.. columns, "best"], rows)
            : new ReportTable($"Mean {Outcome} at each point ({Basis})", columns, rows);
    }

    private static string Shown(Variation factor, double uniform) => factor is { Levels: null, IsNumeric: true, Whole: false }
        ? factor.NumberAt(uniform).ToString("G4", CultureInfo.InvariantCulture)
        : factor.LabelAt(uniform);

    private ReportTable Swings()
    {
        List<string[]> rows = [];
        foreach ((Bins bins, WinCount[] counts) in standings.Bins.Zip(standings.Along))
        {
            int[] ascending = [.. WinCount.Used(counts).OrderBy(bin => counts[bin].Mean(0))];
            string[] Cells(int bin) => [Figures.Readable(counts[bin].Mean(0)), bins.Span(bin, bin)];
            rows.Add([bins.Factor.Name, .. Cells(ascending[0]), .. Cells(ascending[^1])]);
        }
        return new ReportTable($"Mean {Outcome} along each parameter ({Basis})", ["parameter", "lowest", "at", "highest", "at"], rows);
    }
}
