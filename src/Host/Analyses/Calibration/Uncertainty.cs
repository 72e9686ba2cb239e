using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace SvEir.Host.Analyses.Calibration;

/// <summary>How well the data fix each parameter, from the slopes at the best fit. Lengths are shares of a parameter's range.</summary>
internal sealed class Uncertainty
{
    public const double Level = 0.95;

    /// <summary>
    /// With slopes scaled to length 1, a direction with less curvature than this has none: a finite difference is wrong by up to
    /// 1e-6, and the curvature is its square.
    /// </summary>
    private const double LeastCurvature = 1e-11;

    /// <summary>A parameter with more than this part in such a direction is not fixed at all.</summary>
    private const double LeastPart = 1e-3;

    private readonly Matrix<double> covariance, unfixed;

    public Uncertainty(Landing fit)
    {
        (int observations, int parameters) = (fit.Slopes.RowCount, fit.Slopes.ColumnCount);
        Vector<double> lengths = fit.Slopes.ColumnNorms(2);
        Matrix<double> scaled = fit.Slopes.MapIndexed((_, j, slope) => lengths[j] > 0 ? slope / lengths[j] : 0);
        Evd<double> directions = scaled.TransposeThisAndMultiply(scaled).Evd(Symmetricity.Symmetric);
        Matrix<double> Spectral(Func<double, double> of) => directions.EigenVectors
            .MapIndexed((_, k, part) => part * of(directions.EigenValues[k].Real)).TransposeAndMultiply(directions.EigenVectors);
        Matrix<double> inverse = Spectral(curvature => curvature > LeastCurvature ? 1 / curvature : 0);
        unfixed = Spectral(curvature => curvature > LeastCurvature ? 0 : 1);

        Matrix<double>? shifts = fit.Loss.Kind == LossKind.LeastSquares ? Shifts(scaled, inverse, fit) : null;
        covariance = shifts?.TransposeThisAndMultiply(shifts) ?? inverse * fit.Dispersion;
        Autocorrelation = SerialCorrelation(fit);
        Widening = Autocorrelation > 2 / Math.Sqrt(observations) ? Math.Sqrt((1 + Autocorrelation) / (1 - Autocorrelation)) : 1;
        HalfWidths = [.. lengths.Select((length, j) => IsUnfixed(j) ? double.PositiveInfinity
            : Widening * StudentT.InvCDF(0, 1, Freedom(shifts?.Column(j), observations - parameters), (1 + Level) / 2)
                * Math.Sqrt(covariance[j, j]) / length)];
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
        Matrix<double> spread = IsUnfixed(a) ? unfixed : covariance;
        return IsUnfixed(a) == IsUnfixed(b) && spread[a, a] * spread[b, b] is > 0 and var product ? spread[a, b] / Math.Sqrt(product) : 0;
    }

    private bool IsUnfixed(int parameter) => unfixed[parameter, parameter] > LeastPart * LeastPart;

    /// <summary>Satterthwaite's degrees of freedom: few, if a few observations around a peak make up most of a variance.</summary>
    private static double Freedom(Vector<double>? shifts, int most) => shifts is null || shifts.L2Norm() == 0
        ? most
        : Math.Clamp(3 / shifts.Normalize(2).Sum(shift => Math.Pow(shift, 4)) - 2, 1, most);

    /// <summary>
    /// How far leaving out each observation would move each parameter. Their squares add up to MacKinnon and White's HC3 covariance,
    /// which holds although the noise of an epidemic's counts grows with them.
    /// </summary>
    private static Matrix<double> Shifts(Matrix<double> slopes, Matrix<double> inverse, Landing fit)
    {
        Matrix<double> influence = slopes * inverse;
        Vector<double> leverage = influence.PointwiseMultiply(slopes).RowSums();

        // A value that alone decides a parameter has no residual, so its noise is taken from the others.
        Vector<double> noise = leverage.MapIndexed((i, own) => own < 0.999 ? fit.Residuals[i] / (1 - own) : Math.Sqrt(fit.Dispersion));
        return influence.MapIndexed((i, _, shift) => shift * noise[i]);
    }

    private static double SerialCorrelation(Landing fit)
    {
        IReadOnlyList<Observation> seen = fit.Loss.Observations;
        double products = Enumerable.Range(1, seen.Count - 1).Where(i => seen[i].Series == seen[i - 1].Series)
            .Sum(i => fit.Residuals[i] * fit.Residuals[i - 1]);
        return products == 0 ? 0 : products / (fit.Dispersion * (seen.Count - fit.Point.Length));
    }
}
