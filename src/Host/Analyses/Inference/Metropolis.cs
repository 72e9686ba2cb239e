using SvEir.Host.Numerics;
using SvEir.Host.Simulation.Filtering;
using SvEir.Host.Statistics;

namespace SvEir.Host.Analyses.Inference;

/// <summary>Particle marginal Metropolis-Hastings for a population that moves in lockstep: each round is one call of the filter.</summary>
internal sealed class Metropolis(InferencePlan plan, ParticleFilter filter, SamplerState state)
{
    /// <summary>In the variance of the log-likelihood, a pair of estimates counts for at most this, as it does if one collapsed.</summary>
    private const double WorstPair = 12;

    /// <summary>Called after each round of filters, since a stage of the warm-up can have many.</summary>
    public Action? Heartbeat { get; init; }

    /// <summary>Runs a fresh filter at each position that the prior allows.</summary>
    public ScoredPosition[] Score(IReadOnlyList<double[]> positions)
    {
        int round = state.NextRound();
        ScoredPosition[] scored = [.. positions.Select((position, member) =>
            new ScoredPosition(position, plan.LogPriorAt(position), double.NegativeInfinity, new FilterKey(member, round)))];
        int[] allowed = [.. Enumerable.Range(0, scored.Length).Where(member => double.IsFinite(scored[member].LogPrior))];
        if (allowed.Length == 0)
        {
            return scored;
        }
        FilterPoint[] filters = [.. allowed.Select(member => plan.FilterAt(scored[member]))];
        IReadOnlyList<FilterResult> results = filter.Run(filters, state.Particles);
        foreach ((int index, int member) in allowed.Index())
        {
            FilterResult result = results[index];
            state.Failures.Count(result);
            if (double.IsFinite(result.LogLikelihood))
            {
                scored[member] = scored[member] with { LogLikelihood = result.LogLikelihood };
            }
        }
        Heartbeat?.Invoke();
        return scored;
    }

    /// <summary>Moves each member once, at the state's temperature. Gives what each proposed, and the chance that it had.</summary>
    public (double[] From, ProposedMove Move, double Chance)[] Move()
    {
        ScoredPosition[] current = state.Population;
        int round = state.NextRound();
        var streams = new Variates[current.Length];
        var moves = new ProposedMove[current.Length];
        for (int member = 0; member < current.Length; member++)
        {
            streams[member] = new Variates(plan.Seed, round, member);
            moves[member] = state.Proposal!.From(current[member].Position, streams[member]);
        }

        ScoredPosition[] next = Score([.. moves.Select(move => move.Position)]);
        var tried = new (double[] From, ProposedMove Move, double Chance)[current.Length];
        for (int member = 0; member < current.Length; member++)
        {
            double logRatio = LogTarget(next[member]) - LogTarget(current[member]) + moves[member].LogHastings;
            double chance = double.IsNaN(logRatio) ? 0 : Portable.Exp(Math.Min(logRatio, 0));
            tried[member] = (current[member].Position, moves[member], chance);
            if (streams[member].Uniform() >= chance)
            {
                next[member] = current[member];
            }
        }
        state.Population = next;
        return tried;
    }

    /// <summary>The variance of the tempered log-likelihood between filters at one position, averaged over these.</summary>
    public double NoiseAt(IReadOnlyList<double[]> positions)
    {
        ScoredPosition[] first = Score(positions), second = Score(positions);
        double sum = 0;
        for (int i = 0; i < positions.Count; i++)
        {
            double difference = state.Temperature * (first[i].LogLikelihood - second[i].LogLikelihood);
            sum += double.IsFinite(difference) ? Math.Min(difference * difference / 2, WorstPair) : WorstPair;
        }
        return sum / positions.Count;
    }

    private double LogTarget(ScoredPosition scored) => scored.LogPrior + state.Temperature * scored.LogLikelihood;
}
