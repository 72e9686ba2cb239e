using SvEir.Host.Statistics;

namespace SvEir.Host.Analyses.Inference;

/// <summary>The centre and spread of some positions.</summary>
/// <param name="Factor">The rows of the lower Cholesky factor of their covariance.</param>
internal sealed record Ellipsoid(double[] Centre, double[][] Factor)
{
    /// <summary>A direction keeps at least this share of its variance, so that rounding cannot leave it with none.</summary>
    private const double LeastShare = 1e-12;

    /// <param name="earlier">Counts as one more position, so that a few distinct ones still spread in every direction.</param>
    public static Ellipsoid Around(IReadOnlyList<double[]> positions, Ellipsoid? earlier)
    {
        int dimensions = positions[0].Length;
        double[] centre = [.. Enumerable.Range(0, dimensions).Select(i => Moments.Mean([.. positions.Select(position => position[i])]))];
        double Covariance(int i, int j)
        {
            double sum = earlier is null ? 0 : Product(earlier.Factor[i], earlier.Factor[j], j + 1);
            foreach (double[] position in positions)
            {
                sum += (position[i] - centre[i]) * (position[j] - centre[j]);
            }
            return sum / positions.Count;
        }

        double[][] factor = new double[dimensions][];
        for (int i = 0; i < dimensions; i++)
        {
            factor[i] = new double[i + 1];
            for (int j = 0; j < i; j++)
            {
                factor[i][j] = (Covariance(i, j) - Product(factor[i], factor[j], j)) / factor[j][j];
            }
            double variance = Covariance(i, i);
            double unexplained = Math.Max(variance - Product(factor[i], factor[i], i), LeastShare * variance);
            factor[i][i] = Math.Sqrt(Math.Max(unexplained, double.Epsilon));
        }
        return new Ellipsoid(centre, factor);
    }

    /// <summary>The coordinates in which the positions have a mean of 0 and a covariance of 1.</summary>
    public double[] Standardised(double[] position)
    {
        double[] standard = new double[position.Length];
        for (int i = 0; i < standard.Length; i++)
        {
            standard[i] = (position[i] - Centre[i] - Product(Factor[i], standard, i)) / Factor[i][i];
        }
        return standard;
    }

    public double[] PositionOf(double[] standard) => [.. Centre.Select((centre, i) => centre + Product(Factor[i], standard, i + 1))];

    /// <summary>Whether, in every dimension, the centres are within a share of a standard deviation, and those within a factor.</summary>
    public bool Resembles(Ellipsoid other, double shift, double factor)
    {
        bool Alike(int i) => Math.Abs(Centre[i] - other.Centre[i]) <= shift * Sd(i)
            && Math.Max(Sd(i), other.Sd(i)) <= factor * Math.Min(Sd(i), other.Sd(i));
        return Enumerable.Range(0, Centre.Length).All(Alike);
    }

    /// <summary>Mahalanobis's.</summary>
    public double SquaredDistance(double[] from, double[] to)
    {
        double[] difference = [.. Standardised(to).Zip(Standardised(from), (end, start) => end - start)];
        return Product(difference, difference, difference.Length);
    }

    private double Sd(int dimension) => Math.Sqrt(Product(Factor[dimension], Factor[dimension], dimension + 1));

    private static double Product(double[] a, double[] b, int terms)
    {
        double sum = 0;
        for (int i = 0; i < terms; i++)
        {
            sum += a[i] * b[i];
        }
        return sum;
    }
}
