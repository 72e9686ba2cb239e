using SvEir.Host.Analyses.Calibration;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation.Filtering;
using SvEir.Host.Statistics;

namespace SvEir.Host.Analyses.Inference;

/// <summary>The draws of a posterior, whether they can be trusted, and what follows from them.</summary>
internal sealed class PosteriorResult
{
    /// <summary>The most draws that are followed into predictions and the fitted scenario.</summary>
    private const int MostFollowed = 1000;

    /// <summary>About how many characters of the fitted scenario the draws may take, well within the size of a TOML file.</summary>
    private const int MostText = 2 << 20;

    /// <summary>At how many draws the filter's noise is measured.</summary>
    private const int NoiseSample = 64;

    public PosteriorResult(InferencePlan plan, ChainDraws chains, SamplerState state, ParticleFilter filter)
    {
        (Plan, Chains, Particles, Failures) = (plan, chains, state.Particles, state.Failures);

        // What is done here leaves the sampler's state as it is, since a fit that has not converged may go on from it.
        var afterwards = new SamplerState { Rounds = state.Rounds, Particles = state.Particles, Temperature = 1 };
        double[][] sample = [.. chains.Thinned(NoiseSample).Select(draw => draw.Position)];
        FilterSd = plan.IsDeterministic ? 0 : Math.Sqrt(new Metropolis(plan, filter, afterwards).NoiseAt(sample));

        int charactersInDraw = 40 + 25 * plan.Parameters + 4 * plan.Counts.Count;
        ScoredPosition[] followed = chains.Thinned(Math.Clamp(MostText / charactersInDraw, 1, MostFollowed));
        Predictions = new PosteriorPredictions(plan, filter, followed, Particles, afterwards.NextRound());
        Fitted = Converged ? FittedWith(filter) : null;
    }

    public InferencePlan Plan { get; }

    public ChainDraws Chains { get; }

    public bool Converged => Chains.Converged;

    /// <summary>The model's parameters, and then any sizes.</summary>
    public IReadOnlyList<ChainSummary> Estimates => Chains.Estimates;

    public int Particles { get; }

    /// <summary>Of the log-likelihood between filters at one draw.</summary>
    public double FilterSd { get; }

    /// <summary>Of the chains' proposals.</summary>
    public FailedFilters Failures { get; }

    public PosteriorPredictions Predictions { get; }

    /// <summary>The scenario at the medians, with draws for a run to go on from. Null unless the chains converged.</summary>
    public Scenario? Fitted { get; }

    public IReadOnlyList<string> Warnings => [.. FilterWarnings.OfPosterior(this)];

    /// <summary>By chain and iteration.</summary>
    public double[][] Draws(int unknown) => Chains.ValuesOf(unknown);

    private Scenario FittedWith(ParticleFilter filter)
    {
        double[] medians = [.. Estimates.Zip(Plan.Priors, (one, prior) => prior.Unknown.Whole ? Math.Round(one.Median) : one.Median)];
        Scenario fitted = FittedScenario.At(Plan.Simulator.Scenario, Plan.PointAt(medians));
        FilteredStates? states = Plan.IsDeterministic ? null : filter.StatesOf(Predictions.Points, Predictions.Ancestries);
        return FittedScenario.WithDraws(fitted, Predictions.Points, states);
    }
}
