using SvEir.Host.Numerics;
using SvEir.Host.Statistics;

namespace SvEir.Host.Analyses.Inference;

/// <summary>
/// Finds the posterior, and the proposal and particles that suit it. A population drawn from the prior is reweighted, resampled and
/// moved as the likelihood is raised to a power that climbs to 1. Nothing of it is kept as a draw, so it may adapt freely.
/// </summary>
internal sealed class WarmUp(InferencePlan plan, Metropolis metropolis, SamplerState state)
{
    /// <summary>Particles are chosen in multiples of this, which fill the widest vector.</summary>
    private const int ParticleStep = 16;

    private const int MostChosenParticles = 4096, MostPriorRounds = 6, MostTemperatures = 400, MovesInSpell = 3, MostSpells = 20;

    /// <summary>
    /// The variance of the log-likelihood that particles are chosen for. A little below 1 is best for proposals that forget where
    /// they began. On the way there, a rougher estimate will do.
    /// </summary>
    private const double FinalNoise = 0.75, PassingNoise = 2;

    /// <summary>Beyond this variance, a chain spends most of its time held by a lucky filter.</summary>
    private const double SwampingNoise = 3;

    private readonly int members = Math.Max(Math.Max(128, 16 * plan.Priors.Count), plan.Chains);
    private readonly int mostParticles = Math.Min(MostChosenParticles, plan.MostParticles);

    /// <summary>How much of the warm-up is done, from 0 to 1. Each temperature is about a fixed multiple of the last.</summary>
    public double Share => state.Temperatures is [< 1 and var first, ..] ? 1 - Portable.Log(state.Temperature) / Portable.Log(first) : 0;

    private double[][] Positions => [.. state.Population.Select(member => member.Position)];

    private bool ChoosesParticles => plan.Particles is null && !plan.IsDeterministic;

    /// <summary>Does the next stage, after which the state can be stored.</summary>
    public void Advance()
    {
        if (state.Population.Length == 0)
        {
            DrawFromPrior();
        }
        else if (state.Temperature < 1)
        {
            Heat();
            ChooseParticles(PassingNoise, members / 4);
            Scatter();
        }
        else
        {
            Tune();
        }
    }

    /// <summary>Takes chains that mix too slowly back into the warm-up, which learns from their later halves.</summary>
    public void Reopen()
    {
        List<ScoredPosition[]> later = state.Iterations[(state.Iterations.Count / 2)..];
        int draws = later.Count * plan.Chains;
        ScoredPosition DrawAt(long draw) => later[(int)(draw % later.Count)][draw / later.Count];
        state.Population = [.. Enumerable.Range(0, members).Select(member => DrawAt((member + 1L) * draws / members - 1))];
        state.Proposal = state.Proposal!.Taught([], [.. later.SelectMany(heads => heads).Select(draw => draw.Position)]);
        state.Abandoned.Add(state.Iterations.Count);
        state.Iterations.Clear();
        (state.Spells, state.IsWarm) = (0, false);
    }

    /// <summary>Few particles make even good values collapse, so the next round has more.</summary>
    private void DrawFromPrior()
    {
        state.Particles = plan.Particles ?? (plan.IsDeterministic ? 1 : ParticleStep);
        List<ScoredPosition> alive = [];
        for (int round = 0; round < MostPriorRounds && alive.Count < members / 4; round++)
        {
            if (round > 0 && ChoosesParticles && state.Failures.Collapses.Count > 0 && 4 * state.Particles < mostParticles)
            {
                state.Particles *= 4;
                alive.Clear();
            }
            var points = new LatinHypercube(members, new RandomStream(round + 1, members).SeedFrom(plan.Seed));
            double[] PositionOf(int member) => [.. plan.Priors.Select((prior, j) => prior.PositionAt(points[member, j]))];
            double[][] positions = [.. Enumerable.Range(0, members).Select(PositionOf)];
            state.Proposal = Proposal.Around(positions);
            alive.AddRange(Alive(metropolis.Score(positions)));
        }
        Populate(alive);
    }

    /// <summary>Raises the temperature until half the population's weight is lost, and resamples it systematically.</summary>
    private void Heat()
    {
        double room = 1 - state.Temperature;
        double rise = state.IsSwamped || state.Temperatures.Count == MostTemperatures ? room : LargestRise(room);
        state.Temperature = rise == room ? 1 : state.Temperature + rise;
        state.Temperatures.Add(state.Temperature);

        double[] weights = WeightsAfter(rise);
        double spacing = weights.Sum() / members;
        double offset = new Variates(plan.Seed, state.NextRound(), 0).Uniform();
        var chosen = new ScoredPosition[members];
        int source = 0;
        double reached = weights[0];
        for (int member = 0; member < members; member++)
        {
            while (reached < (member + offset) * spacing && source < members - 1)
            {
                reached += weights[++source];
            }
            chosen[member] = state.Population[source];
        }
        state.Population = chosen;
        state.Proposal = state.Proposal!.Taught([], Positions);
    }

    private double LargestRise(double room)
    {
        double rise = room;
        while (EffectiveCount(WeightsAfter(rise)) < members / 2.0)
        {
            rise *= 0.9;
        }
        return rise;
    }

    private double[] WeightsAfter(double rise)
    {
        double best = state.Population.Max(member => member.LogLikelihood);
        return [.. state.Population.Select(member => Portable.Exp(rise * (member.LogLikelihood - best)))];
    }

    private static double EffectiveCount(double[] weights) => weights.Sum() * weights.Sum() / weights.Sum(weight => weight * weight);

    /// <summary>Moves the population until it is half as far, in squared distance, from where it was as a fresh one would be.</summary>
    private void Scatter()
    {
        int dimensions = plan.Priors.Count;
        double[][] start = Positions;
        double distance = 0;
        for (int move = 0; move < 6 + 3 * dimensions && distance < dimensions; move++)
        {
            var moves = metropolis.Move();
            state.Proposal = state.Proposal!.Taught(moves, Positions);
            distance = start.Zip(Positions, state.Proposal.Spread.SquaredDistance).Average();
        }
    }

    /// <summary>
    /// A population can lag behind its temperature, as when a wide noise has long excused a poor fit. So it moves in spells until one
    /// ends as the last did. The chains then start from members that lie far apart in ancestry.
    /// </summary>
    private void Tune()
    {
        if (state.Spells == 0)
        {
            // The variance is capped, so a very noisy filter needs more than one correction.
            for (int before = 0; state.Particles > 2 * before;)
            {
                before = state.Particles;
                ChooseParticles(FinalNoise, members);
            }
        }
        Ellipsoid earlier = state.Proposal!.Spread;
        List<double[]> visited = [];
        for (int move = 0; move < MovesInSpell + plan.Priors.Count; move++)
        {
            var moves = metropolis.Move();
            visited.AddRange(Positions);
            state.Proposal = state.Proposal.Taught(moves, visited);
        }
        state.Spells++;
        bool settled = state.Spells > 1 && state.Proposal.Spread.Resembles(earlier, shift: 0.25, factor: 1.2);
        if (settled || state.IsSwamped || state.Spells == MostSpells)
        {
            state.Population = [.. Enumerable.Range(0, plan.Chains).Select(chain => state.Population[chain * members / plan.Chains])];
            state.Failures = new FailedFilters();
            state.IsWarm = true;
        }
    }

    /// <summary>Adds particles if the filter is too noisy. Its variance falls about as one over their number.</summary>
    /// <param name="sampled">At how many members the noise is measured.</param>
    private void ChooseParticles(double wantedNoise, int sampled)
    {
        if (!ChoosesParticles)
        {
            return;
        }
        double[][] positions = Positions;
        double noise = metropolis.NoiseAt([.. Enumerable.Range(0, sampled).Select(i => positions[i * members / sampled])]);
        state.IsSwamped = noise * state.Particles > SwampingNoise * mostParticles;
        double steps = Math.Round(state.Particles * noise / wantedNoise / ParticleStep);
        int wanted = (int)Math.Min(steps * ParticleStep, mostParticles);
        if (wanted > state.Particles)
        {
            state.Particles = wanted;
            Populate(Alive(metropolis.Score(positions)));
        }
    }

    private static List<ScoredPosition> Alive(ScoredPosition[] scored) => [.. scored.Where(one => double.IsFinite(one.LogLikelihood))];

    /// <summary>Repeats those that have a likelihood, to fill the population.</summary>
    private void Populate(List<ScoredPosition> alive)
    {
        if (alive.Count == 0)
        {
            throw NoStart();
        }
        state.Population = [.. Enumerable.Range(0, members).Select(member => alive[member * alive.Count / members])];
    }

    private InputException NoStart()
    {
        string tried = $"the fit cannot start: none of {state.Failures.Tried:N0} draws from the priors gives the observed values a chance.";
        if (state.Failures.UsualCollapse() is not { } observation)
        {
            return new InputException($"{tried} {state.Failures.FirstRefusal}");
        }
        string what = plan.IsDeterministic ? "the model cannot give" : "the filter collapses, since no particle can give";
        return new InputException($"{tried} Most often {what} {plan.Describe(observation)}. {FilterWarnings.CollapseRemedy}");
    }
}
