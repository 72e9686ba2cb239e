using SvEir.Host.Models;
using SvEir.Host.Numerics;
using SvEir.Host.Reports;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Statistics;

namespace SvEir.Host.Analyses.Run;

/// <summary>The curves over time of a run's report. They come from a second run, of a bounded number of replicates.</summary>
internal sealed class Timeline
{
    public const int MostReplicates = 200, FewestReplicates = 32;

    /// <summary>A chart is about 620 pixels wide, so a longer run goes by weeks.</summary>
    private const int MostSteps = 1200;

    /// <summary>In cells times ages times steps, over all lanes: 200 replicates of a model with a few dozen cells and a few ages.</summary>
    private const double Budget = 5e7;

    private readonly Simulator simulator;
    private readonly Period[] steps;
    private readonly int daysAStep;
    private readonly List<DailySeries> computed = [];

    public Timeline(Simulator simulator, IReadOnlyList<string> policies)
    {
        (this.simulator, Policies) = (simulator, policies);
        (Calendar calendar, Period period) = (simulator.Scenario.Calendar, simulator.Settings.Period);
        daysAStep = calendar.Days <= MostSteps ? 1 : 7 * (1 + (calendar.Days - 1) / (7 * MostSteps));

        // Steps break where the period starts and ends, so that a running total ends on the table's figure.
        int[] starts = [.. Enumerable.Range(0, calendar.Days + 1)
            .Where(day => day % daysAStep == 0 || day == period.First || day == period.Last + 1 || day == calendar.Days)];
        steps = [.. starts.Skip(1).Select((next, i) => new Period("", starts[i], next - 1))];
        InPeriod = Array.IndexOf(starts, period.First)..Array.IndexOf(starts, period.Last + 1);

        CompiledModel model = simulator.Model(new Point(policies[0]));
        double work = (double)model.Structure.Cells.Count() * simulator.Scenario.Axes.Count * calendar.Days * model.Scheme.StepsPerDay;
        int affordable = (int)Math.Clamp(Budget / work / policies.Count, FewestReplicates, MostReplicates);
        Replicates = Math.Min(simulator.Settings.Replicates, affordable);
        Axis = new ChartAxis(calendar.Start is null ? "day" : "date", calendar.Start);
    }

    public IReadOnlyList<string> Policies { get; }

    public int Replicates { get; }

    /// <summary>The steps of the period that the report leads with.</summary>
    public Range InPeriod { get; }

    public ChartAxis Axis { get; }

    /// <summary>Why some outcomes have no curves.</summary>
    public List<string> Faults { get; } = [];

    /// <summary>What the lines and bands of a curve are.</summary>
    public string Basis(Curve curve)
    {
        string lines = simulator.Settings switch
        {
            var run when simulator.Draws is { } draws && run.Replicates > Replicates =>
                $"Medians and 90% bands of the first {Replicates} of {run.Replicates:N0} replicates, with {draws.Spread}.",
            _ when simulator.Draws is { } draws && Replicates > 1 =>
                $"Medians and 90% bands of {Replicates} replicates, with {draws.Spread}.",
            _ when curve.Outcome.Certain => "",
            { Deterministic: true } => "Expected values, from a deterministic run.",
            _ when Replicates == 1 => "One replicate.",
            var run when run.Replicates == Replicates => $"Medians and 90% bands of {Replicates} replicates.",
            var run => $"Medians and 90% bands of the first {Replicates} of {run.Replicates:N0} replicates.",
        };
        string points = daysAStep > 1 && !curve.Running ? $"Each point stands for up to {daysAStep} days." : "";
        return $"{lines} {points}".Trim();
    }

    /// <summary>A series that cannot be worked out, such as a share of an empty age group, costs its own charts and not the run.</summary>
    public void Compute(IReadOnlyList<Curve> curves)
    {
        try
        {
            computed.AddRange(DailySeries.Compute(simulator, Policies, Replicates, steps, curves).ToArray());
        }
        catch (InputException error)
        {
            IGrouping<string, Curve>[] outcomes = [.. curves.GroupBy(curve => curve.Outcome.Name)];
            if (outcomes.Length == 1)
            {
                Faults.Add($"{outcomes[0].Key} is not drawn over time: {error.Message}");
                return;
            }
            Array.ForEach(outcomes, outcome => Compute([.. outcome]));
        }
    }

    public DailySeries[] SeriesOf(Curve curve) => [.. computed.Where(series => series.Curve == curve)];

    /// <summary>A line for each policy; none if the curve could not be worked out.</summary>
    public XySeries[] Lines(Curve curve)
    {
        Period[] own = steps[curve.Steps];
        bool perDay = curve is { Running: false, Outcome.Reduction: Reduction.Sum };
        double[] x = Array.ConvertAll(own, step => PlaceOf(perDay ? (step.First + step.Last) / 2.0 : step.Last));
        return [.. SeriesOf(curve).Select(series => Line(series.Policy, x, series.Days, i => perDay ? own[i].Last - own[i].First + 1 : 1))];
    }

    /// <summary>A policy's line, in its own colour, with a band unless all replicates agree.</summary>
    public XySeries Line(string policy, double[] x, Summary[] summaries, Func<int, int> divisor)
    {
        double[] middle = new double[x.Length], low = new double[x.Length], high = new double[x.Length];
        for (int i = 0; i < x.Length; i++)
        {
            (Summary one, double days) = (summaries[i], divisor(i));
            (middle[i], low[i], high[i]) = (Short(one.Median / days), Short(one.Q05 / days), Short(one.Q95 / days));
        }
        bool band = !low.AsSpan().SequenceEqual(high);
        return new XySeries(policy, x, middle, band ? low : null, band ? high : null, Colour: ColourOf(policy));
    }

    /// <summary>Grey is kept for a reference that others are compared with.</summary>
    public int ColourOf(string policy)
    {
        int place = Policies.TakeWhile(other => other != policy).Count();
        bool leadsWithReference = Policies.Count > 1 && Policies[0] == simulator.Scenario.Reference;
        bool needsEveryColour = Policies.Count == RunReport.MostPolicies;
        return leadsWithReference || needsEveryColour ? place : place + 1;
    }

    public double PlaceOf(double day) => day + (Axis.Start is null ? simulator.Scenario.Calendar.FirstNumber : 0);

    /// <summary>Six significant digits: far finer than a chart, and a third of the size to store.</summary>
    private static double Short(double value)
    {
        int digits = 5 - (int)Math.Floor(Portable.Log10(Math.Abs(value) + 1e-300));
        return Math.Round(value, Math.Clamp(digits, 0, 15));
    }
}
