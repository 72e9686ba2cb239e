namespace SvEir.Host;

/// <summary>The likelihood of observed counts at a scenario's values.</summary>
public sealed class LikelihoodEstimate
{
    internal LikelihoodEstimate(double logLikelihood, double standardError) =>
        (LogLikelihood, StandardError) = (logLikelihood, standardError);

    /// <summary>The log of the filters' mean likelihood, with all constants. It is minus infinity if every filter collapsed.</summary>
    public double LogLikelihood { get; }

    /// <summary>Its standard error: 0 in a deterministic run, and NaN from a single filter.</summary>
    public double StandardError { get; }
}
