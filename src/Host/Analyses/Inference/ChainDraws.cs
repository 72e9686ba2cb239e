using SvEir.Host.Statistics;

namespace SvEir.Host.Analyses.Inference;

/// <summary>The chains so far, as values of the unknowns, and what their diagnostics say.</summary>
internal sealed class ChainDraws
{
    public const double MostRhat = 1.01;

    private readonly InferencePlan plan;
    private readonly IReadOnlyList<ScoredPosition[]> iterations;

    /// <param name="iterations">By iteration and chain.</param>
    public ChainDraws(InferencePlan plan, IReadOnlyList<ScoredPosition[]> iterations)
    {
        (this.plan, this.iterations, Length) = (plan, iterations, iterations.Count);
        var estimates = new ChainSummary[plan.Priors.Count];
        plan.Simulator.Workers.InRanges(estimates.Length, (first, end) =>
        {
            for (int unknown = first; unknown < end; unknown++)
            {
                estimates[unknown] = ChainSummary.Of(plan.Priors[unknown].Unknown.Name, ValuesOf(unknown));
            }
        });
        Estimates = estimates;
    }

    /// <summary>Of each chain.</summary>
    public int Length { get; }

    public int Count => Length * plan.Chains;

    /// <summary>In the order of the priors.</summary>
    public IReadOnlyList<ChainSummary> Estimates { get; }

    /// <summary>The unknowns whose diagnostics do not pass.</summary>
    public IEnumerable<ChainSummary> Failing => Estimates.Where((estimate, unknown) => !Passes(estimate, plan.Priors[unknown]));

    public bool Converged => !Failing.Any() && Acceptance > 0;

    /// <summary>The share of proposals that were accepted.</summary>
    public double Acceptance => Enumerable.Range(0, plan.Chains).Average(chain => (Stays(chain).Count() - 1.0) / (Length - 1));

    /// <summary>The most iterations that any chain spent in one place, and that chain.</summary>
    public (int Iterations, int Chain) LongestStall => Enumerable.Range(0, plan.Chains).Max(chain => (Stays(chain).Max(), chain));

    /// <summary>Draws are numbered chain by chain.</summary>
    public ScoredPosition this[int draw] => iterations[draw % Length][draw / Length];

    /// <summary>By chain and iteration.</summary>
    public double[][] ValuesOf(int unknown) =>
        [.. Enumerable.Range(0, Count).Select(draw => plan.Priors[unknown].ValueAt(this[draw].Position[unknown])).Chunk(Length)];

    /// <summary>Evenly spaced draws, of which any first few come from all the chains.</summary>
    public ScoredPosition[] Thinned(int most)
    {
        int count = Math.Min(most, Count);
        return [.. Enumerable.Range(0, count).Select(i => iterations[(int)((long)i * Length / count)][i % plan.Chains])];
    }

    /// <summary>A whole number may rightly stay at one value, or have a tail that does, and then has no such diagnostic.</summary>
    private bool Passes(ChainSummary estimate, Prior prior)
    {
        bool Holds(double figure, bool test) => test || (prior.Unknown.Whole && double.IsNaN(figure));
        return Holds(estimate.Rhat, estimate.Rhat < MostRhat)
            && Holds(estimate.EssBulk, estimate.EssBulk >= plan.Ess)
            && Holds(estimate.EssTail, estimate.EssTail >= plan.TailEss);
    }

    /// <summary>The length of each of a chain's stays in one place.</summary>
    private IEnumerable<int> Stays(int chain)
    {
        int arrived = 0;
        for (int iteration = 1; iteration <= Length; iteration++)
        {
            if (iteration == Length || iterations[iteration][chain].Key != iterations[arrived][chain].Key)
            {
                yield return iteration - arrived;
                arrived = iteration;
            }
        }
    }
}
