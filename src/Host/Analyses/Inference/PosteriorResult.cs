using SvEir.Host.Analyses.Calibration;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation.Filtering;
using SvEir.Host.Statistics;

namespace SvEir.Host.Analyses.Inference;

/// <summary>The draws of a posterior, whether they can be trusted, and what follows from them.</summary>
internal sealed class PosteriorResult
{
    /// <summary>How many draws are followed into predictions and the fitted scenario, unless a larger ESS is wanted.</summary>
    private const int UsualFollowed = 1000;

    /// <summary>Observations times draws, of which the predictions hold three numbers each.</summary>
    private const int MostPredictions = 1 << 24;

    /// <summary>About how many characters of the fitted scenario the draws may take, well within the size of a TOML file.</summary>
    private const int MostText = 2 << 20;

    /// <summary>Chains that have not converged are followed only to show where the model fails.</summary>
    private const int RoughSample = 200;

    /// <summary>At how many draws the filter's noise is measured.</summary>
    private const int NoiseSample = 64;

    public PosteriorResult(InferencePlan plan, ChainDraws chains, SamplerState state, ParticleFilter filter)
    {
        (Plan, Chains, Particles, Failures) = (plan, chains, state.Particles, state.Failures);
        IsSwamped = state.IsSwamped;

        // What is done here leaves the sampler's state as it is, since a fit that has not converged may go on from it.
        var afterwards = new SamplerState { Rounds = state.Rounds, Particles = state.Particles, Temperature = 1 };
        double[][] sample = [.. chains.Thinned(NoiseSample).Select(draw => draw.Position)];
        FilterSd = plan.IsDeterministic ? 0 : Math.Sqrt(new Metropolis(plan, filter, afterwards).NoiseAt(sample));

        ScoredPosition[] followed = chains.Thinned(Converged ? DrawsToFollow(plan) : Math.Min(DrawsToFollow(plan), RoughSample));
        Predictions = new PosteriorPredictions(plan, filter, followed, Particles, afterwards.NextRound());
        Fitted = Converged ? FittedWith(filter) : null;
    }

    public InferencePlan Plan { get; }

    public ChainDraws Chains { get; }

    public bool Converged => Chains.Converged;

    /// <summary>The model's parameters, and then any sizes.</summary>
    public IReadOnlyList<ChainSummary> Estimates => Chains.Estimates;

    public int Particles { get; }

    /// <summary>Whether the most particles that a fit chooses were too few.</summary>
    public bool IsSwamped { get; }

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

    /// <summary>A draw is stored as its values and, unless the fit is deterministic, an ancestor for each observed day.</summary>
    private static int DrawsToFollow(InferencePlan plan)
    {
        int ancestors = plan.IsDeterministic ? 0 : plan.Counts.DistinctBy(count => count.Day).Count();
        int characters = 40 + 25 * plan.Parameters + 3 * ancestors;
        int room = Math.Min(MostText / characters, MostPredictions / plan.Counts.Count);
        return Math.Min(Math.Max(UsualFollowed, plan.Ess), room);
    }

    private Scenario FittedWith(ParticleFilter filter)
    {
        double[] medians = [.. Estimates.Zip(Plan.Priors, (one, prior) => prior.Unknown.Whole ? Math.Round(one.Median) : one.Median)];
        Scenario fitted = FittedScenario.At(Plan.Simulator.Scenario, Plan.PointAt(medians));
        FilteredStates? states = Plan.IsDeterministic ? null : filter.StatesOf(Predictions.Points, Predictions.Ancestries);
        return FittedScenario.WithDraws(fitted, Predictions.Points, states);
    }
}
