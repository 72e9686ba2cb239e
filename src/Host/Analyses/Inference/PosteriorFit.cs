using SvEir.Host.Simulation.Filtering;
using SvEir.Host.Statistics;

namespace SvEir.Host.Analyses.Inference;

/// <summary>Warms up, and then runs the chains until their diagnostics pass or they reach the limit of iterations.</summary>
internal sealed class PosteriorFit
{
    /// <summary>Progress is counted in this many units.</summary>
    public const int Work = 1000;

    /// <summary>About how much of a fit's time goes on the warm-up.</summary>
    private const double WarmUpShare = 0.25;

    private const int FirstCheck = 200;

    private readonly InferencePlan plan;
    private readonly SamplerState state;
    private readonly Metropolis metropolis;
    private readonly FitCheckpoint? checkpoint;
    private readonly Action<long>? progress;
    private long reported;

    private PosteriorFit(InferencePlan plan, ParticleFilter filter, FitCheckpoint? checkpoint, Action<long>? progress)
    {
        (this.plan, this.checkpoint, this.progress) = (plan, checkpoint, progress);
        state = checkpoint?.Resume() ?? new SamplerState();
        metropolis = new Metropolis(plan, filter, state);
    }

    /// <param name="progress">Told how many units of <see cref="Work"/> have just been done.</param>
    public static PosteriorResult Run(InferencePlan plan, FitCheckpoint? checkpoint = null, Action<long>? progress = null)
    {
        using var filter = new ParticleFilter(plan.Simulator, plan.Counts);
        var fit = new PosteriorFit(plan, filter, checkpoint, progress);
        fit.Warm();
        ChainDraws draws = fit.Sample();
        checkpoint?.Close(fit.state, draws.Converged);
        return new PosteriorResult(plan, draws, fit.state, filter);
    }

    private void Warm()
    {
        var warmUp = new WarmUp(plan, metropolis, state);
        while (!state.IsWarm)
        {
            warmUp.Advance();
            checkpoint?.SaveIfDue(state);
            Report(WarmUpShare * warmUp.Share);
        }
    }

    /// <summary>The checks fall on the same iterations whatever the limit, and wherever the fit was resumed.</summary>
    private ChainDraws Sample()
    {
        double expected = plan.Iterations;
        for (int check = FirstCheck; ; check += Math.Max(FirstCheck / 2, check / 6))
        {
            int until = Math.Min(check, plan.Iterations);
            if (state.Iterations.Count > until)
            {
                continue;
            }
            while (state.Iterations.Count < until)
            {
                metropolis.Move();
                state.Iterations.Add(state.Population);
                checkpoint?.SaveIfDue(state);
                Report(WarmUpShare + (1 - WarmUpShare) * Math.Min(state.Iterations.Count / expected, 0.99));
            }
            var draws = new ChainDraws(plan, state.Iterations);
            if (draws.Converged || until == plan.Iterations)
            {
                return draws;
            }
            expected = ExpectedIterations(draws.Estimates, until);
        }
    }

    /// <summary>The effective sample size grows in step with the draws, and R-hat's excess over 1 falls as one over them.</summary>
    private double ExpectedIterations(IReadOnlyList<ChainSummary> estimates, int done)
    {
        double Shortfall(ChainSummary one) =>
            Math.Max(Math.Max(plan.Ess / one.EssBulk, plan.TailEss / one.EssTail), (one.Rhat - 1) / (ChainDraws.MostRhat - 1));
        double worst = estimates.Select(Shortfall).Where(double.IsFinite).Append(1.2).Max();
        return Math.Min(done * worst, plan.Iterations);
    }

    private void Report(double share)
    {
        long units = (long)(share * Work);
        progress?.Invoke(Math.Max(units - reported, 0));
        reported = Math.Max(units, reported);
    }
}
