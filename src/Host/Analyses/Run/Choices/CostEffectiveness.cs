using SvEir.Host.Statistics;

namespace SvEir.Host.Analyses.Run.Choices;

/// <summary>What one policy costs and gains beyond another, in means over the replicates.</summary>
/// <param name="HealthGained">Above 0 is better, whether the outcome is a harm or a good.</param>
internal readonly record struct Increment(double ExtraCost, double HealthGained)
{
    /// <summary>No worse in either, and better in one.</summary>
    public bool Dominates => ExtraCost <= 0 && HealthGained >= 0 && !IsNothing;

    public bool IsDominated => ExtraCost >= 0 && HealthGained <= 0 && !IsNothing;

    public bool IsNothing => ExtraCost == 0 && HealthGained == 0;

    /// <summary>NaN unless one is traded for the other: a negative ratio would not tell the best case from the worst.</summary>
    public double Ratio => Dominates || IsDominated || IsNothing ? double.NaN : ExtraCost / HealthGained;

    public string Verdict => this switch
    {
        { IsNothing: true } => "same",
        { Dominates: true } => "dominant",
        { IsDominated: true } => "dominated",
        { ExtraCost: > 0 } => "costs more, gains health",
        _ => "costs less, loses health",
    };
}

/// <summary>The policies' mean costs and health, and the frontier of those that are best at some threshold.</summary>
internal sealed class CostEffectiveness
{
    public const string Efficient = "efficient", Dominated = "dominated", ExtendedlyDominated = "extendedly dominated";

    private readonly double[] costs, health;
    private readonly List<int> frontier = [];

    /// <param name="costs">By policy.</param>
    /// <param name="health">By policy; more is better.</param>
    public CostEffectiveness(double[] costs, double[] health)
    {
        (this.costs, this.health) = (costs, health);
        foreach (int policy in Policies.Where(policy => !IsDominated(policy)).OrderBy(policy => costs[policy]))
        {
            if (frontier.Count > 0 && Between(policy, frontier[^1]).IsNothing)
            {
                continue;
            }

            // A mixture of its neighbours would buy the same health for less.
            while (frontier.Count > 1 && Between(frontier[^1], frontier[^2]).Ratio > Between(policy, frontier[^1]).Ratio)
            {
                frontier.RemoveAt(frontier.Count - 1);
            }
            frontier.Add(policy);
        }
    }

    /// <summary>From the cheapest up. Of policies that are the same, only the first is on it.</summary>
    public IReadOnlyList<int> Frontier => frontier;

    /// <summary>The thresholds at which the best policy changes, from the lowest.</summary>
    public double[] Steps => [.. frontier.Skip(1).Zip(frontier, (dearer, cheaper) => Between(dearer, cheaper).Ratio)];

    private IEnumerable<int> Policies => Enumerable.Range(0, costs.Length);

    public Increment Between(int policy, int other) =>
        new(Difference(costs[policy], costs[other]), Difference(health[policy], health[other]));

    public string StatusOf(int policy)
    {
        if (PlaceOnFrontier(policy) >= 0)
        {
            return Efficient;
        }
        return IsDominated(policy) ? Dominated : ExtendedlyDominated;
    }

    /// <summary>The next cheaper policy on the frontier; null for the cheapest, and for any that is not on it.</summary>
    public int? Before(int policy) => PlaceOnFrontier(policy) is > 0 and int place ? frontier[place - 1] : null;

    private static double Difference(double value, double other) => Estimate.Same(value, other) ? 0 : value - other;

    private int PlaceOnFrontier(int policy) => frontier.FindIndex(member => Between(policy, member).IsNothing);

    private bool IsDominated(int policy) => Policies.Any(other => Between(policy, other).IsDominated);
}
