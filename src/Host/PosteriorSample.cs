using SvEir.Host.Analyses.Inference;
using SvEir.Host.Statistics;

namespace SvEir.Host;

/// <summary>Draws from the posterior of some parameters.</summary>
public sealed class PosteriorSample
{
    private readonly Study? fitted;

    internal PosteriorSample(PosteriorResult result, Study? fitted)
    {
        this.fitted = fitted;
        Parameters = [.. result.Estimates.Select((summary, unknown) => new ParameterSample(summary, result.Draws(unknown)))];
    }

    /// <summary>Whether the diagnostics passed. If not, the draws are not to be trusted; the notes say why.</summary>
    public bool Converged => fitted is not null;

    /// <summary>The fitted parameters, and then any sizes of the noise.</summary>
    public IReadOnlyList<ParameterSample> Parameters { get; }

    /// <summary>The study of fitted.toml, whose runs go on from joint draws of the parameters and the filtered state.</summary>
    /// <exception cref="InvalidOperationException">The chains did not converge.</exception>
    public Study ToStudy() =>
        fitted ?? throw new InvalidOperationException("The chains did not converge, so there is no fitted study; allow more iterations.");
}

/// <summary>One parameter's draws from a posterior, with the columns of <c>sveir calibrate --method posterior</c>.</summary>
public sealed class ParameterSample
{
    private readonly ChainSummary summary;

    internal ParameterSample(ChainSummary summary, double[][] chains) => (this.summary, Chains) = (summary, chains);

    /// <summary>The parameter's name.</summary>
    public string Name => summary.Name;

    /// <summary>The draws after warm-up, by chain and then by iteration.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Chains { get; }

    /// <summary>The mean of the draws.</summary>
    public double Mean => summary.Mean;

    /// <summary>Their standard deviation.</summary>
    public double Sd => summary.Sd;

    /// <summary>The 2.5% quantile.</summary>
    public double Q025 => summary.Q025;

    /// <summary>The median.</summary>
    public double Median => summary.Median;

    /// <summary>The 97.5% quantile.</summary>
    public double Q975 => summary.Q975;

    /// <summary>The rank-normalised split R-hat.</summary>
    public double Rhat => summary.Rhat;

    /// <summary>The bulk effective sample size.</summary>
    public double EssBulk => summary.EssBulk;

    /// <summary>The tail effective sample size.</summary>
    public double EssTail => summary.EssTail;
}
