using System.Text.Json.Nodes;
using SvEir.Host.Analyses.Calibration;
using SvEir.Host.Scenarios;
using SvEir.Host.Statistics;
using SvEir.Host.Storage;
using SvEir.Host.Text;

namespace SvEir.Host.Analyses.Inference;

/// <summary>The tables of a posterior.</summary>
internal static class PosteriorWriter
{
    private static readonly string[] Columns = ["parameter", "mean", "sd", "q025", "median", "q975", "rhat", "ess_bulk", "ess_tail"];

    public static Listing ListingOf(PosteriorResult result) => new Sheet(Columns, [.. result.Estimates.Select(RowOf)]).ToListing();

    public static Manifest Write(PosteriorResult result, StagedFolder folder)
    {
        InferencePlan plan = result.Plan;
        var estimates = new Sheet([.. Columns, "mcse_mean"], [.. result.Estimates.Select(one => (object[])[.. RowOf(one), one.McseMean])]);
        folder.WriteTable("posterior.parquet", estimates.ToColumns());
        Column[] draws = Draws(result);
        folder.WriteTable("draws.parquet", draws);
        WriteCsv(folder, "draws.csv", draws);
        folder.WriteTable(ObservationColumns.FileName, Observations(result));
        if (result.Fitted is { } fitted)
        {
            folder.WriteText(FittedScenario.FileName, fitted.ToToml());
        }
        var details = new JsonObject
        {
            ["method"] = "posterior",
            ["converged"] = result.Converged,
            ["chains"] = plan.Chains,
            ["iterations"] = result.Chains.Length,
            ["particles"] = result.Particles,
            ["acceptance"] = result.Chains.Acceptance,
            ["longest_stall"] = result.Chains.LongestStall.Iterations,
            ["log_likelihood_sd"] = result.FilterSd,
        };
        return plan.Simulator.ManifestFor(InferencePlan.Section, details);
    }

    private static object[] RowOf(ChainSummary one) =>
        [one.Name, one.Mean, one.Sd, one.Q025, one.Median, one.Q975, one.Rhat, one.EssBulk, one.EssTail];

    /// <summary>As R's posterior package has them. As in Stan, lp__ is the log density on the scale on which the chains moved.</summary>
    private static Column[] Draws(PosteriorResult result)
    {
        ChainDraws chains = result.Chains;
        int[] draws = [.. Enumerable.Range(0, chains.Count)];
        return
        [
            Column.Of(".chain", draws, draw => draw / chains.Length + 1),
            Column.Of(".iteration", draws, draw => draw % chains.Length + 1),
            Column.Of(".draw", draws, draw => draw + 1),
            .. result.Estimates.Select((one, j) => new Column(one.Name, result.Draws(j).SelectMany(chain => chain).ToArray())),
            Column.Of("lp__", draws, draw => chains[draw].LogPrior + chains[draw].LogLikelihood),
        ];
    }

    private static void WriteCsv(StagedFolder folder, string name, Column[] columns)
    {
        using var writer = new StreamWriter(folder.Create(name)) { NewLine = "\n" };
        writer.WriteLine(CsvText.Line(columns.Select(column => column.Name)));
        for (int row = 0; row < columns[0].Values.Length; row++)
        {
            writer.WriteLine(CsvText.Line(columns.Select(column => column.Values.GetValue(row))));
        }
    }

    private static Column[] Observations(PosteriorResult result)
    {
        IReadOnlyList<CountPrediction> counts = result.Predictions.Counts;
        return
        [
            .. ObservationColumns.Of(result.Plan, [.. counts.Select(one => one.LogLikelihood)], result.Predictions.Health),
            Column.Of("smoothed", counts, one => one.Expected),
            Column.Of("predicted_q025", counts, one => one.Count.Low),
            Column.Of("predicted_median", counts, one => one.Count.Value),
            Column.Of("predicted_q975", counts, one => one.Count.High),
        ];
    }
}
