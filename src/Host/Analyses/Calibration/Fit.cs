using MathNet.Numerics.LinearAlgebra;
using SvEir.Host.Numerics;

namespace SvEir.Host.Analyses.Calibration;

/// <summary>Why a descent stopped.</summary>
internal enum Termination
{
    Converged,

    /// <summary>No parameter changes the model's values.</summary>
    Flat,

    /// <summary>The gradient promises a better fit, but no step finds one.</summary>
    Stalled,

    OutOfIterations,
}

/// <summary>Where a descent ended.</summary>
/// <param name="Point">Each parameter, as a share of its range.</param>
/// <param name="Model">The model's value for each observation.</param>
/// <param name="Jacobian">Observation by parameter. Like the residuals, it is multiplied by each observation's precision.</param>
/// <param name="DifferenceSteps">By parameter: the step of its finite difference, as a share of its range.</param>
internal sealed record Fit(
    Termination Termination, int Iterations, double[] Point, double[] Model, Loss Loss, Matrix<double> Jacobian, Vector<double> Residuals,
    double[] DifferenceSteps)
{
    /// <summary>A model that matches to this many parts matches exactly; what is left is rounding.</summary>
    private const double Rounding = 1e-9;

    /// <summary>
    /// The variance of the residuals, or what the likelihood expects if that is more. A rise of this much in the loss is one
    /// standard error.
    /// </summary>
    public double Dispersion { get; } = Math.Max(VarianceOf(Residuals, Point.Length), LeastDispersion(Model, Loss));

    /// <summary>Whether the model changes in jumps with a parameter, so that its column of the Jacobian is only an average.</summary>
    public bool IsDiscontinuous(int parameter) => DifferenceSteps[parameter] > FiniteDifferences.FinestStep;

    /// <summary>Whether other values of the model are these, but for rounding.</summary>
    public bool Matches(double[]? values) =>
        values is not null && Model.Zip(values).All(pair => Math.Abs(pair.First - pair.Second) <= Rounding * Math.Abs(pair.First));

    private static double VarianceOf(Vector<double> residuals, int parameters) =>
        residuals.DotProduct(residuals) / Math.Max(1, residuals.Count - parameters);

    /// <summary>A likelihood expects 1. Least squares expects nothing, so its floor is the variance of rounding.</summary>
    private static double LeastDispersion(double[] model, Loss loss)
    {
        if (loss.Kind != LossKind.LeastSquares)
        {
            return 1;
        }
        return model.Select((value, i) => Portable.Pow(Rounding * value * loss.Precision(i, value), 2)).Average();
    }
}
