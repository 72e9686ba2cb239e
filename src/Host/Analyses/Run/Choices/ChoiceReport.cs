using SvEir.Host.Reports;
using SvEir.Host.Statistics;
using SvEir.Host.Text;

namespace SvEir.Host.Analyses.Run.Choices;

/// <summary>A choice between policies in words and tables.</summary>
internal sealed class ChoiceReport(ChoiceResult choice)
{
    private ChoicePlan Plan => choice.Plan;

    private Contest Contest => choice.Main.Contest;

    private bool HasChance => !Plan.Simulator.Settings.Deterministic;

    /// <summary>Such as "deaths", or "net cost at 20,000 for each unit of deaths averted".</summary>
    public string CriterionLabel =>
        Plan.Threshold is { } threshold ? $"net cost at {Figures.Readable(threshold)} {PerUnit}" : Plan.Outcome.Label;

    public string HealthGained => $"{Plan.Outcome.Label} {(Plan.MoreIsBetter ? "gained" : "averted")}";

    public string PerUnit => $"for each unit of {HealthGained}";

    /// <summary>Such as "1,000 replicates".</summary>
    public string Sample
    {
        get
        {
            int all = Plan.Simulator.Settings.Replicates;
            return Plan.Replicates == all ? $"{all:N0} replicates" : $"the first {Plan.Replicates:N0} of {all:N0} replicates";
        }
    }

    /// <summary>The sentences that follow the run's own answer.</summary>
    public string Answer() => string.Join('\n', new[] { CostAnswer(), BestAnswer(), InformationAnswer() }.Where(line => line != ""));

    public IEnumerable<ReportTable> Tables()
    {
        if (choice.Costs is { } costs)
        {
            yield return CostTable(costs);
        }
        string name = Plan.Threshold is null ? Plan.Outcome.Label : "net cost";
        string[] Row(string label, int policy) =>
        [
            label, Figures.Readable(choice.MeanOf(Contest, policy)), Percent(Contest.ShareBest[policy]),
            Figures.Readable(Contest.MeanLoss[policy] - Contest.MeanLoss[Contest.Best]),
        ];
        string basis = Plan.Replicates == 1 ? "in one run" : $"over {Sample}; ties are shared";
        yield return new ReportTable(
            $"Which policy is best by {CriterionLabel}, {basis}", ["policy", $"mean {name}", "best in", "behind the best mean"],
            [.. choice.Policies.Select(Row)]);
    }

    public IEnumerable<string> Notes()
    {
        if (Plan.Replicates > 1)
        {
            string chance = HasChance ? " That counts chance: it is how often the policy would turn out best." : "";
            yield return $"A policy is best in a replicate if no other does better there, and policies that tie share it.{chance} " +
                "The policy with the best mean need not be the one that is best most often.";
        }
        if (!double.IsNaN(choice.Main.Information.Value))
        {
            string foresight = HasChance
                ? " Chance in the epidemic cannot be learnt beforehand, so it is not counted; with it, the value would be " +
                    $"{Figures.Readable(Contest.ValueOfForesight)}."
                : "";
            yield return "The value of perfect information is what would be gained, on average, by learning the uncertain inputs " +
                $"exactly before choosing, so no study of them is worth more. Its interval is the error of the estimate (95%).{foresight}";
        }
        if (choice.Costs is not null)
        {
            yield return "A ratio is the difference in mean cost over the difference in mean health, and is not given where a policy " +
                "is better or worse in both. An efficient policy has the least net cost at some threshold. Net cost is the cost, plus " +
                "the threshold for each unit of a harm, or less it for each of a good. Nothing is discounted unless the outcomes are.";
        }
    }

    /// <summary>Never 0% or 100% for what is only near it.</summary>
    private static string Percent(double share) => share switch
    {
        > 0 and < 0.001 => "under 0.1%",
        > 0.999 and < 1 => "over 99.9%",
        _ => $"{100 * share:0.#}%",
    };

    private static string Shown(Increment increment, Estimate ratio)
    {
        if (double.IsNaN(ratio.Value))
        {
            return increment.Verdict;
        }
        string figure = double.IsNaN(ratio.Low) ? $"{Figures.Readable(ratio.Value)} (too few replicates to tell)" : ratio.Shown();
        return increment.ExtraCost > 0 ? figure : $"saves {figure} for each lost";
    }

    private string CostAnswer()
    {
        if (choice.Costs is not { } costs)
        {
            return "";
        }
        string cheapest = choice.Policies[costs.Frontier[0]];
        if (costs.Frontier.Count == 1)
        {
            return $"On average no policy does better than {cheapest} in either {Plan.Cost!.Label} or {Plan.Outcome.Label}.";
        }
        string[] steps = [.. costs.Frontier.Skip(1).Zip(
            costs.Steps, (policy, ratio) => $"{choice.Policies[policy]} from {Figures.Readable(ratio)}")];
        return $"{cheapest} costs least. As more is paid {PerUnit}, the best value is {Spelling.List(steps)}.";
    }

    private string BestAnswer()
    {
        string best = choice.Policies[Contest.Best];
        if (Contest.MeanRegret.All(regret => regret == 0))
        {
            return $"The policies do not differ in {CriterionLabel}.";
        }
        if (Plan.Replicates == 1)
        {
            return $"By {CriterionLabel}, {best} is best.";
        }
        double lead = Contest.MeanLoss[0] - Contest.MeanLoss[Contest.Best];
        string margin = Contest.Best == 0 ? "" : $" ({Figures.Readable(lead)} better than {choice.Policies[0]})";
        double share = Contest.ShareBest[Contest.Best];
        bool onlyEverTied = Contest.ValueOfForesight == 0 && share < 1;
        string often = onlyEverTied ? "best or tied in every replicate" : $"in {Percent(share)} of the replicates";
        return $"By {CriterionLabel}, {best} is best on average{margin}, and {often}.";
    }

    private string InformationAnswer()
    {
        Estimate value = choice.Main.Information;
        if (double.IsNaN(value.Value))
        {
            return "";
        }
        if (value.High == 0)
        {
            return "Knowing the uncertain inputs exactly would not change that choice.";
        }
        string unit = Plan.Threshold is null ? Plan.Outcome.Label : "in net cost";
        (string low, string high) = (Figures.Readable(value.Low), Figures.Readable(value.High));
        string amount = value.Low > 0
            ? $"{Figures.Readable(value.Value)} {unit} (an estimate, within {low} to {high})"
            : $"at most {high} {unit}, and perhaps nothing";
        return $"Perfect information on the uncertain inputs is worth {amount}.";
    }

    private ReportTable CostTable(CostEffectiveness costs)
    {
        string Place(int policy) => costs.Before(policy) is { } cheaper
            ? $"{Figures.Readable(costs.Between(policy, cheaper).Ratio)} against {choice.Policies[cheaper]}"
            : costs.StatusOf(policy);
        string[] Row(string name, int policy)
        {
            Increment increment = costs.Between(policy, 0);
            if (policy == 0)
            {
                return [name, "", "", "", Place(policy)];
            }
            string ratio = Shown(increment, choice.RatioOf(policy));
            return [name, Figures.Readable(increment.ExtraCost), Figures.Readable(increment.HealthGained), ratio, Place(policy)];
        }
        string error = Plan.Replicates > 1 ? $"; beside a ratio is its error from {Sample} (95%), not its spread" : "";
        return new ReportTable(
            $"Differences in means from {choice.Policies[0]}{error}",
            ["policy", $"extra {Plan.Cost!.Label}", HealthGained, "ratio", "frontier"], [.. choice.Policies.Select(Row)]);
    }
}
