using MathNet.Numerics.Distributions;
using SvEir.Host.Analyses.Inference;
using SvEir.Host.Statistics;

namespace SvEir.Tests.Inference;

/// <summary>Models with no dynamics, whose likelihoods and posteriors a textbook gives.</summary>
public class ClosedFormTests
{
    private const string Steady = """
        population = 1
        time.days = 12
        run.deterministic = true
        parameters = { rate = { value = 6, min = 0 }, share = { value = 0.3, min = 0, max = 1 }, herd = { value = 30, whole = true } }
        compartments.S = { initial = "rest" }
        outcomes = { events = { value = "rate * S" }, positive = { value = "share * S" }, animals = { value = "herd * S" } }
        [calibrate]

        """;

    private static readonly string Observed = Fits.ByDay(Fits.Cases);
    private static readonly double Total = Fits.Cases.Sum();

    [Fact]
    public void Poisson_counts_and_positives_update_a_gamma_and_a_beta_prior()
    {
        PosteriorResult result = Fits.Converged(Fits.Plan($$"""
            {{Steady}}method = "posterior"
            vary = { rate = "gamma:3:1", share = "beta:2:5" }
            series.events = { observed = {{Observed}}, reporting_fraction = 0.5 }
            series.positive = { observed = { "day 3" = 4 }, trials = 20 }
            """));

        Gamma rate = new(3 + Total, 1 + 0.5 * 12);
        Beta share = new(2 + 4, 5 + 16);
        result.Estimates[0].Matches(rate.Mean, rate.StdDev);
        result.Estimates[1].Matches(share.Mean, share.StdDev);

        // A Poisson count with a gamma mean is negative binomial.
        var next = new NegativeBinomial(rate.Shape, rate.Rate / (rate.Rate + 0.5));
        double QuantileOf(double level) => Enumerable.Range(0, 100).First(count => next.CumulativeDistribution(count) >= level);
        Estimate band = result.Predictions.Counts[0].Count;
        Assert.Equal(QuantileOf(0.025), band.Low, 1.0);
        Assert.Equal(QuantileOf(0.975), band.High, 1.0);
    }

    [Fact]
    public void A_whole_number_of_binomial_trials_has_the_posterior_that_enumeration_gives()
    {
        PosteriorResult result = Fits.Converged(Fits.Plan($$"""
            {{Steady}}method = "posterior"
            loss = "binomial"
            vary.herd = "1:60"
            series.animals = { observed = {{Observed}}, reporting_fraction = 0.25 }
            """));

        double Likelihood(int herd) => Fits.Cases.Aggregate(1.0, (product, count) => product * Binomial.PMF(0.25, herd, (int)count));
        (double mean, double sd) = MomentsOf([.. Enumerable.Range(1, 60).Select(herd => ((double)herd, Likelihood(herd)))]);
        result.Estimates[0].Matches(mean, sd);
        Assert.All(result.Draws(0)[0], herd => Assert.True(double.IsInteger(herd) && herd >= 13));
    }

    [Fact]
    public void A_fitted_size_has_the_posterior_that_a_grid_gives()
    {
        double[] counts = [0, 21, 3, 9, 1, 14, 2, 30, 5, 0, 7, 11];
        PosteriorResult result = Fits.Converged(Fits.Plan($$"""
            {{Steady}}method = "posterior"
            loss = "negative-binomial"
            vary.rate = "1:20"
            series.events.observed = {{Fits.ByDay(counts)}}
            """));

        (double Rate, double Size, double Weight)[] grid =
        [
            .. from i in Enumerable.Range(0, 100)
               from j in Enumerable.Range(0, 100)
               let rate = 1 + 0.19 * (i + 0.5)
               let size = 0.1 * Math.Pow(1e5, (j + 0.5) / 100)
               select (rate, size, Math.Exp(NegativeBinomialLog(counts, rate, size))),
        ];
        (double mean, double sd) = MomentsOf([.. grid.Select(cell => (cell.Rate, cell.Weight))]);
        result.Estimates[0].Matches(mean, sd);
        Assert.Equal("size(events)", result.Estimates[1].Name);
        (mean, sd) = MomentsOf([.. grid.Select(cell => (Math.Log(cell.Size), cell.Weight))]);
        ChainSummary.Of("log size", [.. result.Draws(1).Select(chain => chain.Select(size => Math.Log(size)).ToArray())]).Matches(mean, sd);
    }

    [Fact]
    public void A_likelihood_takes_a_size_that_is_given_and_otherwise_the_likeliest()
    {
        string job = $"{Steady}method = 'likelihood'\nseries.events.observed = {Observed}\n";
        LikelihoodResult given = LikelihoodEstimator.Run(Fits.Plan($"{job}size = 2.5"));
        LikelihoodResult fitted = LikelihoodEstimator.Run(Fits.Plan($"{job}loss = 'negative-binomial'"));

        Assert.Equal(NegativeBinomialLog(Fits.Cases, 6, 2.5), given.LogLikelihood, 1e-9);
        Assert.Equal(0, given.StandardError);
        Assert.Equal(Enumerable.Range(1, 2000).Max(i => NegativeBinomialLog(Fits.Cases, 6, i / 100.0)), fitted.LogLikelihood, 1e-3);
    }

    [Fact]
    public void Data_far_out_in_a_prior_pull_the_posterior_there_and_a_note_says_so()
    {
        PosteriorResult result = Fits.Converged(Fits.Plan($$"""
            {{Steady}}method = "posterior"
            vary.rate = "gamma:100:100"
            series.events.observed = { "day 1" = 500 }
            """));

        result.Estimates[0].Matches(600 / 101.0, Math.Sqrt(600) / 101);
        Assert.Contains(new PosteriorReport(result).Build().Notes, note => note.Contains("edge of its prior", StringComparison.Ordinal));
    }

    private static double NegativeBinomialLog(double[] counts, double mean, double size) =>
        counts.Sum(count => NegativeBinomial.PMFLn(size, size / (size + mean), (int)count));

    private static (double Mean, double Sd) MomentsOf((double Value, double Weight)[] cells)
    {
        double total = cells.Sum(cell => cell.Weight), mean = cells.Sum(cell => cell.Value * cell.Weight) / total;
        return (mean, Math.Sqrt(cells.Sum(cell => Math.Pow(cell.Value - mean, 2) * cell.Weight) / total));
    }
}
