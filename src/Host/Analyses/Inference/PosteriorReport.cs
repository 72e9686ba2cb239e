using SvEir.Host.Reports;
using SvEir.Host.Statistics;
using static SvEir.Host.Analyses.Inference.InferenceNotes;

namespace SvEir.Host.Analyses.Inference;

/// <summary>A posterior in words, a table and charts.</summary>
internal sealed class PosteriorReport(PosteriorResult result)
{
    /// <summary>A posterior whose median lies this far into a tail of its prior is in conflict with it.</summary>
    private const double FarTail = 0.001;

    private readonly InferencePlan plan = result.Plan;

    public Report Build()
    {
        var observations = new ObservationCharts(plan);
        var parameters = new ParameterCharts(result);
        double[] terms = [.. result.Predictions.Counts.Select(count => count.LogLikelihood)];
        Chart[] charts =
        [
            .. observations.Predictive(result.Predictions.Counts),
            .. parameters.Densities(),
            .. parameters.Traces(),
            .. observations.OfFilter(terms, result.Predictions.Health),
        ];
        Dictionary<string, string> varied = result.Estimates.Take(plan.Parameters).ToDictionary(one => one.Name, Assumption);
        return new Report(plan.Simulator.Scenario.Title, Answer(), [Table()], charts, [.. Notes()], varied);
    }

    private string Assumption(ChainSummary one) =>
        result.Converged ? $"fitted: {Shown(one.Median)} ({Shown(one.Q025)} to {Shown(one.Q975)})" : "not fitted";

    private string Answer()
    {
        string chains = $"{plan.Chains:N0} chains of {result.Chains.Length:N0} iterations";
        return result.Converged
            ? $"The posterior of {Counted(plan.Priors.Count, "parameter")}, given {Data(plan)}, converged in {chains}."
            : $"There is no posterior yet: {chains} have not converged.";
    }

    private ReportTable Table() => new(
        result.Converged ? "Posterior medians, with 95% credible intervals" : "Where the chains have been; these are not estimates",
        ["parameter", "median", "low", "high", "R-hat", "bulk ESS", "tail ESS"],
        [.. result.Estimates.Select(RowOf)]);

    private static string[] RowOf(ChainSummary one)
    {
        static string Diagnostic(double value, string format) => double.IsFinite(value) ? value.ToString(format, null) : "";
        return
        [
            one.Name, Shown(one.Median), Shown(one.Q025), Shown(one.Q975),
            Diagnostic(one.Rhat, "0.000"), Diagnostic(one.EssBulk, "N0"), Diagnostic(one.EssTail, "N0"),
        ];
    }

    private IEnumerable<string> Notes()
    {
        foreach (string note in OnModel(plan))
        {
            yield return note;
        }
        if (!plan.IsDeterministic)
        {
            yield return $"Each filter has {Counted(result.Particles, "particle")}, and its log-likelihood a standard deviation of "
                + $"{result.FilterSd:0.0#}.";
        }
        yield return $"The chains accepted {100 * result.Chains.Acceptance:0}% of proposals, and the longest stay in one place was "
            + $"{Counted(result.Chains.LongestStall.Iterations, "iteration")}.";
        if (!result.Converged)
        {
            yield break;
        }
        foreach ((ChainSummary one, Prior prior) in result.Estimates.Zip(plan.Priors).Take(plan.Parameters))
        {
            if (PressesOnPrior(one, prior))
            {
                yield return $"The posterior of {one.Name} lies at the edge of its prior, {Wording.Range(prior.Unknown)}; the data "
                    + "may want it further.";
            }
        }
        int followed = result.Predictions.Points.Count;
        if (followed < Math.Min(plan.Ess, result.Chains.Count))
        {
            yield return $"There is room for only {followed:N0} draws in the fitted scenario and the predictions.";
        }
        yield return Coverage();
        yield return "The intervals take the model, the priors and the other inputs as right. A fit is not a validation.";
    }

    /// <summary>Whether it is piled against an end that the prior was given, or lies far out in a tail that has none.</summary>
    private bool PressesOnPrior(ChainSummary one, Prior prior)
    {
        Distribution range = prior.Unknown.Range!;
        if (!range.HasGivenEnds)
        {
            return range.ShareBelow(one.Median) is < FarTail or > 1 - FarTail;
        }

        // Half of an exponential pile lies within a fifth of the way to its far quantile, and half of a half-normal within a third.
        double low = range.ShareBelow(one.Q025), middle = range.ShareBelow(one.Median), high = range.ShareBelow(one.Q975);
        var declared = plan.Simulator.Scenario.ParameterOf(one.Name, prior.Unknown.Place);
        bool atLow = range.Low > declared.Min && low < 0.02 * high && middle < 0.33 * high;
        bool atHigh = range.High < declared.Max && 1 - high < 0.02 * (1 - low) && 1 - middle < 0.33 * (1 - low);
        return atLow || atHigh;
    }

    private string Coverage()
    {
        int counts = plan.Counts.Count;
        int outside = plan.Counts.Zip(result.Predictions.Counts)
            .Count(pair => pair.First.Count < pair.Second.Count.Low || pair.First.Count > pair.Second.Count.High);
        double usual = 0.05 * counts;
        bool tooMany = outside > usual + 3 * Math.Sqrt(0.95 * usual) + 1;
        string doubt = tooMany ? " That is too few: the model or its noise misses something, so the intervals may be too narrow." : "";
        return $"The 95% predictive band holds {counts - outside:N0} of {Counted(counts, "count")}.{doubt}";
    }
}
