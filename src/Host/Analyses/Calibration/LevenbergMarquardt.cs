using MathNet.Numerics.LinearAlgebra;
using SvEir.Host.Numerics;

namespace SvEir.Host.Analyses.Calibration;

/// <summary>For each point of the unit cube, the model's value for every observation; null where it cannot be simulated.</summary>
internal delegate IEnumerable<double[]?> Predictor(IReadOnlyList<double[]> points);

/// <summary>
/// Descends within the unit cube; for a likelihood the curvature is Fisher's. Each iteration is two batches: two points per parameter
/// for the Jacobian, then a range of dampings, of which the best is taken. Libraries ask for one point at a time.
/// </summary>
internal static class LevenbergMarquardt
{
    /// <summary>A fit has converged once an iteration gains less than this many dispersions: a move of 0.01 standard errors.</summary>
    private const double GainTolerance = 1e-4;

    /// <summary>It must also be that no parameter alone could gain by moving more than this many of its standard errors.</summary>
    private const double GradientTolerance = 0.1;

    private static readonly double[] Dampings = [.. Enumerable.Range(0, 32).Select(i => Portable.Pow(10, -12 + i * 0.6))];

    /// <param name="model">The model's values at the starting point.</param>
    /// <param name="progress">Told of each iteration.</param>
    public static Fit Descend(double[] point, double[] model, Predictor predict, Loss loss, int mostIterations, Action? progress = null)
    {
        double[] steps = [.. point.Select(_ => FiniteDifferences.FinestStep)];
        double gain = double.PositiveInfinity;
        int iteration = 0;
        while (true)
        {
            loss = loss.TunedTo(model);
            var differences = new FiniteDifferences(point, model, predict, loss);
            Matrix<double> jacobian = differences.Jacobian(steps);
            var fit = new Fit(Termination.OutOfIterations, iteration, point, model, loss, jacobian, Residuals(model, loss), steps);

            if (TerminationAt(fit, gain) is { } termination)
            {
                // A difference that missed a jump, or fell on one, ends a descent too soon. Steps only widen, so retries come to an end.
                steps = differences.Widen(steps);
                if (steps.SequenceEqual(fit.DifferenceSteps))
                {
                    return fit with { Termination = termination };
                }
                gain = double.PositiveInfinity;
                continue;
            }
            if (iteration == mostIterations)
            {
                return fit;
            }

            (point, model, gain) = BestTrial(fit, predict);
            iteration++;
            progress?.Invoke();
        }
    }

    private static Vector<double> Residuals(double[] model, Loss loss) =>
        Vector<double>.Build.Dense(model.Length, i => loss.Precision(i, model[i]) * (loss.Observations[i].Value - model[i]));

    /// <summary>Minus half the gradient of the loss.</summary>
    private static Vector<double> Downhill(Fit fit) => fit.Jacobian.TransposeThisAndMultiply(fit.Residuals);

    /// <summary>Null if the descent should go on.</summary>
    /// <param name="gain">By how much the last iteration lowered the loss.</param>
    private static Termination? TerminationAt(Fit fit, double gain)
    {
        Vector<double> columnNorms = fit.Jacobian.ColumnNorms(2);
        if (columnNorms.Maximum() == 0)
        {
            return Termination.Flat;
        }

        // An average slope promises nothing nearby, so a discontinuous parameter is judged by its trials alone.
        Vector<double> downhill = Downhill(fit);
        int[] free = FreeParameters(fit, downhill);
        bool IsStationary(int j) => Math.Abs(downhill[j]) <= GradientTolerance * columnNorms[j] * Math.Sqrt(fit.Dispersion);
        bool stationary = free.All(j => fit.IsDiscontinuous(j) || IsStationary(j));
        bool gainedLittle = gain <= GainTolerance * fit.Dispersion;
        if (free.Length == 0 || (stationary && gainedLittle))
        {
            return Termination.Converged;
        }
        return gain == 0 ? Termination.Stalled : null;
    }

    /// <summary>The parameters that have a slope, and no bound in the way down it.</summary>
    private static int[] FreeParameters(Fit fit, Vector<double> downhill)
    {
        Vector<double> columnNorms = fit.Jacobian.ColumnNorms(2);
        bool HasRoom(int j) => downhill[j] > 0 ? fit.Point[j] < 1 : fit.Point[j] > 0;
        return [.. Enumerable.Range(0, fit.Point.Length).Where(j => columnNorms[j] > 0 && HasRoom(j))];
    }

    /// <summary>The trial point that lowers the loss most; or, if none lowers it, the fit's own point with no gain.</summary>
    private static (double[] Point, double[] Model, double Gain) BestTrial(Fit fit, Predictor predict)
    {
        List<double[]> trials = TrialPoints(fit);
        double currentLoss = fit.Loss.Of(fit.Model);
        (double[] Point, double[] Model, double Gain) best = (fit.Point, fit.Model, 0);
        foreach ((double[] trial, double[]? model) in trials.Zip(predict(trials)))
        {
            if (model is null)
            {
                continue;
            }
            double gain = currentLoss - fit.Loss.Of(model);
            if (gain > best.Gain)
            {
                best = (trial, model, gain);
            }
        }
        return best;
    }

    private static List<double[]> TrialPoints(Fit fit)
    {
        Vector<double> downhill = Downhill(fit);
        Matrix<double> curvature = fit.Jacobian.TransposeThisAndMultiply(fit.Jacobian);
        IEnumerable<double[]> Moving(int[] parameters) =>
            Dampings.Select(damping => BoundedStep(fit.Point, parameters, curvature, downhill, damping));

        int[] free = FreeParameters(fit, downhill);
        int[] discontinuous = [.. free.Where(fit.IsDiscontinuous)];
        int[] smooth = [.. free.Except(discontinuous)];
        List<double[]> trials = [.. Moving(free)];

        // A move that crosses no jump does nothing, so the smooth parameters also move without counting on it.
        if (discontinuous.Length > 0 && smooth.Length > 0)
        {
            trials.AddRange(Moving(smooth));
        }
        double[] moves = [.. FiniteDifferences.Steps.SelectMany(step => (double[])[step, -step, 2 * step, -2 * step])];
        foreach (int j in discontinuous)
        {
            foreach (double move in moves)
            {
                trials.Add(FiniteDifferences.With(fit.Point, j, Math.Clamp(fit.Point[j] + move, 0, 1)));
            }
        }
        return trials;
    }

    /// <summary>
    /// The point after one damped step. A parameter that the step would take out of bounds stops at its bound, and the step of the
    /// others is worked out again.
    /// </summary>
    private static double[] BoundedStep(double[] point, int[] free, Matrix<double> curvature, Vector<double> downhill, double damping)
    {
        // Damping each range alike keeps a parameter with little effect from leaping to a bound, where it might have none.
        double ridge = damping * free.Max(j => curvature[j, j]);
        double[] trial = [.. point];
        List<int> moving = [.. free];
        while (moving.Count > 0)
        {
            Vector<double> moved = Vector<double>.Build.Dense(point.Length, j => trial[j] - point[j]);
            Vector<double> stillDownhill = downhill - curvature * moved - ridge * moved;
            Vector<double> step = SolveNormalEquations(moving, curvature, ridge, stillDownhill);
            if (!step.All(double.IsFinite))
            {
                break;
            }

            double[] room = [.. moving.Select((j, row) => ShareBeforeBound(trial[j], step[row]))];
            int blocked = Enumerable.Range(0, moving.Count).MinBy(row => room[row]);
            double share = Math.Min(room[blocked], 1);
            foreach ((int row, int j) in moving.Index())
            {
                trial[j] = Math.Clamp(trial[j] + share * step[row], 0, 1);
            }
            if (share == 1)
            {
                break;
            }
            trial[moving[blocked]] = BoundAhead(step[blocked]);
            moving.RemoveAt(blocked);
        }
        return trial;
    }

    /// <summary>The step of each moving parameter, while the others stay.</summary>
    private static Vector<double> SolveNormalEquations(List<int> moving, Matrix<double> curvature, double ridge, Vector<double> downhill)
    {
        Matrix<double> damped = Matrix<double>.Build.Dense(
            moving.Count, moving.Count, (row, column) => curvature[moving[row], moving[column]] + (row == column ? ridge : 0));
        Vector<double> rightSide = Vector<double>.Build.Dense(moving.Count, row => downhill[moving[row]]);
        return damped.LU().Solve(rightSide);
    }

    private static double ShareBeforeBound(double value, double step) =>
        step == 0 ? double.PositiveInfinity : (BoundAhead(step) - value) / step;

    private static double BoundAhead(double step) => step > 0 ? 1 : 0;
}
