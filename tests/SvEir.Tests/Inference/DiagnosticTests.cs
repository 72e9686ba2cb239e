using MathNet.Numerics.Distributions;
using SvEir.Host.Statistics;

namespace SvEir.Tests.Inference;

public class DiagnosticTests
{
    [Fact]
    public void The_diagnostics_are_those_of_the_posterior_package_to_nine_digits()
    {
        Dictionary<string, string>[] draws = Runs.Rows(File.ReadAllText(Needs.Shared("inference/diagnostics/draws.csv")));
        Dictionary<string, string>[] expected = Runs.Rows(File.ReadAllText(Needs.Shared("inference/diagnostics/expected.csv")));
        Assert.Equal(5, expected.Length);
        foreach (Dictionary<string, string> row in expected)
        {
            string name = row["variable"];
            ChainSummary found = ChainSummary.Of(
                name, [.. draws.GroupBy(draw => draw[".chain"], draw => draw.Number(name)).Select(chain => chain.ToArray())]);
            (string Column, double Value)[] figures =
            [
                ("mean", found.Mean), ("sd", found.Sd), ("rhat", found.Rhat), ("ess_bulk", found.EssBulk), ("ess_tail", found.EssTail),
                ("mcse_mean", found.McseMean),
            ];
            Assert.All(figures.Where(one => row[one.Column] == "NA"), one => Assert.True(double.IsNaN(one.Value), one.Column));
            Assert.All(figures.Where(one => row[one.Column] != "NA"), one => Runs.Near(row.Number(one.Column), one.Value, 1e-9, 0, name));
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.8)]
    public void An_autoregression_has_the_effective_size_that_theory_gives(double correlation)
    {
        var random = new Random(1);
        double[] Chain()
        {
            double[] chain = new double[30_000];
            for (int i = 1; i < chain.Length; i++)
            {
                chain[i] = correlation * chain[i - 1] + Normal.Sample(random, 0, 1);
            }
            return chain;
        }
        ChainSummary summary = ChainSummary.Of("x", [Chain(), Chain(), Chain(), Chain()]);

        Runs.Near(120_000 * (1 - correlation) / (1 + correlation), summary.EssBulk, 0.1);
        Assert.InRange(summary.Rhat, 0.999, 1.005);
    }

    [Theory]
    [InlineData("poisson", 0.7, 0)]
    [InlineData("poisson", 17, 0)]
    [InlineData("poisson", 2500, 0)]
    [InlineData("binomial", 12, 0.3)]
    [InlineData("binomial", 1001, 0.02)]
    [InlineData("negative-binomial", 40, 0.5)]
    [InlineData("negative-binomial", 40, 30)]
    public void Predicted_counts_follow_their_distributions(string family, double first, double second)
    {
        var random = new Variates(1, 2, 3);
        (Func<double> Draw, Func<double, double> Cdf) law = family switch
        {
            "poisson" => (() => random.Poisson(first), count => Poisson.CDF(first, count)),
            "binomial" => (() => random.Binomial(first, second), count => Binomial.CDF(second, (int)first, count)),
            _ => (() => random.NegativeBinomial(first, second), count => NegativeBinomial.CDF(second, second / (second + first), count)),
        };
        double[] counts = [.. Enumerable.Range(0, 10_000).Select(_ => law.Draw()).Order()];

        // Kolmogorov's statistic is below 1.95 / sqrt(n) 999 times in 1,000.
        double Gap(double count) => Math.Abs(law.Cdf(count) - (Array.LastIndexOf(counts, count) + 1.0) / counts.Length);
        Assert.InRange(counts.Distinct().Max(Gap), 0, 0.0195);
    }
}
