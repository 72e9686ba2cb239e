using SvEir.Host.Text;
using static SvEir.Host.Text.Figures;

namespace SvEir.Host.Analyses.Inference;

/// <summary>Says when filters or chains cannot be trusted, where, and what would help.</summary>
internal static class FilterWarnings
{
    public const string CollapseRemedy =
        "Check that count. If the model can have none where some are seen, add a background rate to its outcome; or leave the count "
        + "blank, or start after it with --from. With trials, the outcome must be a share from 0 to 1, not a count.";

    /// <summary>Beyond this standard deviation of the log-likelihood, its mean rests on a few lucky filters, and chains stick.</summary>
    private const double Noisy = 2;

    /// <summary>A share of proposals whose filters collapse that is more than the usual bad luck.</summary>
    private const double ManyCollapses = 0.1;

    /// <summary>A chain has stalled if one stay takes up this share of it, and at least <see cref="LeastStall"/> iterations.</summary>
    private const double StallShare = 0.2;

    private const int LeastStall = 100;

    public static IEnumerable<string> OfLikelihood(LikelihoodResult result)
    {
        InferencePlan plan = result.Plan;
        FailedFilters failures = result.Health.Failures;
        if (failures.UsualCollapse() is { } observation && !plan.IsDeterministic)
        {
            yield return $"Warning: {failures.Collapses.Values.Sum():N0} of {failures.Tried:N0} filters collapsed, which counts as a "
                + $"likelihood of 0. Most often no particle could give {plan.Describe(observation)}. More --particles may help. "
                + CollapseRemedy;
        }
        if (!result.Collapsed && Thinning(plan, result.Health, result.Sd > Noisy, result.Sd) is { } thinning)
        {
            yield return $"Warning: {thinning} The estimate is probably too low, and its standard error too small. Give more --particles.";
        }
    }

    public static IEnumerable<string> OfPosterior(PosteriorResult result)
    {
        InferencePlan plan = result.Plan;
        if (!result.Converged)
        {
            yield return NotConverged(result);
        }
        (int stay, int chain) = result.Chains.LongestStall;
        if (stay >= Math.Max(LeastStall, StallShare * result.Chains.Length))
        {
            string cause = plan.IsDeterministic ? "" : " A lucky filter holds a chain; more --particles make that rarer.";
            yield return $"Warning: chain {chain + 1} stalled, in one place for {stay:N0} of its {result.Chains.Length:N0} "
                + $"iterations.{cause}";
        }
        if (Thinning(plan, result.Predictions.Health, result.IsSwamped || result.FilterSd > Noisy, result.FilterSd) is { } thinning)
        {
            yield return $"Warning: {thinning} Check that count, and give more --particles or a wider noise, such as --loss "
                + "negative-binomial.";
        }

        FailedFilters failures = result.Failures;
        double collapsed = (double)failures.Collapses.Values.Sum() / failures.Tried;
        if (collapsed > ManyCollapses && !plan.IsDeterministic)
        {
            yield return $"Warning: the filter collapsed for {100 * collapsed:0}% of proposals, which were rejected. Most often no "
                + $"particle could give {plan.Describe(failures.UsualCollapse()!.Value)}. That slows the chains, but does not bias them.";
        }
        if (failures.Refused > 0)
        {
            yield return $"Warning: the model refused {failures.Refused:N0} of {failures.Tried:N0} proposals, so the posterior leaves out "
                + $"such values as if the prior did. The first: {failures.FirstRefusal}";
        }
    }

    private static string NotConverged(PosteriorResult result)
    {
        InferencePlan plan = result.Plan;
        string[] failing = [.. result.Chains.Failing.Select(one => one.Name)];
        string which = failing.Length == 0 ? "no proposal was accepted" : $"that fails for {Spelling.List(failing)}";
        string remedy = result.IsSwamped
            ? $"Even {result.Particles:N0} particles, the most that a fit chooses, leave the filter too noisy for the chains to mix."
            : $"The same command with more --iterations than {result.Chains.Length:N0} goes on from here. Narrower priors or fewer "
                + "parameters also help.";
        return "Warning: the chains have not converged, so do not use these figures. Each parameter needs an R-hat below "
            + $"{ChainDraws.MostRhat}, a bulk ESS of {plan.Ess:N0} and a tail ESS of {plan.TailEss:N0}, and {which}. {remedy}";
    }

    /// <summary>Null if the filter is sound.</summary>
    private static string? Thinning(InferencePlan plan, FilterHealth health, bool noisy, double sd)
    {
        (int observation, double effective) = health.Narrowest;

        // A handful of particles then carry all the weight, which shows even where one filter gives no standard deviation.
        bool degenerate = effective < Math.Clamp(health.Particles / 100.0, 2, 10);
        if (plan.IsDeterministic || !(noisy || degenerate))
        {
            return null;
        }
        string spread = double.IsFinite(sd) ? $", and its log-likelihood has a standard deviation of {Readable(sd)} between runs" : "";
        return $"the filter nearly collapses at {plan.Describe(observation)}, which leaves {Readable(effective)} effective particles of "
            + $"{health.Particles:N0}{spread}.";
    }
}
