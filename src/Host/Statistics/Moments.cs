namespace SvEir.Host.Statistics;

/// <summary>Figures of a sample that is held whole. Sums go in order, so that they have the same digits everywhere.</summary>
internal static class Moments
{
    public static double Mean(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (double value in values)
        {
            sum += value;
        }
        return sum / values.Length;
    }

    /// <summary>It divides by n - 1, and so is NaN for one value.</summary>
    public static double Variance(ReadOnlySpan<double> values)
    {
        double mean = Mean(values), squares = 0;
        foreach (double value in values)
        {
            squares += (value - mean) * (value - mean);
        }
        return squares / (values.Length - 1);
    }

    /// <summary>Interpolates as R and NumPy do by default.</summary>
    public static double Quantile(ReadOnlySpan<double> sorted, double level)
    {
        double rank = level * (sorted.Length - 1);
        double below = sorted[(int)rank], above = sorted[(int)Math.Ceiling(rank)];
        double share = rank - Math.Floor(rank);
        return below == above ? below : (1 - share) * below + share * above;
    }
}
