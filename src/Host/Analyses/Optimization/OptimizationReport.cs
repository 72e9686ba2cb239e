using SvEir.Host.Analyses.Designs;
using SvEir.Host.Reports;
using SvEir.Host.Statistics;
using SvEir.Host.Text;

namespace SvEir.Host.Analyses.Optimization;

/// <summary>The result of a search in sentences and small tables.</summary>
internal sealed class OptimizationReport(OptimizationResult optimum)
{
    private const string Best = "(best)";
    private const double NotableSurplus = 0.05;

    private readonly OptimizationPlan plan = optimum.Plan;

    private SearchSpace Space => plan.Space;

    private Score Winner => optimum.Winner;

    private int Tried => optimum.Search.Trials.Count;

    /// <summary>The policy that gives all that is not searched, if the scenario has others.</summary>
    private string? Start => plan.Simulator.Policies is [string only] && plan.Simulator.Scenario.Policies.Count > 1 ? only : null;

    private string Under => Start is null ? "" : $" under {Start}";

    public Report Build()
    {
        Dictionary<string, string> varied = Space.Decisions.Where(decision => decision.Variation is not null)
            .ToDictionary(decision => decision.Name, decision => $"searched: {decision.Range}");
        foreach (ShareGroup group in Space.Shares.Where(group => group.Whole is not null))
        {
            Array.ForEach(group.Names, name => varied.Remove(name.Value));
            varied[group.Whole!] = $"searched: a share for each {group.Axis!.Name}";
        }
        foreach (Variation input in plan.Uncertain)
        {
            varied[input.Name] = $"uncertain: {Wording.Range(input)}";
        }
        return new Report(
            plan.Simulator.Scenario.Title, Answer(), [.. Tables()], [.. OptimizationCharts.Of(plan, optimum)], [.. Notes()], varied);
    }

    /// <summary>The verdict, and then whatever should make a reader doubt it.</summary>
    public string Answer()
    {
        string verdict = optimum.Verdict switch
        {
            Verdict.Infeasible => Infeasible(),
            Verdict.Flat => Flat(),
            _ when optimum.Front.Count > 1 => TradeOff(),
            _ => BestSetting(),
        };
        return string.Join(' ', Caveats().Prepend(verdict));
    }

    public IEnumerable<ReportTable> Tables()
    {
        if (optimum.Verdict != Verdict.Found)
        {
            yield break;
        }
        yield return SettingsTable();
        yield return PoliciesTable();
        if (optimum.Front.Count > 1)
        {
            yield return FrontTable();
        }
    }

    public IEnumerable<string> Notes()
    {
        string each = plan.SearchReplicates > 1 ? $", each on the same {plan.SearchReplicates:N0} runs" : "";
        yield return $"The objective covers {plan.Simulator.Scenario.Calendar.DaysOf(plan.Objectives[0].Measure.Period)}. " +
            $"The search tried {Tried:N0} candidates{each}; with the scoring, that took {optimum.Runs:N0} runs.";
        if (optimum.Search.Rehearsed > 0)
        {
            yield return $"A deterministic search of {optimum.Search.Rehearsed:N0} more candidates gave it a start.";
        }
        foreach (string note in SharesUnlikeDoses())
        {
            yield return note;
        }
        if (plan.Targets.Any(target => !target.NamesPeriod))
        {
            foreach (string note in Wording.OtherPeriod(plan.Simulator, OptimizationPlan.Section))
            {
                yield return note;
            }
        }
        if (plan.Replicates > 1 && optimum.Verdict == Verdict.Found)
        {
            yield return "Figures are means, unless a quantile is named. They come from random numbers that the search did not see. " +
                "An interval is that of the estimate, and is narrower than the spread of single runs.";
        }
    }

    /// <summary>For each group of weights, the share that is furthest above its share of the doses, if that is far.</summary>
    private IEnumerable<string> SharesUnlikeDoses()
    {
        int[] position = Winner.Position!;
        foreach ((ShareGroup group, int[] axes) in optimum.Verdict == Verdict.Found ? Space.Shares.Zip(Space.Lattice.Groups) : [])
        {
            if (DosesReceived.SharesAt(Space.PointAt(position), group, plan.Simulator) is not { } doses)
            {
                continue;
            }
            double Surplus(int name) => (double)position[axes[name]] / Axis.Fine - doses[name];
            int furthest = Enumerable.Range(0, axes.Length).MaxBy(Surplus);
            if (Surplus(furthest) > NotableSurplus)
            {
                yield return $"A share counts only while its people wait in a tier that it weights: {group.Names[furthest].Value} is "
                    + $"{Space.LabelsAt(position)[axes[furthest]]}, and gets {100 * doses[furthest]:0.#}% of all doses.";
            }
        }
    }

    private string Infeasible()
    {
        IEnumerable<string> misses = Winner.Broken(plan).Select(miss => $"{miss.Value.Shown()} for {miss.Target.Rule}");
        return $"There is no optimum: none of the {Tried:N0} candidates{Under} meets the constraints. The nearest, at " +
            $"{Space.Describe(Winner.Position!)}, gives {string.Join("; ", misses)}.";
    }

    private string Flat()
    {
        string orChance = plan.Replicates > 1 ? ", or differ only by chance" : "";
        string remedy = Start is null ? "" : " To search from another policy, give --policy.";
        return $"There is no optimum: the objective is flat. All {Tried:N0} candidates{Under} give {Values(Winner)}{orChance}.{remedy}";
    }

    private string TradeOff() =>
        $"There is a trade-off{Under}, from {Values(optimum.Front[0], brief: true)} to {Values(optimum.Front[^1], brief: true)}. " +
        $"The compromise nearest the best of both is {Space.Describe(Winner.Position!)}.";

    private string BestSetting()
    {
        string opening = Start is null ? "The" : $"Starting from {Start}, the";
        string noTradeOff = plan.Objectives.Count > 1 ? " It is best in both objectives, so there is no trade-off." : "";
        return $"{opening} best setting is {Space.Describe(Winner.Position!)}, with {Values(Winner)}. {AgainstComparators()}{noTradeOff}";
    }

    private ReportTable SettingsTable()
    {
        IEnumerable<string> tolerances = plan.Objectives.Select((target, i) =>
            $"{Figures.Readable(plan.ToleranceAt(Winner.Values[i].Value))} {Wording.Label(plan.Simulator, target.Measure)}");
        string allowance = plan.Replicates > 1 ? ", allowing for chance" : "";
        static string[] Row(Profile profile, string best) => [profile.Decision.Name, best, AsGood(profile), profile.Decision.Range];
        return new ReportTable(
            $"Settings. As good: within {string.Join(" and ", tolerances)} of the best{allowance}, one at a time",
            ["parameter", "best", "as good", "searched"],
            [.. optimum.Profiles.Zip(Space.LabelsAt(Winner.Position!), Row)]);
    }

    private ReportTable PoliciesTable()
    {
        string[] gains =
            plan.Objectives.Count > 1 ? [.. plan.Objectives.Select(target => $"gain in {target.Label}")] : ["gain of the best"];
        string[] winnerRow = [Best, .. Cells(Winner), .. gains.Select(_ => "")];
        string[] Row(Comparator other) => [other.Policy, .. Cells(other.Score), .. other.Gains.Select(gain => gain.Shown())];
        return new ReportTable(
            $"Against the named policies, by {Basis()}",
            ["policy", .. TargetHeadings(), .. gains],
            [winnerRow, .. optimum.Comparators.Select(Row)]);
    }

    private ReportTable FrontTable()
    {
        string[] Row(Score score) => [.. Space.LabelsAt(score.Position!), .. Cells(score), score == Winner ? Best : ""];
        return new ReportTable(
            $"The trade-off, by {Basis()}",
            [.. Space.Decisions.Select(decision => decision.Name), .. TargetHeadings(), ""],
            [.. optimum.Front.Select(Row)]);
    }

    private IEnumerable<string> TargetHeadings() => plan.Targets.Select(target => target.Limit is null ? target.Label : target.Rule);

    /// <summary>What the scores come from.</summary>
    private string Basis()
    {
        if (plan.Replicates == 1)
        {
            return plan.Simulator.Settings.Deterministic ? "expected values" : "one fresh replicate";
        }
        string runs = plan.Uncertain.Count > 0 ? "draws of the inputs" : "replicates";
        return $"{plan.Replicates:N0} fresh {runs} (95% confidence intervals)";
    }

    private IEnumerable<string> Caveats()
    {
        if (!optimum.Search.Converged)
        {
            yield return $"The search stopped at its limit of {plan.Points:N0} candidates before it had settled; raise --points.";
        }
        if (optimum.Profiles.FirstOrDefault(profile => profile.Points.Any(point => point.Better)) is { } missed)
        {
            yield return $"A later check found a better value of {missed.Decision.Name}; raise --search-replicates or --points.";
        }
        if (FeasibleComparators().FirstOrDefault(other => other.Gains.All(gain => gain.High < 0)) is { } better)
        {
            yield return AdviceOn(better.Policy);
        }
        if (optimum.Verdict == Verdict.Found)
        {
            foreach ((Target target, Estimate value) in Winner.Broken(plan))
            {
                yield return $"On fresh runs it misses {target.Rule} by no more than chance, with {value.Shown()}.";
            }
        }
        string[] idle = [.. optimum.Profiles.Where(profile => profile.MakesNoDifference).Select(profile => profile.Decision.Name)];
        if (idle.Length > 0)
        {
            yield return idle.Length == 1
                ? $"{idle[0]} makes no difference there, so its value is arbitrary."
                : $"{Spelling.List(idle)} make no difference there, so their values are arbitrary.";
        }
        if (optimum.Search.Failure is { } failure)
        {
            yield return $"{optimum.Search.Trials.Count(trial => !trial.IsValid):N0} candidates could not be simulated " +
                $"and were left out; the first was {failure}";
        }
    }

    /// <summary>What to do about a named policy that beats the winner.</summary>
    private string AdviceOn(string policy)
    {
        if (!plan.Simulator.Policies.Contains(policy))
        {
            return $"A named policy does better; to search from it, give --policy {policy}.";
        }
        return Space.Shares.Count == 0
            ? $"Widen the ranges to take in the values of {policy}."
            : $"The values of {policy} cannot be reached: its shares do not sum to one, vary within a key, or go with values out of range.";
    }

    /// <summary>The named policies that meet the constraints, best first.</summary>
    private IEnumerable<Comparator> FeasibleComparators() =>
        optimum.Comparators.Where(other => other.Score.IsFeasible(plan)).OrderBy(other => other.Gains[0].Value);

    /// <summary>Against the reference, and against the best of the named policies that meet the constraints.</summary>
    private string AgainstComparators()
    {
        Comparator reference = optimum.Comparators[0];
        string sentence = $"That is {Against(reference)}";
        if (!reference.Score.IsFeasible(plan))
        {
            sentence += ", which breaks a constraint";
        }
        if (FeasibleComparators().FirstOrDefault() is { } runnerUp && runnerUp != reference)
        {
            sentence += $", and {Against(runnerUp)}";
        }
        return sentence + ".";
    }

    private static string Against(Comparator other) => other.Gains[0] switch
    {
        { Low: 0, High: 0 } => $"the same as {other.Policy}",
        { Low: > 0 } gain => $"{gain.Shown()} better than {other.Policy}",
        { High: < 0 } gain => $"{new Estimate(-gain.Value, -gain.High, -gain.Low).Shown()} worse than {other.Policy}",
        _ => $"within chance of {other.Policy}",
    };

    private string Values(Score score, bool brief = false)
    {
        string Shown(Estimate value) => brief ? Figures.Readable(value.Value) : value.Shown();
        return string.Join(" and ", plan.Objectives.Zip(score.Values, (target, value) => $"{target.Label} at {Shown(value)}"));
    }

    private IEnumerable<string> Cells(Score score) =>
        plan.Targets.Zip(score.Values, (target, value) => target.IsBrokenBy(value.Value) ? $"{value.Shown()}, not met" : value.Shown());

    private static string AsGood(Profile profile)
    {
        if (profile.MakesNoDifference)
        {
            return "any";
        }
        string[] labels = [.. profile.AsGood.Select(point => profile.Decision.At(point.Step).Label)];
        bool isRange = labels.Length > 1 && profile.Decision.Axis.Ordered;
        string stretch = isRange ? $"{labels[0]} to {labels[^1]}" : Spelling.List(labels);
        bool elsewhereToo = profile.Points.Count(point => point.AsGood) > labels.Length;
        return elsewhereToo ? $"{stretch}, and elsewhere" : stretch;
    }
}
