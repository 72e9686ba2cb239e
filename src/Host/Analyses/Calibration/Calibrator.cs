using SvEir.Host.Analyses.Designs;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;

namespace SvEir.Host.Analyses.Calibration;

/// <summary>
/// Descends from the scenario's own values and from the best of some points spread over the bounds, and keeps the best fit.
/// </summary>
internal sealed class Calibrator
{
    private const int ScreenedPerStart = 32, ValuesAtOnce = 4 << 20;

    private readonly CalibrationPlan plan;
    private readonly Measure[] measures;

    /// <summary>By observation: the daily measures that add up to it.</summary>
    private readonly int[][] parts;

    private InputException? firstError;

    public Calibrator(CalibrationPlan plan)
    {
        this.plan = plan;
        OrderedDictionary<Measure, int> known = [];
        int IndexOf(Measure measure) => known.TryAdd(measure, known.Count) ? known.Count - 1 : known[measure];
        int[] PartsOf(ObservedSeries series, Observation seen) =>
        [
            .. from day in Enumerable.Range(seen.First, seen.Last - seen.First + 1)
               from age in series.Ages
               select IndexOf(new Measure(series.Outcome.Name, age, new Period("", day, day))),
        ];
        parts = [.. plan.Series.SelectMany(series => series.Observations, PartsOf)];
        measures = [.. known.Keys];
    }

    /// <summary>The most iterations that a fit can take.</summary>
    public double Work => (double)plan.Starts * plan.Iterations;

    /// <summary>Told how many iterations have just been done, or turned out not to be needed.</summary>
    public Action<long>? Progress { get; set; }

    public CalibrationResult Run()
    {
        var loss = new Loss(plan.Loss, plan.Observations);
        var sobol = new SobolPoints(plan.Unknowns.Count, plan.Simulator.Settings.Seed);
        double[][] points = [plan.Start, .. Enumerable.Range(0, (plan.Starts - 1) * ScreenedPerStart)
            .Select(point => plan.Unknowns.Select((_, j) => sobol[point, j]).ToArray())];
        double[] losses = [.. Predict(points).Select(model => model is null ? double.PositiveInfinity : loss.TunedTo(model).InFull(model))];
        double[][] starts = [.. Enumerable.Range(0, points.Length).Where(index => double.IsFinite(losses[index]))
            .OrderBy(index => (index > 0, losses[index])).Take(plan.Starts).Select(index => points[index])];
        if (starts.Length == 0)
        {
            throw firstError ?? new InputException("the model's values are too large to compare anywhere within the bounds; narrow them.");
        }

        var result = new BestLanding();
        foreach (double[] start in starts)
        {
            Landing landing = Descent.From(start, Predict([start]).Single()!, Predict, loss, plan.Iterations, () => Progress?.Invoke(1));
            Progress?.Invoke(plan.Iterations - landing.Iterations);
            result.Add(landing);
        }
        return new CalibrationResult(plan, result.Best!, result.Ends);
    }

    private IEnumerable<double[]?> Predict(IReadOnlyList<double[]> points)
    {
        foreach (double[][] some in points.Chunk(ValuesAtOnce / measures.Length))
        {
            Evaluation values = plan.Simulator.Evaluate(
                [.. some.Select(point => new Point(plan.Policy, plan.SettingsAt(point)))], 1, measures);
            for (int point = 0; point < some.Length; point++)
            {
                firstError ??= values.Errors[point];
                yield return values.Errors[point] is null ? Totals(values, point) : null;
            }
        }
    }

    private double[] Totals(Evaluation values, int point)
    {
        double[] totals = new double[parts.Length];
        for (int i = 0; i < parts.Length; i++)
        {
            foreach (int measure in parts[i])
            {
                totals[i] += values[point, measure][0];
            }
        }
        return totals;
    }

    private sealed class BestLanding
    {
        private double least = double.PositiveInfinity;

        public Landing? Best { get; private set; }

        public List<(double[] Point, double Loss)> Ends { get; } = [];

        public void Add(Landing landing)
        {
            Ends.Add((landing.Point, landing.Loss.InFull(landing.Model)));

            // Of fits that are as good as each other, one that converged is preferred.
            double rank = Ends[^1].Loss + (landing.Ending == Ending.Converged ? 0 : 0.01 * landing.Dispersion);
            (Best, least) = Best is null || rank < least ? (landing, rank) : (Best, least);
        }
    }
}
