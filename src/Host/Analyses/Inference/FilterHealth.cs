using SvEir.Host.Simulation.Filtering;

namespace SvEir.Host.Analyses.Inference;

/// <summary>How some filters fared at each observation.</summary>
internal sealed class FilterHealth(InferencePlan plan, int particles)
{
    private readonly double[] sums = new double[plan.Counts.Count];
    private readonly int[] reached = new int[plan.Counts.Count];

    public int Particles => particles;

    public FailedFilters Failures { get; } = new();

    /// <summary>By observation: the mean over the filters that reached it, and NaN if none did or the run is deterministic.</summary>
    public double[] EffectiveParticles => [.. sums.Zip(reached, (sum, count) => plan.IsDeterministic ? double.NaN : sum / count)];

    /// <summary>The observation that left the fewest effective particles, and how many.</summary>
    public (int Observation, double EffectiveParticles) Narrowest =>
        EffectiveParticles.Index().MinBy(each => double.IsNaN(each.Item) ? double.PositiveInfinity : each.Item);

    public void Add(FilterResult result)
    {
        Failures.Count(result);
        foreach ((int observation, double effective) in result.EffectiveParticles.Index().Where(each => !double.IsNaN(each.Item)))
        {
            sums[observation] += effective;
            reached[observation]++;
        }
    }
}
