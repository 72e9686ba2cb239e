using SvEir.Host.Statistics;

namespace SvEir.Host.Analyses.Optimization;

/// <summary>
/// Differential evolution (Storn and Price 1997) in the generalised form GDE3 (Kukkonen and Lampinen 2005), which takes
/// constraints and two objectives, followed by a compass search. Both only compare costs, so a jump in them is no obstacle.
/// </summary>
internal sealed class Evolution(Lattice lattice, TrialLog log, int objectives, long seed) : ISearchMethod
{
    /// <summary>A lattice of no more positions is tried whole, since a search would try about as many.</summary>
    private const int TriedWhole = 128;

    /// <summary>The share of the limit that the generations may use. The rest is left for the compass search.</summary>
    private const double EvolutionShare = 0.9;

    private readonly int populationSize = Math.Clamp(8 + 6 * lattice.Axes.Count, 16 * objectives, 64);

    /// <summary>Evolution stops after this many generations in a row without progress.</summary>
    private readonly int patience = 8 + lattice.Axes.Count;

    private readonly ulong randomKey = Hash.KeyOf(seed, -1);
    private ulong draws;

    /// <summary>The front of the trials that counted as progress.</summary>
    private List<Trial> incumbents = [];

    /// <summary>By cost: a gain that is too small to count as progress.</summary>
    private double[]? negligible;

    /// <summary>Positions that the compass search starts from if evolution has not beaten them.</summary>
    public IReadOnlyList<int[]> Rivals { get; init; } = [];

    public List<Trial> Front => Trial.Front(Trials);

    private IReadOnlyList<Trial> Trials => log.Trials;

    public bool Run()
    {
        if (lattice.Size <= Math.Min(TriedWhole, log.Limit))
        {
            log.Try(lattice.All());
            return true;
        }

        log.Try(InitialSample());
        List<Trial> population = Trial.Best(Trials, populationSize);
        negligible ??= NegligibleGains(population);
        incumbents = Trial.Front(population);

        int idleGenerations = 0;
        while (idleGenerations < patience && Trials.Count < EvolutionShare * log.Limit)
        {
            List<Trial> children = log.Try(Breed(population));
            population = NextGeneration(population, children);
            bool progressed = RecordProgress(children);
            idleGenerations = progressed ? 0 : idleGenerations + 1;
        }
        log.Try(Rivals);
        bool settled = CompassSearch();
        return settled || idleGenerations == patience;
    }

    /// <summary>Two corners join an even sample, because the best policy is so often all or nothing.</summary>
    private List<int[]> InitialSample()
    {
        double[] lowest = new double[lattice.Axes.Count];
        double[] highest = [.. lattice.Axes.Select(axis => (double)axis.Last)];
        List<int[]> sample = [lattice.Nearest(lowest), lattice.Nearest(highest)];

        var sobol = new SobolPoints(lattice.Axes.Count, seed);
        for (int point = 0; point < 3 * populationSize; point++)
        {
            sample.Add(lattice.At(axis => sobol[point, axis]));
        }
        return sample;
    }

    /// <summary>A share of each cost's spread. The share is larger for a front, which can always be filled in a little more.</summary>
    private double[] NegligibleGains(List<Trial> population)
    {
        double share = objectives == 1 ? 1e-4 : 1e-2;
        return [.. Enumerable.Range(0, objectives).Select(cost => share * SpreadOf(population, cost))];
    }

    private static double SpreadOf(List<Trial> trials, int cost)
    {
        double[] costs = [.. trials.Where(trial => trial.IsValid).Select(trial => trial.Costs[cost])];
        return costs.Length == 0 ? 0 : costs.Max() - costs.Min();
    }

    private List<int[]> Breed(List<Trial> population)
    {
        List<int[]> children = [];
        foreach (Trial parent in population)
        {
            children.Add(ChildOf(parent.Position, population));
        }
        return children;
    }

    /// <summary>Binomial crossover of a parent with a mutant. One axis always mutates, so that the child is no mere copy.</summary>
    private int[] ChildOf(int[] parent, List<Trial> ranked)
    {
        Mutation mutation = DrawMutation(ranked);
        double crossoverRate = Uniform() < 0.25 ? 0.2 : 0.9;
        int forcedAxis = Below(parent.Length);

        double[] child = new double[parent.Length];
        for (int axis = 0; axis < child.Length; axis++)
        {
            bool mutates = axis == forcedAxis || Uniform() <= crossoverRate;
            child[axis] = mutates ? Mutant(parent, mutation, axis) : parent[axis];
        }
        return lattice.Nearest(child);
    }

    /// <summary>Half are rand/1, which explores, and half current-to-pbest/1 (Zhang and Sanderson 2009), which converges.</summary>
    private Mutation DrawMutation(List<Trial> ranked)
    {
        bool explores = Uniform() < 0.5;
        int bestFifth = (ranked.Count + 4) / 5;
        int guides = explores || objectives > 1 ? ranked.Count : bestFifth;
        int[] guide = ranked[Below(guides)].Position;
        int[] plus = ranked[Below(ranked.Count)].Position;
        int[] minus = ranked[Below(ranked.Count)].Position;
        double scale = 0.4 + 0.6 * Uniform();
        return new Mutation(explores, guide, plus, minus, scale);
    }

    private double Mutant(int[] parent, Mutation mutation, int axis)
    {
        int guide = mutation.Guide[axis];
        if (!lattice.Axes[axis].Ordered)
        {
            // Categories have no differences, so the child takes the guide's, or now and then any.
            bool anyCategory = Uniform() < 0.2;
            return anyCategory ? Below(lattice.Axes[axis].Last + 1) : guide;
        }
        double start = mutation.Explores ? guide : parent[axis] + mutation.Scale * (guide - parent[axis]);
        return start + mutation.Scale * (mutation.Plus[axis] - mutation.Minus[axis]);
    }

    /// <param name="children">By parent. The last parents have none if the limit was reached.</param>
    private List<Trial> NextGeneration(List<Trial> parents, List<Trial> children)
    {
        List<Trial> survivors = [];
        foreach ((Trial parent, Trial child) in parents.Zip(children))
        {
            survivors.AddRange(Survivors(parent, child));
        }
        survivors.AddRange(parents.Skip(children.Count));

        // Children that coincide count once, and parents fill the places that this leaves.
        List<Trial> best = Trial.Best(survivors, populationSize);
        return [.. best, .. parents.Except(best).Take(populationSize - best.Count)];
    }

    /// <summary>A child that ties takes its parent's place, so that the population drifts across a plateau.</summary>
    private static Trial[] Survivors(Trial parent, Trial child)
    {
        if (child.IsAsGoodAs(parent))
        {
            return [child];
        }
        return parent.IsAsGoodAs(child) ? [parent] : [parent, child];
    }

    /// <summary>Polls around each end of the front until that no longer helps. False if it reached the limit first.</summary>
    private bool CompassSearch()
    {
        while (true)
        {
            List<Trial> front = Trial.Front(Trials);
            int triedBefore = Trials.Count;
            Poll(front[0]);
            Poll(front[^1]);
            if (log.IsFull)
            {
                return false;
            }
            bool progressed = RecordProgress(Trials.Skip(triedBefore));
            if (!progressed)
            {
                return true;
            }
        }
    }

    /// <summary>Tries moves along each axis alone, and then the best move of every axis together.</summary>
    private void Poll(Trial centre)
    {
        IEnumerable<int> axes = Enumerable.Range(0, lattice.Axes.Count);
        log.Try(axes.SelectMany(axis => lattice.Around(centre.Position, axis)));

        double[] combined = [.. axes.Select(axis => (double)BestAlong(centre, axis).Position[axis])];
        log.Try([lattice.Nearest(combined)]);
    }

    private Trial BestAlong(Trial centre, int axis)
    {
        Trial best = centre;
        foreach (int[] position in lattice.Around(centre.Position, axis))
        {
            if (log.Find(position) is { } neighbour && neighbour.Dominates(best))
            {
                best = neighbour;
            }
        }
        return best;
    }

    /// <summary>Adds to the incumbents those trials that make progress, and says whether there were any.</summary>
    private bool RecordProgress(IEnumerable<Trial> trials)
    {
        Trial[] better = [.. trials.Where(MakesProgress)];
        incumbents = Trial.Front(incumbents.Concat(better));
        return better.Length > 0;
    }

    /// <summary>Whether a trial is more than negligibly better, in some way, than each incumbent.</summary>
    private bool MakesProgress(Trial trial)
    {
        Trial handicapped = trial with { Costs = [.. trial.Costs.Select((cost, i) => cost + negligible![i])] };
        return !incumbents.Exists(incumbent => incumbent.IsAsGoodAs(handicapped));
    }

    private double Uniform()
    {
        ulong bits = Hash.Of(randomKey, draws++);
        return (bits >> 11) / (double)(1L << 53);
    }

    private int Below(int count) => (int)(Uniform() * count);

    /// <summary>A mutant starts at the guide, or between the parent and the guide, and adds a scaled difference of two others.</summary>
    private readonly record struct Mutation(bool Explores, int[] Guide, int[] Plus, int[] Minus, double Scale);
}
