using MathNet.Numerics.Distributions;
using SvEir.Host.Analyses.Inference;
using SvEir.Tests.Backends;

namespace SvEir.Tests.Inference;

/// <summary>Simulation-based calibration (Talts et al. 2018). The outbreaks are simulated here, with none of the engine's code.</summary>
public class RankTests(ITestOutputHelper output)
{
    private const int Outbreaks = 100, Days = 14;

    [Fact]
    [Trait("Category", SharedDevices.Heavy)]
    public void True_values_from_the_prior_have_uniform_ranks_in_their_posteriors()
    {
        var random = new Random(1);
        List<double>[] ranks = [[], []];
        for (int outbreak = 0; outbreak < Outbreaks; outbreak++)
        {
            double[] truth = [LogNormal.Sample(random, -0.7, 0.4), ContinuousUniform.Sample(random, 0.1, 0.5)];
            PosteriorResult result = Fits.Converged(Fits.Plan($$"""
                {{Fits.Sir}}run.seed = {{outbreak}}
                [calibrate]
                method = "posterior"
                chains = 4
                ess = 100
                vary = { beta = "lognormal:-0.7:0.4", gamma = "0.1:0.5" }
                series.cases.observed = {{Fits.ByDay(Simulate(truth[0], truth[1], random))}}
                """));
            foreach ((int j, double value) in truth.Index())
            {
                ranks[j].Add(result.Draws(j).SelectMany(chain => chain).Average(draw => draw < value ? 1 : 0));
            }
        }

        // Chi-squared over ten bins, at 1 in 200 for each parameter.
        foreach (List<double> shares in ranks)
        {
            int[] bins = [.. Enumerable.Range(0, 10).Select(bin => shares.Count(share => Math.Min((int)(10 * share), 9) == bin))];
            double chance = 1 - ChiSquared.CDF(9, bins.Sum(count => Math.Pow(count - Outbreaks / 10.0, 2) / (Outbreaks / 10.0)));
            output.WriteLine($"Ranks by tenth: {string.Join(' ', bins)}; p = {chance:0.000}");
            Assert.InRange(chance, 0.005, 1);
        }
    }

    private static double[] Simulate(double beta, double gamma, Random random)
    {
        (int susceptible, int infectious) = (195, 5);
        double[] cases = new double[Days];
        for (int day = 0; day < Days; day++)
        {
            int infections = Binomial.Sample(random, 1 - Math.Exp(-beta * infectious / 200), susceptible);
            int recoveries = Binomial.Sample(random, 1 - Math.Exp(-gamma), infectious);
            (susceptible, infectious) = (susceptible - infections, infectious + infections - recoveries);
            cases[day] = Poisson.Sample(random, 0.8 * infections + 0.1);
        }
        return cases;
    }
}
