using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace SvEir.Host.Analyses.Calibration;

/// <summary>For each point of the unit cube, the model's value for every observation; null where it cannot be simulated.</summary>
internal delegate IEnumerable<double[]?> Predictor(IReadOnlyList<double[]> points);

internal enum Ending
{
    Converged,

    /// <summary>No parameter changes the model's values.</summary>
    Flat,

    /// <summary>The slopes promise a better fit, but no step finds one.</summary>
    Stalled,

    OutOfIterations,
}

/// <summary>Where a descent ended.</summary>
/// <param name="Slopes">Observation by parameter, and like <paramref name="Residuals"/> multiplied by each observation's precision.</param>
internal sealed record Landing(
    Ending Ending, int Iterations, double[] Point, double[] Model, Loss Loss, Matrix<double> Slopes, Vector<double> Residuals)
{
    /// <summary>A model that matches to this many parts matches exactly; what is left is rounding.</summary>
    private const double Rounding = 1e-9;

    /// <summary>
    /// The variance of the residuals, or what the likelihood expects if that is more. A rise of this much in the loss is one
    /// standard error.
    /// </summary>
    public double Dispersion { get; } = Math.Max(
        Residuals.DotProduct(Residuals) / Math.Max(1, Model.Length - Point.Length),
        Loss.Kind != LossKind.LeastSquares ? 1
            : Model.Select((value, i) => Math.Pow(Rounding * value * Loss.Precision(i, value), 2)).Average());
}

/// <summary>
/// Levenberg-Marquardt within the unit cube; for a likelihood the curvature is Fisher's. Each iteration is two batches: two points
/// per parameter for the slopes, then a ladder of dampings, of which the best is taken. Libraries ask for one point at a time.
/// </summary>
internal static class Descent
{
    /// <summary>Differences are of second order, so their error is near the square of this.</summary>
    private const double Nudge = 1e-5;

    /// <summary>A fit has converged once an iteration gains less than this many dispersions: a move of 0.01 standard errors.</summary>
    private const double LeastGain = 1e-4;

    /// <summary>It must also be that no parameter alone could gain by moving more than this many of its standard errors.</summary>
    private const double MostPull = 0.1;

    private static readonly double[] Dampings = [.. Enumerable.Range(0, 32).Select(rung => Math.Pow(10, -12 + rung * 0.6))];

    /// <param name="model">The model's values at the start.</param>
    /// <param name="progress">Told of each iteration.</param>
    public static Landing From(double[] point, double[] model, Predictor predict, Loss loss, int mostIterations, Action? progress = null)
    {
        double gain = double.PositiveInfinity;
        for (int iteration = 0; ; iteration++)
        {
            loss = loss.TunedTo(model);
            Landing here = Linearised(point, model, predict, loss) with { Iterations = iteration };
            Vector<double> downhill = here.Slopes.TransposeThisAndMultiply(here.Residuals), lengths = here.Slopes.ColumnNorms(2);
            int[] free = [.. Enumerable.Range(0, point.Length)
                .Where(j => lengths[j] > 0 && (downhill[j] > 0 ? point[j] < 1 : point[j] > 0))];
            bool level = free.All(j => Math.Abs(downhill[j]) <= MostPull * lengths[j] * Math.Sqrt(here.Dispersion));
            Ending? ending = lengths.Maximum() == 0 ? Ending.Flat
                : free.Length == 0 || (level && gain <= LeastGain * here.Dispersion) ? Ending.Converged
                : gain == 0 ? Ending.Stalled
                : iteration == mostIterations ? Ending.OutOfIterations : null;
            if (ending is not null)
            {
                return here with { Ending = ending.Value };
            }

            Matrix<double> curvature = here.Slopes.TransposeThisAndMultiply(here.Slopes);
            double[][] trials = [.. Dampings.Select(damping => Stepped(point, free, curvature, downhill, damping))];
            double current = loss.Of(model);
            gain = 0;
            foreach ((double[] trial, double[]? values) in trials.Zip(predict(trials)))
            {
                if (values is not null && current - loss.Of(values) is var better && better > gain)
                {
                    (gain, point, model) = (better, trial, values);
                }
            }
            progress?.Invoke();
        }
    }

    /// <summary>
    /// A parameter that a step would take out of bounds stops at its bound, and the step of the others is worked out again.
    /// </summary>
    private static double[] Stepped(double[] point, int[] free, Matrix<double> curvature, Vector<double> downhill, double damping)
    {
        // Damping each range alike keeps a parameter with little effect from leaping to a bound, where it might have none.
        double ridge = damping * free.Max(j => curvature[j, j]);
        double[] trial = [.. point];
        while (free.Length > 0)
        {
            int[] moving = free;
            Vector<double> moved = Vector<double>.Build.Dense(point.Length, j => trial[j] - point[j]);
            Vector<double> pull = downhill - curvature * moved - ridge * moved;
            LU<double> damped = Matrix<double>.Build
                .Dense(moving.Length, moving.Length, (a, b) => curvature[moving[a], moving[b]] + (a == b ? ridge : 0)).LU();
            Vector<double> step = damped.Solve(Vector<double>.Build.Dense(moving.Length, a => pull[moving[a]]));
            if (!step.All(double.IsFinite))
            {
                break;
            }
            double Room(int a) => step[a] == 0 ? double.PositiveInfinity : ((step[a] > 0 ? 1 : 0) - trial[moving[a]]) / step[a];
            int first = Enumerable.Range(0, moving.Length).MinBy(Room);
            double share = Math.Min(Room(first), 1);
            for (int a = 0; a < moving.Length; a++)
            {
                trial[moving[a]] = Math.Clamp(trial[moving[a]] + share * step[a], 0, 1);
            }
            if (share == 1)
            {
                break;
            }
            trial[moving[first]] = step[first] > 0 ? 1 : 0;
            free = [.. moving.Where(j => j != moving[first])];
        }
        return trial;
    }

    private static Landing Linearised(double[] point, double[] model, Predictor predict, Loss loss)
    {
        // Near a bound both points lie on the inner side.
        (double A, double B)[] nudges = [.. point.Select(at =>
            at < Nudge ? (Nudge, 2 * Nudge) : at > 1 - Nudge ? (-Nudge, -2 * Nudge) : (Nudge, -Nudge))];
        double[] Moved(int j, double by) => [.. point.Select((at, k) => k == j ? at + by : at)];
        double[]?[] near = [.. predict([.. nudges.SelectMany((nudge, j) => (double[][])[Moved(j, nudge.A), Moved(j, nudge.B)])])];

        double[] precisions = [.. model.Select((value, i) => loss.Precision(i, value))];
        Matrix<double> slopes = Matrix<double>.Build.Dense(model.Length, point.Length, (i, j) =>
        {
            (double a, double b) = nudges[j];
            double? slopeA = (near[2 * j]?[i] - model[i]) / a, slopeB = (near[2 * j + 1]?[i] - model[i]) / b;
            return precisions[i] * ((b * slopeA - a * slopeB) / (b - a) ?? slopeA ?? slopeB ?? 0);
        });
        Vector<double> residuals = Vector<double>.Build.Dense(model.Length, i => precisions[i] * (loss.Observations[i].Value - model[i]));
        return new Landing(Ending.OutOfIterations, 0, point, model, loss, slopes, residuals);
    }
}
