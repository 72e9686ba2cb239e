using SvEir.Host.Numerics;
using SvEir.Host.Simulation.Filtering;

namespace SvEir.Host.Analyses.Inference;

/// <summary>Runs independent filters at the scenario's own values.</summary>
internal sealed class LikelihoodEstimator(InferencePlan plan, ParticleFilter filter)
{
    /// <summary>Filters run together until they have about this many particles, which fills a device and still shows progress.</summary>
    private const int ParticlesAtOnce = 1 << 18;

    private const int MostFiltersAtOnce = 256;

    /// <summary>The search for sizes has filters of its own, so that their luck does not flatter the estimate.</summary>
    private const int SearchStage = 1;

    private const int SearchRounds = 4, SizesInRound = 9;

    private readonly int particles = plan.IsDeterministic ? 1 : plan.Particles ?? InferencePlan.UsualParticles;

    /// <param name="progress">Told how many filters have just finished.</param>
    public static LikelihoodResult Run(InferencePlan plan, Action<long>? progress = null)
    {
        using var filter = new ParticleFilter(plan.Simulator, plan.Counts);
        return new LikelihoodEstimator(plan, filter).Estimate(progress);
    }

    private LikelihoodResult Estimate(Action<long>? progress)
    {
        double[] sizes = LikeliestSizes();
        var result = new LikelihoodResult(plan, particles, sizes);
        int atOnce = Math.Clamp(ParticlesAtOnce / particles, 1, MostFiltersAtOnce);
        foreach (int[] some in Enumerable.Range(0, plan.Filters).Chunk(atOnce))
        {
            foreach (FilterResult one in Run([.. some.Select(number => plan.FilterAt(sizes, new FilterKey(0, number)))]))
            {
                result.Add(one);
            }
            progress?.Invoke(some.Length);
        }
        return result;
    }

    /// <summary>One series at a time, on ever finer grids of the size's log.</summary>
    private double[] LikeliestSizes()
    {
        double[] sizes = [.. plan.Priors.Select(_ => 1.0)];
        double spacing = Portable.Log(InferencePlan.MostSize) / (SizesInRound / 2);
        IEnumerable<int> steps = Enumerable.Range(-SizesInRound / 2, SizesInRound);
        var key = new FilterKey(0, 0, SearchStage);
        for (int round = 0; round < SearchRounds; round++, spacing /= SizesInRound / 2)
        {
            for (int series = 0; series < sizes.Length; series++)
            {
                double[][] grid = [.. steps.Select(step => Scaled(sizes, series, step * spacing))];
                IReadOnlyList<FilterResult> results = Run([.. grid.Select(tried => plan.FilterAt(tried, key))]);
                sizes = grid[Enumerable.Range(0, grid.Length).MaxBy(i => results[i].LogLikelihood)];
            }
        }
        return sizes;
    }

    private static double[] Scaled(double[] sizes, int series, double logFactor)
    {
        double[] scaled = [.. sizes];
        scaled[series] = Math.Clamp(sizes[series] * Portable.Exp(logFactor), InferencePlan.LeastSize, InferencePlan.MostSize);
        return scaled;
    }

    private IReadOnlyList<FilterResult> Run(FilterPoint[] points)
    {
        IReadOnlyList<FilterResult> results = filter.Run(points, particles);
        if (results.Select(result => result.Error).OfType<InputException>().FirstOrDefault() is { } error)
        {
            throw error;
        }
        return results;
    }
}
