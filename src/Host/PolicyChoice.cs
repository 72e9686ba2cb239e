using SvEir.Host.Analyses.Run.Choices;

namespace SvEir.Host;

/// <summary>A comparison of policies, weighed replicate by replicate.</summary>
public sealed class PolicyChoice
{
    internal PolicyChoice(IReadOnlyList<Result> results, ChoiceResult choice)
    {
        PolicyScore[] ScoresBy(Weighing weighing) =>
            [.. choice.Policies.Select((_, policy) => new PolicyScore(choice, weighing.Contest, policy))];
        Results = results;
        Best = choice.Policies[choice.Main.Contest.Best];
        Scores = ScoresBy(choice.Main);
        Acceptability = [.. choice.Curve.SelectMany(ScoresBy)];
        (ValueOfInformation, ValueOfInformationLow, ValueOfInformationHigh) = choice.Main.Information;
    }

    /// <summary>The rows of <see cref="Study.Run"/>.</summary>
    public IReadOnlyList<Result> Results { get; }

    /// <summary>The policy with the best mean.</summary>
    public string Best { get; }

    /// <summary>One for each policy: by net cost if there is a threshold, and otherwise by the outcome.</summary>
    public IReadOnlyList<PolicyScore> Scores { get; }

    /// <summary>With a cost: each policy by net cost, at each of many thresholds from 0 up. Otherwise empty.</summary>
    public IReadOnlyList<PolicyScore> Acceptability { get; }

    /// <summary>The expected value of perfect information on the uncertain inputs, chance apart; NaN if there are none.</summary>
    public double ValueOfInformation { get; }

    /// <summary>The lower end of that estimate's 95% interval.</summary>
    public double ValueOfInformationLow { get; }

    /// <summary>The upper end.</summary>
    public double ValueOfInformationHigh { get; }
}

/// <summary>How one policy fares against the others.</summary>
public sealed class PolicyScore
{
    internal PolicyScore(ChoiceResult choice, Contest contest, int policy)
    {
        (Policy, Threshold) = (choice.Policies[policy], contest.Criterion.Threshold);
        (Mean, ShareBest, MeanRegret) = (choice.MeanOf(contest, policy), contest.ShareBest[policy], contest.MeanRegret[policy]);
        Increment increment = choice.Costs?.Between(policy, 0) ?? new Increment(double.NaN, double.NaN);
        (ExtraCost, HealthGained, Ratio) = (increment.ExtraCost, increment.HealthGained, increment.Ratio);
    }

    /// <summary>The policy's name.</summary>
    public string Policy { get; }

    /// <summary>The price of a unit of health in the net cost; NaN if the score is by the outcome alone.</summary>
    public double Threshold { get; }

    /// <summary>The mean net cost, or the outcome's mean.</summary>
    public double Mean { get; }

    /// <summary>The share of the replicates in which it is best. Policies that tie share a replicate.</summary>
    public double ShareBest { get; }

    /// <summary>By how much it falls short of each replicate's best policy, on average.</summary>
    public double MeanRegret { get; }

    /// <summary>Its mean cost less the first policy's; NaN if no cost is named.</summary>
    public double ExtraCost { get; }

    /// <summary>By how much its mean health is better than the first policy's; NaN if no cost is named.</summary>
    public double HealthGained { get; }

    /// <summary>The one over the other; NaN unless cost is traded for health, one way or the other.</summary>
    public double Ratio { get; }
}
