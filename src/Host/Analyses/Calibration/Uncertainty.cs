using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using SvEir.Host.Numerics;

namespace SvEir.Host.Analyses.Calibration;

/// <summary>How well the data fix each parameter, from the Jacobian at the best fit. Lengths are shares of a parameter's range.</summary>
internal sealed class Uncertainty
{
    public const double Level = 0.95;

    /// <summary>
    /// With columns scaled to length 1, a direction with less curvature than this has none: a finite difference is wrong by up to
    /// 1e-6, and the curvature is its square.
    /// </summary>
    private const double LeastCurvature = 1e-11;

    /// <summary>A parameter with more than this part in such a direction is not identified at all.</summary>
    private const double LeastPart = 1e-3;

    /// <summary>Of the parameters, each scaled so that its column of the Jacobian has length 1.</summary>
    private readonly Matrix<double> covariance;

    /// <summary>Projects onto the directions in which the parameters can move without changing the fit.</summary>
    private readonly Matrix<double> nullSpace;

    public Uncertainty(Fit fit)
    {
        int observations = fit.Jacobian.RowCount;
        int parameters = fit.Jacobian.ColumnCount;
        Vector<double> columnNorms = fit.Jacobian.ColumnNorms(2);
        Matrix<double> scaled = fit.Jacobian.MapIndexed((_, j, slope) => columnNorms[j] > 0 ? slope / columnNorms[j] : 0);
        Evd<double> curvature = scaled.TransposeThisAndMultiply(scaled).Evd(Symmetricity.Symmetric);
        Matrix<double> pseudoInverse = MapEigenvalues(curvature, value => value > LeastCurvature ? 1 / value : 0);
        nullSpace = MapEigenvalues(curvature, value => value > LeastCurvature ? 0 : 1);

        // A likelihood states the noise. Least squares does not, so its covariance comes from the residuals.
        Matrix<double>? shifts = fit.Loss.Kind == LossKind.LeastSquares ? LeaveOneOutShifts(scaled, pseudoInverse, fit) : null;
        covariance = shifts is null ? pseudoInverse * fit.Dispersion : shifts.TransposeThisAndMultiply(shifts);

        Autocorrelation = SerialCorrelation(fit);
        bool significant = Autocorrelation > 2 / Math.Sqrt(observations);
        Widening = significant ? Math.Sqrt((1 + Autocorrelation) / (1 - Autocorrelation)) : 1;
        HalfWidths = [.. Enumerable.Range(0, parameters).Select(HalfWidth)];

        double HalfWidth(int j)
        {
            if (IsUnidentified(j))
            {
                return double.PositiveInfinity;
            }
            double freedom = DegreesOfFreedom(shifts?.Column(j), observations - parameters);
            double criticalT = Special.StudentQuantile(freedom, (1 + Level) / 2);
            return Widening * criticalT * Math.Sqrt(covariance[j, j]) / columnNorms[j];
        }
    }

    /// <summary>Of each parameter's interval; infinite if the data say nothing about it alone.</summary>
    public double[] HalfWidths { get; }

    /// <summary>Of each residual with the next in its series.</summary>
    public double Autocorrelation { get; }

    /// <summary>
    /// Residuals that run together hold less information; the intervals grow by this, as for the mean of an AR(1) series.
    /// </summary>
    public double Widening { get; }

    public double Correlation(int a, int b)
    {
        if (IsUnidentified(a) != IsUnidentified(b))
        {
            return 0;
        }
        Matrix<double> spread = IsUnidentified(a) ? nullSpace : covariance;
        double variances = spread[a, a] * spread[b, b];
        return variances > 0 ? spread[a, b] / Math.Sqrt(variances) : 0;
    }

    private bool IsUnidentified(int parameter) => nullSpace[parameter, parameter] > LeastPart * LeastPart;

    /// <summary>The symmetric matrix with the same eigenvectors and other eigenvalues.</summary>
    private static Matrix<double> MapEigenvalues(Evd<double> matrix, Func<double, double> map)
    {
        Matrix<double> stretched = matrix.EigenVectors.MapIndexed((_, k, part) => part * map(matrix.EigenValues[k].Real));
        return stretched.TransposeAndMultiply(matrix.EigenVectors);
    }

    /// <summary>Satterthwaite's: few, if a few observations around a peak make up most of a variance.</summary>
    private static double DegreesOfFreedom(Vector<double>? shifts, int most)
    {
        if (shifts is null || shifts.L2Norm() == 0)
        {
            return most;
        }
        double fourthPowers = shifts.Normalize(2).Sum(shift => Portable.Pow(shift, 4));
        return Math.Clamp(3 / fourthPowers - 2, 1, most);
    }

    /// <summary>
    /// How far leaving out each observation would move each parameter. Their squares add up to MacKinnon and White's HC3 covariance,
    /// which holds although the noise of an epidemic's counts grows with them.
    /// </summary>
    private static Matrix<double> LeaveOneOutShifts(Matrix<double> jacobian, Matrix<double> inverse, Fit fit)
    {
        Matrix<double> influence = jacobian * inverse;
        Vector<double> leverage = influence.PointwiseMultiply(jacobian).RowSums();

        // A value that alone decides a parameter has no residual, so its noise is taken from the others.
        Vector<double> noise = leverage.MapIndexed((i, own) => own < 0.999 ? fit.Residuals[i] / (1 - own) : Math.Sqrt(fit.Dispersion));
        return influence.MapIndexed((i, _, shift) => shift * noise[i]);
    }

    private static double SerialCorrelation(Fit fit)
    {
        IReadOnlyList<Observation> seen = fit.Loss.Observations;
        double products = 0;
        for (int i = 1; i < seen.Count; i++)
        {
            if (seen[i].Series == seen[i - 1].Series)
            {
                products += fit.Residuals[i] * fit.Residuals[i - 1];
            }
        }
        return products == 0 ? 0 : products / (fit.Dispersion * (seen.Count - fit.Point.Length));
    }
}
