using SvEir.Host.Numerics;

namespace SvEir.Host.Statistics;

/// <summary>
/// One quantity's draws from Markov chains, with the diagnostics of Vehtari et al. (2021) as R's posterior package computes them.
/// Those are NaN for a quantity that never changes.
/// </summary>
/// <param name="Rhat">Rank-normalised and split: the larger of that of the draws and that of their distances from the median.</param>
/// <param name="EssTail">The smaller effective sample size of the 5% and 95% quantiles.</param>
/// <param name="McseMean">The Monte Carlo standard error of the mean.</param>
internal sealed record ChainSummary(
    string Name, double Mean, double Sd, double Q025, double Median, double Q975, double Rhat, double EssBulk, double EssTail,
    double McseMean)
{
    /// <summary>Each half of a chain needs a few lags.</summary>
    public const int LeastDraws = 12;

    /// <param name="chains">All of one length, which is at least <see cref="LeastDraws"/>.</param>
    public static ChainSummary Of(string name, IReadOnlyList<double[]> chains)
    {
        double[] sorted = [.. chains.SelectMany(chain => chain)];
        Array.Sort(sorted);
        double Quantile(double level) => Moments.Quantile(sorted, level);
        double sd = Math.Sqrt(Moments.Variance(sorted)), median = Quantile(0.5);

        // The middle draw of an odd number is in neither half.
        int half = chains[0].Length / 2;
        double[][] halves = [.. chains.SelectMany(chain => (double[][])[chain[..half], chain[^half..]])];
        double[][] Mapped(Func<double, double> map) => [.. halves.Select(draws => draws.Select(map).ToArray())];
        double EssBelow(double limit) => EffectiveSize(Mapped(draw => draw <= limit ? 1 : 0));

        double[][] scores = NormalScores(halves);
        double rhat = Math.Max(ScaleReduction(scores), ScaleReduction(NormalScores(Mapped(draw => Math.Abs(draw - median)))));
        double essTail = Math.Min(EssBelow(Quantile(0.05)), EssBelow(Quantile(0.95)));
        double mcse = sd / Math.Sqrt(EffectiveSize(halves));
        return new ChainSummary(
            name, Moments.Mean(sorted), sd, Quantile(0.025), median, Quantile(0.975), rhat, EffectiveSize(scores), essTail, mcse);
    }

    /// <summary>Each draw's rank among all, with ties averaged, as a normal quantile by Blom's offset.</summary>
    private static double[][] NormalScores(double[][] chains)
    {
        double[] values = [.. chains.SelectMany(chain => chain)];
        int[] order = [.. Enumerable.Range(0, values.Length)];
        Array.Sort(values, order);
        double[] scores = new double[values.Length];
        for (int first = 0, end = 0; first < values.Length; first = end)
        {
            while (end < values.Length && values[end].Equals(values[first]))
            {
                end++;
            }
            double rank = (first + 1 + end) / 2.0;
            double score = Special.NormalQuantile((rank - 0.375) / (values.Length + 0.25));
            for (int i = first; i < end; i++)
            {
                scores[order[i]] = score;
            }
        }
        return [.. scores.Chunk(chains[0].Length)];
    }

    private static double ScaleReduction(double[][] chains)
    {
        if (IsConstant(chains))
        {
            return double.NaN;
        }
        int length = chains[0].Length;
        double within = Moments.Mean([.. chains.Select(chain => Moments.Variance(chain))]);
        return Math.Sqrt(VarianceOfMeans(chains) / within + (length - 1.0) / length);
    }

    private static double EffectiveSize(double[][] chains)
    {
        if (IsConstant(chains))
        {
            return double.NaN;
        }
        int length = chains[0].Length;
        double[] covariances = Autocovariance.MeanOf(chains);
        double within = covariances[0] * length / (length - 1);
        double pooled = covariances[0] + VarianceOfMeans(chains);
        double[] correlations = [1, .. covariances.Skip(1).Select(covariance => 1 - (within - covariance) / pooled)];

        // Chains that alternate could otherwise claim any size.
        double draws = (double)chains.Length * length;
        return draws / Math.Max(CorrelationTime(correlations), 1 / Portable.Log10(draws));
    }

    /// <summary>
    /// Geyer's initial monotone sequence: correlations are added in pairs while a pair is positive, and no pair counts for more than
    /// the one before. The first lag that is left out counts half, which lowers the estimate's variance.
    /// </summary>
    private static double CorrelationTime(double[] correlations)
    {
        double PairAt(int even) => correlations[even] + correlations[even + 1];
        double sum = 0, least = double.PositiveInfinity;
        int lag = 0;
        for (; lag < correlations.Length - 5 && PairAt(lag) > 0; lag += 2)
        {
            least = Math.Min(least, PairAt(lag));
            sum += least;
        }
        double last = PairAt(lag) >= 0 ? correlations[lag] : Math.Max(correlations[lag], 0);
        return 2 * sum - 1 + last;
    }

    private static double VarianceOfMeans(double[][] chains) => Moments.Variance([.. chains.Select(chain => Moments.Mean(chain))]);

    private static bool IsConstant(double[][] chains) => chains.All(chain => !chain.AsSpan().ContainsAnyExcept(chains[0][0]));
}
