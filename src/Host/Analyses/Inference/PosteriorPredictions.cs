using SvEir.Host.Scenarios;
using SvEir.Host.Simulation.Filtering;
using SvEir.Host.Statistics;
using SvEir.Kernels.Filtering;

namespace SvEir.Host.Analyses.Inference;

/// <summary>An observation as the posterior sees it.</summary>
/// <param name="LogLikelihood">Given the counts before it, averaged over draws.</param>
/// <param name="Expected">The median of the count's expected value, given all the counts.</param>
/// <param name="Count">The median and 95% interval of the count itself, noise included, from the state that earlier counts give.</param>
internal sealed record CountPrediction(double LogLikelihood, double Expected, Estimate Count);

/// <summary>Runs the accepted filters of some draws again, and this time follows their particles.</summary>
internal sealed class PosteriorPredictions
{
    private const int FiltersAtOnce = 64;

    private readonly List<Point> points = [];
    private readonly List<Ancestry> ancestries = [];

    /// <param name="round">Of random numbers, for the noise.</param>
    public PosteriorPredictions(InferencePlan plan, ParticleFilter filter, IReadOnlyList<ScoredPosition> draws, int particles, int round)
    {
        Health = new FilterHealth(plan, particles);
        double[][] ByObservation() => [.. plan.Counts.Select(_ => new double[draws.Count])];
        double[][] terms = ByObservation(), expected = ByObservation(), counts = ByObservation();
        foreach (int[] some in Enumerable.Range(0, draws.Count).Chunk(FiltersAtOnce))
        {
            FilterPoint[] filters = [.. some.Select(draw => plan.FilterAt(draws[draw]))];
            IReadOnlyList<FilterResult> results = filter.Run(filters, particles, traces: true);
            foreach ((int index, int draw) in some.Index())
            {
                FilterResult result = results[index];
                Keep(draws[draw], filters[index].Point, result);
                var random = new Variates(plan.Seed, round, draw);
                foreach ((int observation, ObservedCount count) in plan.Counts.Index())
                {
                    terms[observation][draw] = result.Terms[observation];
                    expected[observation][draw] = count.Fraction * result.Smoothed[observation] * Scale(count);
                    double size = filters[index].Sizes![count.Series];
                    counts[observation][draw] = WithNoise(count, result.Predicted[observation], size, random);
                }
            }
        }
        Counts = [.. terms.Select((term, i) => new CountPrediction(Moments.Mean(term), Band(expected[i]).Value, Band(counts[i])))];
    }

    public FilterHealth Health { get; }

    /// <summary>By observation.</summary>
    public IReadOnlyList<CountPrediction> Counts { get; }

    /// <summary>By draw.</summary>
    public IReadOnlyList<Point> Points => points;

    /// <summary>By draw: one particle, picked by its weight. There are none if the run is deterministic.</summary>
    public IReadOnlyList<Ancestry> Ancestries => ancestries;

    private static double Scale(ObservedCount count) => count.Noise == CountNoise.BinomialShare ? count.Trials : 1;

    private static double WithNoise(ObservedCount count, double modelled, double size, Variates random)
    {
        double mean = count.Fraction * Math.Max(modelled, 0);
        return count.Noise switch
        {
            CountNoise.Poisson => random.Poisson(mean),
            CountNoise.NegativeBinomial => random.NegativeBinomial(mean, size),
            CountNoise.Binomial => random.Binomial(Math.Round(Math.Max(modelled, 0)), count.Fraction),
            _ => random.Binomial(count.Trials, Math.Min(mean, 1)),
        };
    }

    private static Estimate Band(double[] values)
    {
        Array.Sort(values);
        return new Estimate(Moments.Quantile(values, 0.5), Moments.Quantile(values, 0.025), Moments.Quantile(values, 0.975));
    }

    /// <summary>A state belongs to a draw only if it comes from the very filter that was accepted.</summary>
    private void Keep(ScoredPosition draw, Point point, FilterResult result)
    {
        if (result.LogLikelihood != draw.LogLikelihood)
        {
            throw new InvalidOperationException($"A filter that gave {draw.LogLikelihood} gives {result.LogLikelihood} when repeated.");
        }
        Health.Add(result);
        points.Add(point);
        if (result.Ancestry is { } ancestry)
        {
            ancestries.Add(ancestry);
        }
    }
}
