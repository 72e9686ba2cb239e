using MathNet.Numerics;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Numerics;

namespace SvEir.Host.Analyses.Calibration;

internal enum LossKind { LeastSquares, Poisson, NegativeBinomial, Binomial }

/// <summary>
/// How far a model's values lie from the observed ones: the sum of squares, or twice the negative log-likelihood plus a constant.
/// </summary>
/// <param name="Sizes">Of the negative binomial, by series: the variance of a count is mean + mean^2 / size.</param>
internal sealed record Loss(LossKind Kind, IReadOnlyList<Observation> Observations, IReadOnlyDictionary<string, double>? Sizes = null)
{
    /// <summary>In the order of <see cref="LossKind"/>.</summary>
    public static readonly string[] Names = ["least-squares", "poisson", "negative-binomial", "binomial"];

    /// <summary>Added to an expected count, so that a case on a day when the model has none is unlikely but not impossible.</summary>
    private const double Background = 1e-6;

    /// <summary>At the largest size, counts below 100,000 are as good as Poisson.</summary>
    public const double LeastSize = 1e-2, MostSize = 1e7;

    /// <summary>The size of every series, if it is given and not fitted.</summary>
    public double? FixedSize { get; init; }

    public static LossKind KindOf(Entry name) => (LossKind)Array.IndexOf(Names, name.AsOneOf("loss", Names));

    public double Of(double[] model)
    {
        double total = 0;
        for (int i = 0; i < model.Length; i++)
        {
            Observation seen = Observations[i];
            double error = model[i] - seen.Value;
            double misfit = Kind == LossKind.LeastSquares ? error * error : Deviance(seen.Count, Expected(seen, model[i]), SizeOf(seen));
            total += seen.Weight * misfit;
        }
        return double.IsFinite(total) ? total : double.PositiveInfinity;
    }

    /// <summary>The loss with the terms that depend on the sizes alone, so that fits with different sizes can be compared.</summary>
    public double InFull(double[] model) =>
        Of(model) + (Sizes is null ? 0 : Observations.Sum(seen => seen.Weight * Saturated(seen.Count, SizeOf(seen))));

    /// <summary>One over the standard deviation of an observed value, given the model's; in least squares, up to a common factor.</summary>
    public double Precision(int index, double model)
    {
        Observation seen = Observations[index];
        if (Kind == LossKind.LeastSquares)
        {
            return Math.Sqrt(seen.Weight);
        }
        double mean = Expected(seen, model);
        double variance = mean * (1 + mean / SizeOf(seen));
        return Math.Sqrt(seen.Weight) * (seen.Fraction / Math.Sqrt(variance));
    }

    /// <summary>The loss with the most likely sizes for these model values.</summary>
    public Loss TunedTo(double[] model)
    {
        if (Kind != LossKind.NegativeBinomial)
        {
            return this;
        }
        Dictionary<string, double> sizes = Observations
            .Select((seen, i) => (seen.Series, seen.Count, Mean: Expected(seen, model[i])))
            .GroupBy(row => row.Series, row => (row.Count, row.Mean))
            .ToDictionary(series => series.Key, series => FixedSize ?? LikeliestSize([.. series]));
        return this with { Sizes = sizes };
    }

    private double SizeOf(Observation seen) => Sizes?[seen.Series] ?? double.PositiveInfinity;

    private static double Expected(Observation seen, double model) => seen.Fraction * Math.Max(model, 0) + Background;

    /// <summary>An infinite size gives the Poisson's.</summary>
    private static double Deviance(double count, double mean, double size)
    {
        double logRatio = count > 0 ? count * Portable.Log(count / mean) : 0;
        double excess = double.IsInfinity(size) ? count - mean : (count + size) * Portable.Log1p((count - mean) / (mean + size));
        return 2 * (logRatio - excess);
    }

    /// <summary>Twice the negative log-likelihood of a count that equals its mean, less the terms without the size.</summary>
    private static double Saturated(double count, double size) =>
        -2 * (Special.LogGamma(count + size) - Special.LogGamma(size)
        - size * Portable.Log1p(count / size) - count * Portable.Log(count + size));

    /// <summary>A golden-section search over the log of the size.</summary>
    private static double LikeliestSize((double Count, double Mean)[] pairs)
    {
        double LossAt(double log) =>
            pairs.Sum(pair => Deviance(pair.Count, pair.Mean, Portable.Exp(log)) + Saturated(pair.Count, Portable.Exp(log)));

        // The best point so far is always the inner one nearer to 'to', which may lie on either side of 'from'.
        const double Ratio = 1 / Constants.GoldenRatio;
        double from = Portable.Log(LeastSize), to = Portable.Log(MostSize);
        double best = from + Ratio * (to - from);
        double leastLoss = LossAt(best);
        while (Math.Abs(to - from) > 1e-3)
        {
            double trial = to - Ratio * (to - from);
            double loss = LossAt(trial);
            if (loss < leastLoss)
            {
                to = best;
                best = trial;
                leastLoss = loss;
            }
            else
            {
                from = to;
                to = trial;
            }
        }
        return Portable.Exp(best);
    }
}
