using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Simulation.Filtering;
using SvEir.Kernels.Filtering;
using SvEir.Kernels.Lanes;

namespace SvEir.Tests.Filtering;

/// <summary>The filter's estimates, against exact likelihoods and those of dust2 and pomp.</summary>
public class ParticleLikelihoodTests
{
    private readonly Simulator sir = SmallSir.Scenario.Stochastic(1);

    [Theory]
    [InlineData(0.4, 0.15, "daily", -35.686546)]
    [InlineData(0.4, 0.15, "weekly", -10.720780)]
    [InlineData(0.4, 0.15, "first7", -15.268415)]
    [InlineData(0.3, 0.1, "daily", -37.910054)]
    [InlineData(0.3, 0.1, "weekly", -12.343653)]
    [InlineData(0.3, 0.1, "first7", -16.632097)]
    [InlineData(0.7, 0.4, "daily", -35.017918)]
    [InlineData(0.7, 0.4, "weekly", -10.229230)]
    [InlineData(0.7, 0.4, "first7", -13.982232)]
    public void The_mean_likelihood_is_the_exact_one(double beta, double gamma, string data, double exact) =>
        sir.Filter(SmallSir.Cases(data), SmallSir.At(beta, gamma).Filters(400), 1000).AverageTo(exact, mostError: 0.015);

    [Fact]
    public void The_exact_values_are_the_forward_algorithms() =>
        Assert.Equal(-35.686546, SmallSir.Exact(0.4, 0.15, SmallSir.Cases("daily")).LogLikelihood, 1e-6);

    [Theory]
    [InlineData(1, 60_000)]
    [InlineData(2, 30_000)]
    [InlineData(7, 10_000)]
    [InlineData(333, 200)]
    public void It_is_unbiased_with_any_number_of_particles(int particles, int filters) =>
        sir.Filter(SmallSir.Cases("first7"), SmallSir.At(0.7, 0.4).Filters(filters), particles).AverageTo(-13.982232, mostError: 0.04);

    /// <summary>The levels are weighed in the middle of the sums, which resampling must then carry, and once on a sum's last day.</summary>
    [Theory]
    [InlineData(nameof(CountNoise.Poisson))]
    [InlineData(nameof(CountNoise.NegativeBinomial))]
    [InlineData(nameof(CountNoise.Binomial))]
    public void Two_series_with_gaps_and_any_noise_give_the_exact_likelihood_and_state(string noise)
    {
        ObservedCount Flow(int first, int last, int count) =>
            Counts.Of("infections", first, last, count) with { Series = 1, Noise = Enum.Parse<CountNoise>(noise), Fraction = 0.7 };
        ObservedCount Level(int day, int count) =>
            Counts.Of("infectious", day, day, count) with { Noise = CountNoise.BinomialShare, Fraction = 1.0 / 50, Trials = 20 };
        ObservedCount[] counts = [Flow(6, 8, 6), Flow(1, 4, 9), Level(2, 4), Level(3, 3), Level(7, 9), Level(8, 7)];
        (double exact, double infectious) = SmallSir.Exact(0.5, 0.2, counts, size: 3.5);

        IReadOnlyList<FilterResult> results = sir.Filter(counts, SmallSir.At(0.5, 0.2).Filters(2000, 99, 3.5), 500, traces: true);

        results.AverageTo(exact, mostError: 0.005);
        (double mean, double sd) = results.Select(result => result.Filtered[^1]).MeanStandardDeviation();
        Runs.Near(infectious, mean, 0, 4 * sd / Math.Sqrt(results.Count), "the filtered mean");
        Assert.All(results, result => Assert.Equal(result.LogLikelihood, result.Terms.Sum(), 1e-12));
    }

    [Fact]
    public void One_observation_gives_the_exact_likelihood_effective_size_and_prediction()
    {
        // On the first day, 48 people are each infected with this chance.
        var infections = new Binomial(1 - Math.Exp(-0.7 * 2 / 50), 48);
        double Moment(int power) =>
            Enumerable.Range(0, 49).Sum(k => infections.Probability(k) * Math.Pow(Poisson.PMF(0.8 * k + 0.1, 4), power));

        IReadOnlyList<FilterResult> results =
            sir.Filter([Counts.Of("cases", 0, 0, 4)], SmallSir.At(0.7, 0.4).Filters(1000), 2000, traces: true);

        results.AverageTo(Math.Log(Moment(1)), mostError: 0.002);
        Runs.Near(2000 * Moment(1) * Moment(1) / Moment(2), results.Average(result => result.EffectiveParticles[0]), 0.005);
        Runs.Near(0.8 * infections.Mean + 0.1, results.Average(result => result.Predicted[0]), 0, 4 * 0.8 * infections.StdDev / 31);
    }

    [Fact]
    public void A_value_that_does_not_depend_on_state_has_its_own_likelihood_at_each_point()
    {
        FilterPoint[] filters = [.. SmallSir.At(2, 0.1).Filters(1), .. SmallSir.At(4, 0.1).Filters(1)];

        IReadOnlyList<FilterResult> results = sir.Filter([Counts.Of("background", 2, 4, 2)], filters, 5);

        Assert.Equal(Poisson.PMFLn(1.5, 2), results[0].LogLikelihood, 1e-12);
        Assert.Equal(Poisson.PMFLn(3, 2), results[1].LogLikelihood, 1e-12);
    }

    [Theory]
    [InlineData("sir.toml", "incidence.csv", "infections", -244.30, 0.03, -263.118440927)]
    [InlineData("flu.toml", "flu.csv", "in_bed", -61.025, 0.011, -165.233988785)]
    public void It_matches_dust2_and_pomp(string model, string data, string outcome, double expected, double known, double deterministic)
    {
        string toml = File.ReadAllText(Needs.Shared($"inference/case-b/{model}"));

        // dust2's example adds this to the mean.
        Scenario scenario = Runs.FromText(toml.Replace("value = \"infection\"", "value = \"infection + 1e-6\"", StringComparison.Ordinal));
        ObservedCount[] counts = [.. Runs.Rows(File.ReadAllText(Needs.Shared($"inference/case-b/{data}")))
            .Select(row => Counts.Of(outcome, (int)row.Number("day") - 1, (int)row.Number("day") - 1, row.Number(row.Keys.Last())))];
        var point = new Point(scenario.Reference);

        scenario.Stochastic(1).Filter(counts, point.Filters(48), 4000).AverageTo(expected, mostError: 0.04, known);
        Assert.Equal(deterministic, scenario.Deterministic().Filter(counts, point.Filters(1), 1)[0].LogLikelihood, 1e-8);
    }

    [Theory]
    [InlineData(0, 1e-9)]
    [InlineData(1, 0.3)]
    [InlineData(17, 21.5)]
    [InlineData(40_000, 39_700)]
    public void The_densities_have_all_their_constants(int count, double mean)
    {
        double Density(CountNoise noise, double modelled, double fraction = 1, double size = 0)
        {
            var evidence = new Evidence(count, fraction, size, 0, noise);
            return (Densities<Double1>.Varying(evidence, new Double1(modelled)) + Densities<Double1>.Constant(evidence)).Value;
        }
        int trials = 3 * count + 2;

        Assert.Equal(Poisson.PMFLn(mean, count), Density(CountNoise.Poisson, 2 * mean, 0.5), 1e-9);
        Assert.Equal(Binomial.PMFLn(0.3, trials, count), Density(CountNoise.Binomial, trials, 0.3), 1e-9);
        Assert.Equal(Binomial.PMFLn(0.3, trials, count), Density(CountNoise.BinomialShare, 0.6, 0.5, trials), 1e-9);
        Assert.All((double[])[1e-3, 2.5, 900], size => Assert.Equal(
            NegativeBinomial.PMFLn(size, size / (size + mean), count), Density(CountNoise.NegativeBinomial, mean, 1, size), 1e-8));
        Assert.Equal(Poisson.PMFLn(mean, count), Density(CountNoise.NegativeBinomial, mean, 1, 1e18), 1e-8);

        Assert.Equal(0, Density(CountNoise.Binomial, count, 1), 1e-9);
        Assert.True(LogWeights.IsImpossible(Density(CountNoise.Binomial, count + 1, 1)));
        Assert.Equal(count > 0, LogWeights.IsImpossible(Density(CountNoise.Binomial, count - 1, 0.5)));
        Assert.Equal(count > 0, LogWeights.IsImpossible(Density(CountNoise.Poisson, 0)));
        Assert.True(LogWeights.IsFaulty(Density(CountNoise.Poisson, double.NaN)));
    }
}
