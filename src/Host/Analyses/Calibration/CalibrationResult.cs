using SvEir.Host.Analyses.Designs;
using SvEir.Host.Scenarios;

namespace SvEir.Host.Analyses.Calibration;

/// <summary>A fitted parameter, with its interval cut to its bounds; that is NaN if the fit did not converge.</summary>
/// <param name="Status">One of the constants here.</param>
/// <param name="Partner">The parameter that can best make up for a change in it, if one nearly can.</param>
/// <param name="Bound"><see cref="AtLow"/> or <see cref="AtHigh"/> if it ended on one, whatever its status.</param>
internal sealed record FittedParameter(
    Variation Unknown, double Value, double Low, double High, string Status, string? Partner, string? Bound)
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

    /// <summary>A value within this share of its range from a bound is on it, if the model cannot tell the two apart.</summary>
    private const double NearBound = 0.01;

    private readonly IReadOnlyList<Plateau> plateaus;
    private readonly IReadOnlySet<string> idle;

    /// <param name="ends">Where each start ended.</param>
    /// <param name="idle">The parameters that change nothing, within their bounds or at the scenario's own values.</param>
    public CalibrationResult(
        CalibrationPlan plan, Fit fit, IReadOnlyList<(double[] Point, double Loss)> ends, IReadOnlyList<Plateau> plateaus,
        IReadOnlySet<string> idle)
    {
        Plan = plan;
        Fit = fit;
        Starts = ends.Count;
        this.plateaus = plateaus;
        this.idle = idle;
        Uncertainty = Converged ? new Uncertainty(fit) : null;
        Estimates = [.. plan.Unknowns.Select(EstimateOf)];

        double limit = fit.Loss.InFull(fit.Model) + AsGood * fit.Dispersion;
        double[][] good = [.. ends.Where(end => end.Loss <= limit).Select(end => end.Point)];
        StartsAsGood = good.Length;
        Ambiguous = [.. Estimates.Where((_, j) => good.Any(point => IsFarOutsideInterval(j, point[j])))];
    }

    public CalibrationPlan Plan { get; }

    public Fit Fit { get; }

    public bool Converged => Fit.Termination == Termination.Converged;

    /// <summary>Null unless the fit converged.</summary>
    public Uncertainty? Uncertainty { get; }

    public IReadOnlyList<FittedParameter> Estimates { get; }

    public int Starts { get; }

    /// <summary>How many of the starts ended at a fit as good as the best, that one included.</summary>
    public int StartsAsGood { get; }

    /// <summary>Those for which such a fit lies far outside the interval.</summary>
    public IReadOnlyList<FittedParameter> Ambiguous { get; }

    /// <summary>Of the model's values less the observed ones, with no weights.</summary>
    public double Rms =>
        Math.Sqrt(Plan.Observations.Zip(Fit.Model, (seen, model) => (model - seen.Value) * (model - seen.Value)).Average());

    /// <summary>A scenario with the fitted values. A parameter that had no effect keeps the value that it had.</summary>
    public Scenario Fitted(Scenario scenario) =>
        FittedScenario.At(scenario, Plan.PointOf([.. Plan.SettingsAt(Fit.Point).ExceptBy(idle, setting => setting.Name)]));

    private bool IsFarOutsideInterval(int j, double share)
    {
        if (Uncertainty is null)
        {
            return false;
        }
        double reach = 2 * (Uncertainty.HalfWidths[j] + plateaus[j].High - plateaus[j].Low) + 1e-3;
        return Math.Abs(share - Fit.Point[j]) > reach;
    }

    private FittedParameter EstimateOf(Variation unknown, int j)
    {
        double value = unknown.NumberAt(Fit.Point[j]);
        string? bound = idle.Contains(unknown.Name) ? null : BoundOf(j);
        if (Uncertainty is not { } spread)
        {
            return new FittedParameter(unknown, value, double.NaN, double.NaN, FittedParameter.Unfinished, null, bound);
        }
        double low = plateaus[j].Low - spread.HalfWidths[j];
        double high = plateaus[j].High + spread.HalfWidths[j];
        string status = bound ?? FittedParameter.Pinned;
        if (high - low > WidestPinned)
        {
            status = idle.Contains(unknown.Name) ? FittedParameter.NoEffect : FittedParameter.Loose;
        }
        return new FittedParameter(unknown, value, unknown.NumberAt(low), unknown.NumberAt(high), status, PartnerOf(j, spread), bound);
    }

    private string? PartnerOf(int j, Uncertainty spread)
    {
        double Strength(int other) => Math.Abs(spread.Correlation(j, other));
        int[] partners = [.. Enumerable.Range(0, Plan.Unknowns.Count).Where(other => other != j && Strength(other) >= PartnerCorrelation)];
        return partners.Length == 0 ? null : Plan.Unknowns[partners.MaxBy(Strength)].Name;
    }

    private string? BoundOf(int j)
    {
        if (Fit.Point[j] <= NearBound && plateaus[j].Low <= FiniteDifferences.FinestStep)
        {
            return FittedParameter.AtLow;
        }
        return Fit.Point[j] >= 1 - NearBound && plateaus[j].High >= 1 - FiniteDifferences.FinestStep ? FittedParameter.AtHigh : null;
    }
}
