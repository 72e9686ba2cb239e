using SvEir.Host.Inputs.Tables.Cells;

namespace SvEir.Host.Analyses.Designs.Draws;

/// <summary>The columns that Stan, posterior, coda, ArviZ, JAGS, monty, BayesianTools and calibrate write beside the draws.</summary>
internal static class SamplerColumns
{
    private static readonly HashSet<string> Records = Vocabulary.Words(
        "chain draw iteration iter sample step walker lp logp logprob loglik loglikelihood logprior logposterior lprior lposterior "
        + "llikelihood ll deviance density energy diverging divergent accepted acceptancerate stepsize treedepth nsteps index unnamed0");

    public static bool IsSamplersOwn(string header) => Records.Contains(Vocabulary.Key(header)) || IsWeight(header)
        || header.EndsWith("__", StringComparison.Ordinal) || header.StartsWith("log_lik", StringComparison.Ordinal)
        || header.StartsWith("size(", StringComparison.Ordinal);

    public static bool IsWeight(string header) => IsLogWeight(header) || Vocabulary.Key(header) is "weight" or "weights";

    public static bool IsLogWeight(string header) => Vocabulary.Key(header) is "logweight" or "logweights";
}
