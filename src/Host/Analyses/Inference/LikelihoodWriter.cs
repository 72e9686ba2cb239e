using System.Text.Json.Nodes;
using SvEir.Host.Scenarios;
using SvEir.Host.Storage;

namespace SvEir.Host.Analyses.Inference;

/// <summary>The tables of a likelihood.</summary>
internal static class LikelihoodWriter
{
    /// <summary>The rows name,value; there are none if every filter collapsed.</summary>
    public static Listing ListingOf(LikelihoodResult result)
    {
        if (result.Collapsed)
        {
            return Listing.OfValues([]);
        }
        double? error = double.IsNaN(result.StandardError) ? null : result.StandardError;
        IEnumerable<(string, double?)> sizes = result.Plan.Priors.Zip(result.Sizes, (prior, size) => (prior.Unknown.Name, (double?)size));
        return Listing.OfValues([("log_likelihood", result.LogLikelihood), ("standard_error", error), .. sizes]);
    }

    public static Manifest Write(LikelihoodResult result, StagedFolder folder)
    {
        InferencePlan plan = result.Plan;
        int[] numbers = [.. Enumerable.Range(1, plan.Filters)];
        folder.WriteTable("filters.parquet", new Column("filter", numbers), new Column("log_likelihood", result.Estimates.ToArray()));
        folder.WriteTable(ObservationColumns.FileName, ObservationColumns.Of(plan, result.Terms(), result.Health));
        var details = new JsonObject { ["method"] = "likelihood", ["filters"] = plan.Filters, ["particles"] = result.Particles };
        return plan.Simulator.ManifestFor(InferencePlan.Section, details);
    }
}
