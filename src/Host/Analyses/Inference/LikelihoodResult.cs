using SvEir.Host.Numerics;
using SvEir.Host.Simulation.Filtering;
using SvEir.Host.Statistics;

namespace SvEir.Host.Analyses.Inference;

/// <summary>What independent filters at one point come to. Each one's likelihood is unbiased, so it is those that are averaged.</summary>
/// <param name="sizes">Those that were fitted, in the order of the plan's priors.</param>
internal sealed class LikelihoodResult(InferencePlan plan, int particles, double[] sizes)
{
    private readonly List<double> estimates = [];

    /// <summary>The observations, as the filter takes them.</summary>
    private readonly int[] inOrder = [.. Enumerable.Range(0, plan.Counts.Count).OrderBy(observation => plan.Counts[observation].Day)];

    /// <summary>By observation: the log of the sum over filters of the likelihood up to it.</summary>
    private readonly double[] logSums = [.. plan.Counts.Select(_ => double.NegativeInfinity)];

    public InferencePlan Plan => plan;

    public int Particles => particles;

    public IReadOnlyList<double> Sizes => sizes;

    public FilterHealth Health { get; } = new(plan, particles);

    /// <summary>Each filter's log-likelihood.</summary>
    public IReadOnlyList<double> Estimates => estimates;

    /// <summary>The log of the mean likelihood; minus infinity if every filter collapsed.</summary>
    public double LogLikelihood => estimates.Aggregate(LogSum) - Portable.Log(estimates.Count);

    public bool Collapsed => double.IsNegativeInfinity(LogLikelihood);

    /// <summary>By the delta method; NaN from one filter, and 0 if the run is deterministic.</summary>
    public double StandardError
    {
        get
        {
            double logMean = LogLikelihood;
            double[] ratios = [.. estimates.Select(estimate => Portable.Exp(estimate - logMean))];
            return plan.IsDeterministic ? 0 : Math.Sqrt(Moments.Variance(ratios) / ratios.Length);
        }
    }

    /// <summary>Of the log-likelihoods of the filters that did not collapse.</summary>
    public double Sd => Math.Sqrt(Moments.Variance([.. estimates.Where(double.IsFinite)]));

    public IReadOnlyList<string> Warnings => [.. FilterWarnings.OfLikelihood(this)];

    public void Add(FilterResult result)
    {
        estimates.Add(result.LogLikelihood);
        Health.Add(result);
        double soFar = 0;
        foreach (int observation in inOrder.Where(observation => !double.IsNaN(result.Terms[observation])))
        {
            soFar += result.Terms[observation];
            logSums[observation] = LogSum(logSums[observation], soFar);
        }
    }

    /// <summary>By observation: its log-likelihood given those before it. They add up to the whole.</summary>
    public double[] Terms()
    {
        double[] terms = new double[logSums.Length];
        double before = Portable.Log(estimates.Count);
        foreach (int observation in inOrder)
        {
            terms[observation] = logSums[observation] - before;
            before = logSums[observation];
        }
        return terms;
    }

    private static double LogSum(double a, double b)
    {
        double larger = Math.Max(a, b);
        return double.IsNegativeInfinity(larger) ? larger : larger + Portable.Log1p(Portable.Exp(-Math.Abs(a - b)));
    }
}
