using SvEir.Host.Storage;

namespace SvEir.Host.Analyses.Inference;

/// <summary>The stored table of how the model and the filter fared at each observation.</summary>
internal static class ObservationColumns
{
    public const string FileName = "observations.parquet";

    /// <param name="terms">Each observation's log-likelihood.</param>
    public static Column[] Of(InferencePlan plan, double[] terms, FilterHealth health) =>
    [
        Column.Of("series", plan.Observations, seen => seen.Series),
        .. ResultColumns.Days(plan.Simulator.Scenario.Calendar, plan.Observations, seen => seen.First),
        Column.Of("days", plan.Observations, seen => seen.Last - seen.First + 1),
        Column.Of("observed", plan.Counts, count => count.Count),
        new Column("log_likelihood", terms),
        new Column("particle_ess", health.EffectiveParticles),
    ];
}
