using System.Text.Json.Nodes;
using SvEir.Host.Scenarios;
using SvEir.Host.Storage;

namespace SvEir.Host.Analyses.Calibration;

/// <summary>The tables of a fit.</summary>
internal static class CalibrationWriter
{
    /// <summary>The rows name,value; there are none unless the fit converged.</summary>
    public static Listing ListingOf(CalibrationResult result) => Listing.OfValues(
        result.Converged ? [.. result.Estimates.Select(estimate => (estimate.Name, estimate.Value)), ("objective", result.Rms)] : []);

    public static Manifest Write(CalibrationResult result, StagedFolder folder)
    {
        CalibrationPlan plan = result.Plan;
        folder.WriteTable("parameters.parquet", Parameters(result.Estimates));
        folder.WriteTable("fit.parquet", Observations(result));
        if (result.Uncertainty is { } uncertainty)
        {
            folder.WriteTable("correlations.parquet", Correlations(result.Estimates, uncertainty));
            folder.WriteText(FittedScenario.FileName, result.Fitted(plan.Original).ToToml());
        }
        var details = new JsonObject { ["converged"] = result.Converged, ["iterations"] = result.Fit.Iterations, ["rms"] = result.Rms };
        return plan.Simulator.ManifestFor(CalibrationPlan.Section, details) with { Scenario = plan.Original.ToToml() };
    }

    private static Column[] Parameters(IReadOnlyList<FittedParameter> estimates) =>
    [
        Column.Of("parameter", estimates, row => row.Name),
        Column.Of("value", estimates, row => row.Value),
        Column.Of("low", estimates, row => row.Low),
        Column.Of("high", estimates, row => row.High),
        Column.Of("status", estimates, row => row.Status),
        Column.Of("bound", estimates, row => row.Bound ?? ""),
    ];

    private static Column[] Observations(CalibrationResult result)
    {
        (Observation Seen, double Model)[] rows = [.. result.Plan.Observations.Zip(result.Fit.Model)];
        return
        [
            Column.Of("series", rows, row => row.Seen.Series),
            .. ResultColumns.Days(result.Plan.Original.Calendar, rows, row => row.Seen.First),
            Column.Of("days", rows, row => row.Seen.Last - row.Seen.First + 1),
            Column.Of("observed", rows, row => row.Seen.Value),
            Column.Of("model", rows, row => row.Model),
        ];
    }

    private static Column[] Correlations(IReadOnlyList<FittedParameter> estimates, Uncertainty uncertainty)
    {
        IEnumerable<int> places = Enumerable.Range(0, estimates.Count);
        (int First, int Second)[] pairs = [.. from first in places from second in places select (first, second)];
        return
        [
            Column.Of("parameter", pairs, pair => estimates[pair.First].Name),
            Column.Of("other", pairs, pair => estimates[pair.Second].Name),
            Column.Of("correlation", pairs, pair => uncertainty.Correlation(pair.First, pair.Second)),
        ];
    }
}
