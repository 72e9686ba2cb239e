using SvEir.Host.Analyses.Designs;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Scenarios;

namespace SvEir.Host.Analyses.Calibration;

/// <summary>A fitted parameter, with its interval cut to its bounds; that is NaN if the fit did not converge.</summary>
/// <param name="Status">One of the constants here.</param>
/// <param name="Partner">The parameter that can best make up for a change in it, if one nearly can.</param>
internal sealed record Estimate(Variation Unknown, double Value, double Low, double High, string Status, string? Partner)
{
    public const string Pinned = "pinned down", Loose = "not pinned down", NoEffect = "no effect",
        AtLow = "at its lower bound", AtHigh = "at its upper bound", Unfinished = "not converged";

    public string Name => Unknown.Name;
}

/// <summary>The best fit that was found, and how sure it is.</summary>
internal sealed class CalibrationResult
{
    /// <summary>A parameter is not pinned down if its interval, uncut, is wider than this share of its range.</summary>
    private const double WidestPinned = 0.5;

    private const double PartnerCorrelation = 0.95;

    /// <summary>
    /// The 95% point of chi-squared with one degree of freedom: a loss within this many dispersions of the best fits as well.
    /// </summary>
    private const double AsGood = 3.84;

    /// <param name="ends">Where each start ended.</param>
    public CalibrationResult(CalibrationPlan plan, Landing fit, IReadOnlyList<(double[] Point, double Loss)> ends)
    {
        (Plan, Fit, Starts) = (plan, fit, ends.Count);
        Uncertainty = Converged ? new Uncertainty(fit) : null;
        Estimates = [.. plan.Unknowns.Select(EstimateOf)];

        double limit = fit.Loss.InFull(fit.Model) + AsGood * fit.Dispersion;
        double[][] good = [.. ends.Where(end => end.Loss <= limit).Select(end => end.Point)];
        StartsAsGood = good.Length;
        Ambiguous = [.. Estimates
            .Where((_, j) => good.Any(point => Math.Abs(point[j] - fit.Point[j]) > 2 * Uncertainty?.HalfWidths[j] + 1e-3))];
    }

    public CalibrationPlan Plan { get; }

    public Landing Fit { get; }

    public bool Converged => Fit.Ending == Ending.Converged;

    /// <summary>Null unless the fit converged.</summary>
    public Uncertainty? Uncertainty { get; }

    public IReadOnlyList<Estimate> Estimates { get; }

    public int Starts { get; }

    /// <summary>How many of the starts ended at a fit as good as the best, that one included.</summary>
    public int StartsAsGood { get; }

    /// <summary>Those for which such a fit lies far outside the interval.</summary>
    public IReadOnlyList<Estimate> Ambiguous { get; }

    /// <summary>Of the model's values less the observed ones, with no weights.</summary>
    public double Rms =>
        Math.Sqrt(Plan.Observations.Zip(Fit.Model, (seen, model) => (model - seen.Value) * (model - seen.Value)).Average());

    /// <summary>A scenario with the fitted values in every policy. A parameter that had no effect keeps the value that it had.</summary>
    public Scenario Fitted(Scenario scenario)
    {
        IEnumerable<string> idle = Estimates.Where(estimate => estimate.Status == Estimate.NoEffect).Select(estimate => estimate.Name);
        Setting[] settings = [.. Plan.SettingsAt(Fit.Point).ExceptBy(idle, setting => setting.Name)];
        scenario = scenario.With(settings);
        HashSet<string> fitted = [.. settings.Select(setting => scenario.ParameterOf(setting.Name, setting.Value.Place).Name)];
        return scenario
            .With("parameters", scenario.Document.Section("parameters").Map((name, entry) => !fitted.Contains(name) ? entry
                : (Parameter.AsDeclaration(entry) ?? new TableEntry(entry.Place, ("value", entry)))
                    .With("source", new TextEntry("fitted", entry.Place))))
            .With("run", scenario.Document.Section("run").Without("policies"));
    }

    private Estimate EstimateOf(Variation unknown, int j)
    {
        double at = Fit.Point[j];
        if (Uncertainty is not { } spread)
        {
            return new Estimate(unknown, unknown.NumberAt(at), double.NaN, double.NaN, Estimate.Unfinished, null);
        }
        double half = spread.HalfWidths[j];
        string status = Fit.Slopes.Column(j).L2Norm() == 0 ? Estimate.NoEffect
            : 2 * half > WidestPinned ? Estimate.Loose
            : at == 0 ? Estimate.AtLow : at == 1 ? Estimate.AtHigh : Estimate.Pinned;
        string? partner = Plan.Unknowns.Select((other, k) => (other.Name, Strength: k == j ? 0 : Math.Abs(spread.Correlation(j, k))))
            .Where(other => other.Strength >= PartnerCorrelation)
            .OrderByDescending(other => other.Strength).Select(other => other.Name).FirstOrDefault();
        return new Estimate(unknown, unknown.NumberAt(at), unknown.NumberAt(at - half), unknown.NumberAt(at + half), status, partner);
    }
}
