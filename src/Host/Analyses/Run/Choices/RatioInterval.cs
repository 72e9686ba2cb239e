using SvEir.Host.Statistics;

namespace SvEir.Host.Analyses.Run.Choices;

/// <summary>The error that a finite number of replicates leaves in a ratio of cost to health.</summary>
internal static class RatioInterval
{
    /// <summary>
    /// Fieller's 95% interval: the ratios at which the mean net cost cannot be told from the first policy's. Its ends are NaN if the
    /// difference in health cannot be told from 0, since it then has none.
    /// </summary>
    /// <param name="mean">Of the policy, beyond the first.</param>
    /// <param name="harmSign">1 if the health outcome is a harm, and -1 if it is a good.</param>
    public static Estimate Of(Payoffs payoffs, int policy, Increment mean, int harmSign)
    {
        if (double.IsNaN(mean.Ratio) || payoffs.Replicates == 1)
        {
            return Estimate.Exactly(mean.Ratio);
        }
        double Beyond(int measure, int replicate) => payoffs[policy, measure][replicate] - payoffs[0, measure][replicate];

        // Measured from the ratio itself, the net cost has a mean of 0, and no digits are lost to cancellation.
        double netSquares = 0, products = 0, healthSquares = 0;
        for (int replicate = 0; replicate < payoffs.Replicates; replicate++)
        {
            double health = -harmSign * Beyond(ChoicePlan.HealthMeasure, replicate) - mean.HealthGained;
            double net = Beyond(ChoicePlan.CostMeasure, replicate) - mean.ExtraCost - mean.Ratio * health;
            netSquares += net * net;
            products += net * health;
            healthSquares += health * health;
        }
        double scale = Estimate.Z * Estimate.Z / payoffs.Replicates / (payoffs.Replicates - 1);
        double curvature = mean.HealthGained * mean.HealthGained - scale * healthSquares;
        if (curvature <= 0)
        {
            return new Estimate(mean.Ratio, double.NaN, double.NaN);
        }
        double shift = -scale * products / curvature;
        double halfWidth = Math.Sqrt(shift * shift + scale * netSquares / curvature);
        return new Estimate(mean.Ratio, mean.Ratio + shift - halfWidth, mean.Ratio + shift + halfWidth);
    }
}
