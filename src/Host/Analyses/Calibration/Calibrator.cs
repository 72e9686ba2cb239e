using SvEir.Host.Analyses.Designs;
using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Statistics;

namespace SvEir.Host.Analyses.Calibration;

/// <summary>
/// Descends from the scenario's own values and from the best of some points spread over the bounds, and keeps the best fit.
/// </summary>
internal sealed class Calibrator
{
    private const int ScreenedPerStart = 32;

    private readonly CalibrationPlan plan;
    private readonly Measure[] measures;

    /// <summary>By observation: the daily measures that add up to it, each with its weight.</summary>
    private readonly List<(int Measure, double Weight)[]> parts = [];

    private InputException? firstError;

    public Calibrator(CalibrationPlan plan)
    {
        this.plan = plan;
        OrderedDictionary<Measure, int> indexOf = [];
        foreach (ObservedSeries series in plan.Series)
        {
            foreach (Observation seen in series.Observations)
            {
                List<(int Measure, double Weight)> terms = [];
                foreach ((Measure measure, double weight) in series.PartsOf(seen))
                {
                    indexOf.TryAdd(measure, indexOf.Count);
                    terms.Add((indexOf[measure], weight));
                }
                parts.Add([.. terms]);
            }
        }
        measures = [.. indexOf.Keys];
    }

    /// <summary>The most iterations that a fit can take.</summary>
    public double Work => (double)plan.Starts * plan.Iterations;

    /// <summary>Told how many iterations have just been done, or turned out not to be needed.</summary>
    public Action<long>? Progress { get; set; }

    public CalibrationResult Run()
    {
        var loss = new Loss(plan.Loss, plan.Observations) { FixedSize = plan.Size };
        List<(double[] Point, double Loss)> ends = [];
        Fit? best = null;
        double bestRank = double.PositiveInfinity;
        foreach (double[] start in ChooseStarts(loss))
        {
            Fit fit = DescendFrom(start, loss);
            double fullLoss = fit.Loss.InFull(fit.Model);
            ends.Add((fit.Point, fullLoss));

            // Of fits that are as good as each other, one that converged is preferred.
            double penalty = fit.Termination == Termination.Converged ? 0 : 0.01 * fit.Dispersion;
            if (best is null || fullLoss + penalty < bestRank)
            {
                best = fit;
                bestRank = fullLoss + penalty;
            }
        }

        var plateaus = new Plateau[plan.Unknowns.Count];
        for (int j = 0; j < plateaus.Length; j++)
        {
            plateaus[j] = Plateau.Around(best!, j, Predict);
        }
        return new CalibrationResult(plan, best!, ends, plateaus, IdleParameters(best!, plateaus));
    }

    /// <summary>The scenario's own values if they can be simulated, and then the best of a Sobol sample. There is at least one.</summary>
    private List<double[]> ChooseStarts(Loss loss)
    {
        var sobol = new SobolPoints(plan.Unknowns.Count, plan.Simulator.Settings.Seed);
        List<double[]> points = [plan.Start];
        for (int point = 0; point < (plan.Starts - 1) * ScreenedPerStart; point++)
        {
            points.Add([.. plan.Unknowns.Select((_, j) => sobol[point, j])]);
        }

        List<(double[] Point, double Loss)> screened = [];
        foreach ((double[] point, double[]? model) in points.Zip(Predict(points)))
        {
            double fullLoss = model is null ? double.PositiveInfinity : loss.TunedTo(model).InFull(model);
            if (double.IsFinite(fullLoss))
            {
                screened.Add((point, fullLoss));
            }
        }
        if (screened.Count == 0)
        {
            throw firstError ?? new InputException("the model's values are too large to compare anywhere within the bounds; narrow them.");
        }
        return [.. screened
            .OrderByDescending(start => start.Point == plan.Start)
            .ThenBy(start => start.Loss)
            .Take(plan.Starts)
            .Select(start => start.Point)];
    }

    private Fit DescendFrom(double[] start, Loss loss)
    {
        double[] model = Predict([start]).Single()!;
        Fit fit = LevenbergMarquardt.Descend(start, model, Predict, loss, plan.Iterations, () => Progress?.Invoke(1));
        Progress?.Invoke(plan.Iterations - fit.Iterations);
        return fit;
    }

    /// <summary>
    /// The parameters that can keep the scenario's own values. Those may lie outside the bounds, or be tables that a fitted number
    /// replaces, so the scenario is run with them to see that it still gives the fit.
    /// </summary>
    private HashSet<string> IdleParameters(Fit fit, Plateau[] plateaus)
    {
        HashSet<string> idle = [];
        foreach (Variation unknown in plan.Unknowns.Where((_, j) => plateaus[j].IsWholeRange))
        {
            Setting[] others = [.. plan.SettingsAt(fit.Point).ExceptBy([unknown.Name, .. idle], setting => setting.Name)];
            if (fit.Matches(Simulate([others]).Single()))
            {
                idle.Add(unknown.Name);
            }
        }
        return idle;
    }

    private IEnumerable<double[]?> Predict(IReadOnlyList<double[]> points) => Simulate(points.Select(plan.SettingsAt));

    private IEnumerable<double[]?> Simulate(IEnumerable<Setting[]> points)
    {
        IEnumerable<Point[]> alone = points.Select(settings => (Point[])[plan.PointOf(settings)]);
        foreach ((_, Evaluation values) in plan.Simulator.Stream(alone, 1, measures))
        {
            for (int point = 0; point < values.Points; point++)
            {
                firstError ??= values.Errors[point];
                yield return values.Errors[point] is null ? Totals(values, point) : null;
            }
        }
    }

    private double[] Totals(Evaluation values, int point)
    {
        double[] totals = new double[parts.Count];
        for (int i = 0; i < parts.Count; i++)
        {
            foreach ((int measure, double weight) in parts[i])
            {
                totals[i] += weight * values[point, measure][0];
            }
        }
        return totals;
    }
}
