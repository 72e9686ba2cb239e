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

    /// <summary>Chains that would have to be over this many times as long are better tuned again.</summary>
    private const double MostShortfall = 6;

    private readonly InferencePlan plan;
    private readonly SamplerState state;
    private readonly Metropolis metropolis;
    private readonly WarmUp warmUp;
    private readonly FitCheckpoint? checkpoint;
    private readonly Action<long>? progress;
    private long reported;

    /// <summary>How long the chains will probably be.</summary>
    private double expected;

    private PosteriorFit(InferencePlan plan, ParticleFilter filter, FitCheckpoint? checkpoint, Action<long>? progress)
    {
        (this.plan, this.checkpoint, this.progress) = (plan, checkpoint, progress);
        state = checkpoint?.Resume() ?? new SamplerState();
        metropolis = new Metropolis(plan, filter, state) { Heartbeat = Report };
        warmUp = new WarmUp(plan, metropolis, state);
    }

    /// <param name="progress">Told how many units of <see cref="Work"/> have just been done.</param>
    public static PosteriorResult Run(InferencePlan plan, FitCheckpoint? checkpoint = null, Action<long>? progress = null)
    {
        using var filter = new ParticleFilter(plan.Simulator, plan.Counts);
        var fit = new PosteriorFit(plan, filter, checkpoint, progress);
        ChainDraws? draws = null;
        while (draws is null)
        {
            fit.Warm();
            draws = fit.Sample();
        }
        checkpoint?.Close(fit.state, draws.Converged);
        return new PosteriorResult(plan, draws, fit.state, filter);
    }

    private void Warm()
    {
        while (!state.IsWarm)
        {
            warmUp.Advance();
            checkpoint?.SaveIfDue(state);
        }
    }

    /// <summary>
    /// Null if the chains went back into the warm-up. The checks fall on the same iterations whatever the limit, and wherever the fit
    /// was resumed.
    /// </summary>
    private ChainDraws? Sample()
    {
        int limit = plan.IterationsFor(state);
        expected = limit;
        for (int check = FirstCheck; ; check += Math.Max(FirstCheck / 2, check / 6))
        {
            int until = Math.Min(check, limit);
            if (state.Iterations.Count > until)
            {
                continue;
            }
            while (state.Iterations.Count < until)
            {
                metropolis.Move();
                state.Iterations.Add(state.Population);
                checkpoint?.SaveIfDue(state);
            }
            var draws = new ChainDraws(plan, state.Iterations);
            if (draws.Converged || until == limit)
            {
                return draws;
            }
            expected = Math.Min(until * Shortfall(draws), limit);
            if (MixesTooSlowly(draws))
            {
                warmUp.Reopen();
                return null;
            }
        }
    }

    /// <summary>Each attempt runs three times as long as the last before it is judged, so that those given up cost little.</summary>
    private bool MixesTooSlowly(ChainDraws draws)
    {
        int patience = state.Abandoned is [.., int last] ? 3 * last : 2 * FirstCheck;
        return draws.Length >= patience && !state.IsSwamped && RhatShortfall(draws) > MostShortfall;
    }

    /// <summary>How many times as long the chains must be, given that the effective sample size grows in step with them.</summary>
    private double Shortfall(ChainDraws draws)
    {
        double ForSize(ChainSummary one) => Math.Max(plan.Ess / one.EssBulk, plan.TailEss / one.EssTail);
        return draws.Estimates.Select(ForSize).Where(double.IsFinite).Append(RhatShortfall(draws)).Append(1.2).Max();
    }

    /// <summary>The same for R-hat, whose excess over 1 falls as one over the length.</summary>
    private static double RhatShortfall(ChainDraws draws) =>
        draws.Estimates.Select(one => (one.Rhat - 1) / (ChainDraws.MostRhat - 1)).Where(ratio => !double.IsNaN(ratio)).Append(0).Max();

    private void Report()
    {
        double share = state.IsWarm
            ? WarmUpShare + (1 - WarmUpShare) * Math.Min(state.Iterations.Count / expected, 0.99)
            : WarmUpShare * warmUp.Share;
        long units = 1 + (long)(share * Work);
        progress?.Invoke(Math.Max(units - reported, 0));
        reported = Math.Max(units, reported);
    }
}
