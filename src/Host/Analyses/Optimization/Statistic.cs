using MathNet.Numerics.Statistics;
using SvEir.Host.Numerics;
using SvEir.Host.Statistics;

namespace SvEir.Host.Analyses.Optimization;

/// <summary>The mean of some runs, or their quantile at <paramref name="Level"/>.</summary>
internal readonly record struct Statistic(double? Level)
{
    private const int Sections = 10;

    /// <summary>A quantile's interval lies between two ranks, so it holds for any distribution.</summary>
    public Estimate Of(double[] runs)
    {
        if (Level is not { } level)
        {
            Summary summary = Summary.Of(runs);
            return Around(summary.Mean, summary.Sd, runs.Length);
        }
        double[] sorted = [.. runs.Order()];
        double At(double share) => SortedArrayStatistics.QuantileCustom(sorted, Math.Clamp(share, 0, 1), QuantileDefinition.R7);
        double reach = Estimate.Z * Math.Sqrt(level * (1 - level) / runs.Length);
        return new Estimate(At(level), At(level - reach), At(level + reach));
    }

    /// <summary>
    /// The first's minus the second's, on common random numbers. For a quantile, sections of the runs give the interval.
    /// </summary>
    public Estimate Difference(double[] first, double[] second)
    {
        if (Level is null)
        {
            return Of([.. first.Zip(second, (a, b) => a - b)]);
        }
        double[] sections = new double[Math.Min(Sections, first.Length)];
        for (int section = 0; section < sections.Length; section++)
        {
            int start = section * first.Length / sections.Length;
            int end = (section + 1) * first.Length / sections.Length;
            sections[section] = Of(first[start..end]).Value - Of(second[start..end]).Value;
        }
        double overall = Of(first).Value - Of(second).Value;
        return Around(overall, Summary.Of(sections).Sd, sections.Length);
    }

    private static Estimate Around(double value, double sd, int count)
    {
        double halfWidth = sd == 0 ? 0 : sd / Math.Sqrt(count) * CriticalT(count);
        return new Estimate(value, value - halfWidth, value + halfWidth);
    }

    /// <summary>Past 30 runs, two terms of the expansion of Student's t are within 0.2%, and save a search for its quantile.</summary>
    private static double CriticalT(int count)
    {
        const double Z = Estimate.Z;
        int freedom = count - 1;
        return count > 30 ? Z + (Z * Z * Z + Z) / (4 * freedom) : Special.StudentQuantile(freedom, 0.975);
    }
}
