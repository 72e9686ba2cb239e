using SvEir.Host.Statistics;

namespace SvEir.Host.Analyses.Run.Choices;

/// <summary>The policies by one criterion, and what it would be worth to know the inputs before choosing.</summary>
/// <param name="Information"><see cref="Estimate.None"/> unless several draws of uncertain inputs were run.</param>
internal sealed record Weighing(Contest Contest, Estimate Information);

/// <summary>How often each policy is best, the value of information, and with a cost, the same at each threshold.</summary>
internal sealed class ChoiceResult
{
    private const int CurveSteps = 100;

    public ChoiceResult(ChoicePlan plan, Payoffs payoffs)
    {
        (Plan, Payoffs) = (plan, payoffs);
        InformationValue? information = plan.Simulator.Draws is { Replicates: > 1 } draws ? new InformationValue(plan, draws) : null;
        Weighing By(Criterion criterion)
        {
            var contest = new Contest(payoffs, criterion);
            return new Weighing(contest, information?.Of(contest) ?? Estimate.None);
        }

        Main = By(plan.Criterion);
        if (plan.Cost is null)
        {
            return;
        }
        IEnumerable<int> policies = Enumerable.Range(0, payoffs.Policies);
        Costs = new CostEffectiveness(
            [.. policies.Select(policy => payoffs.Mean(policy, ChoicePlan.CostMeasure))],
            [.. policies.Select(policy => -plan.HarmSign * payoffs.Mean(policy, ChoicePlan.HealthMeasure))]);
        Curve = [.. Thresholds(Costs).Select(plan.NetCostAt).Select(By)];
    }

    public ChoicePlan Plan { get; }

    public Payoffs Payoffs { get; }

    public IReadOnlyList<string> Policies => Plan.Simulator.Policies;

    /// <summary>By the plan's own criterion.</summary>
    public Weighing Main { get; }

    /// <summary>Null if no cost is named.</summary>
    public CostEffectiveness? Costs { get; }

    /// <summary>By the net cost, at thresholds from 0 up. Empty if no cost is named.</summary>
    public IReadOnlyList<Weighing> Curve { get; } = [];

    /// <summary>The mean of a criterion in the outcome's own sign, where a good is not a negative loss.</summary>
    public double MeanOf(Contest contest, int policy) =>
        contest.MeanLoss[policy] * (double.IsNaN(contest.Criterion.Threshold) ? Plan.HarmSign : 1);

    /// <summary>A policy's ratio of cost to health against the first, where a cost is named.</summary>
    public Estimate RatioOf(int policy) => RatioInterval.Of(Payoffs, policy, Costs!.Between(policy, 0), Plan.HarmSign);

    /// <summary>The least of 1, 2 or 5 times a power of ten that is not below a value.</summary>
    private static decimal RoundedUp(double value)
    {
        decimal power = 1e-12m;
        while (5 * (double)power < value && power < 1e24m)
        {
            power *= 10;
        }
        return Array.Find([power, 2 * power], round => (double)round >= value) is > 0 and decimal found ? found : 5 * power;
    }

    /// <summary>To well beyond the plan's threshold, or else beyond the last at which the best policy changes.</summary>
    private IEnumerable<double> Thresholds(CostEffectiveness costs)
    {
        double scale = Plan.Threshold is > 0 and double given ? given : costs.Steps.LastOrDefault(TypicalRatio());
        decimal top = RoundedUp(2 * scale);
        IEnumerable<double> even = Enumerable.Range(0, CurveSteps + 1).Select(step => (double)(top * step / CurveSteps));

        // The value of information peaks where the best policy changes.
        IEnumerable<double> changes = costs.Steps.Where(step => step < (double)top).Take(CurveSteps);
        return even.Concat(changes).Append(Plan.Threshold ?? 0).Distinct().Order();
    }

    /// <summary>Where one policy dominates: the threshold at which the differences in health weigh as much as those in cost.</summary>
    private double TypicalRatio()
    {
        double Spread(int measure)
        {
            double total = 0;
            for (int policy = 1; policy < Payoffs.Policies; policy++)
            {
                for (int replicate = 0; replicate < Payoffs.Replicates; replicate++)
                {
                    total += Math.Abs(Payoffs[policy, measure][replicate] - Payoffs[0, measure][replicate]);
                }
            }
            return total;
        }
        double ratio = Spread(ChoicePlan.CostMeasure) / Spread(ChoicePlan.HealthMeasure);
        return double.IsNormal(ratio) ? ratio : 1;
    }
}
