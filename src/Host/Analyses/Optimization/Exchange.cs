namespace SvEir.Host.Analyses.Optimization;

/// <summary>
/// The search for many shares. Each round moves every share alone, up and down, in one batch. A second batch tries the
/// <see cref="Trades"/> that those moves suggest, and the best of all becomes the centre of the next round. The cost of a round grows
/// only in proportion to the number of shares, and a trade can move all of them.
/// </summary>
/// <param name="starts">The search begins at the best of these.</param>
internal sealed class Exchange(Lattice lattice, TrialLog log, int objectives, IReadOnlyList<int[]> starts) : ISearchMethod
{
    /// <summary>
    /// The first moves, in units of a share's stride. A region may need several times its share to reach herd immunity, and gain
    /// little before that.
    /// </summary>
    private static readonly double[] LongMoves = [-1, -0.5, 0.5, 1, 2, 4], UsualMoves = [-1, 1];

    /// <summary>What a constraint is worth against the objective, as multiples of the ratio of their changes.</summary>
    private static readonly double[] Prices = [0, 0.125, 0.25, 0.5, 1, 2, 4, 1000];

    /// <summary>The weights of the second objective that fill in a front between its ends.</summary>
    private static readonly double[] InnerWeights = [0.5, 0.25, 0.75];

    /// <summary>A pattern move repeats the net change of so many moves, at each of these lengths.</summary>
    private static readonly int[] MovesBack = [1, 2, 4];
    private static readonly double[] Onwards = [0.25, 0.5, 1, 2];

    /// <summary>The earlier centres of this descent.</summary>
    private readonly List<int[]> path = [];

    /// <summary>The costs are added with these weights.</summary>
    private (double First, double Second) weights = (1, 0);

    private Trial? centre;

    /// <summary>For a noisy objective: whether other random numbers agree that the first trial beats the second.</summary>
    public Func<Trial, Trial, bool>? Confirms { get; init; }

    public List<Trial> Front => objectives == 1 ? [log.Find(centre!.Position)!] : Trial.Front(log.Trials);

    private bool IsNoisy => Confirms is not null;

    public bool Run()
    {
        log.Try(starts);
        weights = (1, 0);
        Descend();
        if (objectives == 1)
        {
            return !log.IsFull;
        }

        weights = (0, 1);
        Descend();
        List<Trial> ends = Trial.Front(log.Trials);
        double firstRange = ends[^1].Costs[0] - ends[0].Costs[0];
        double secondRange = ends[0].Costs[1] - ends[^1].Costs[1];
        foreach (double weight in ends.Count > 1 ? InnerWeights : [])
        {
            weights = ((1 - weight) / firstRange, weight / secondRange);
            Descend();
        }
        return !log.IsFull;
    }

    /// <summary>Goes from long strides to short ones, and again while that gains anything.</summary>
    private void Descend()
    {
        centre = BestOf(log.Trials);
        path.Clear();
        Trial before;
        do
        {
            before = centre;
            ThroughStrides();
        }
        while (IsProgress(centre, before, timesNegligible: 10) && !log.IsFull);
    }

    /// <summary>Chance hides what short strides gain, so a noisy search gives up after two idle lengths in a row.</summary>
    private void ThroughStrides()
    {
        double usualShare = (double)Axis.Fine / lattice.Groups.Min(group => group.Length);
        double shrinkage = IsNoisy ? 4 : 2;
        int patience = IsNoisy ? 2 : int.MaxValue;
        int idleLengths = 0;
        for (double scale = 1; scale * usualShare >= 1 && idleLengths < patience; scale /= shrinkage)
        {
            idleLengths++;
            while (!log.IsFull && Round(scale))
            {
                idleLengths = 0;
            }
        }
    }

    /// <summary>Moves the centre if it can, and says whether that made progress.</summary>
    private bool Round(double scale)
    {
        Trial before = centre!;
        int[][][] moves = [.. Enumerable.Range(0, lattice.Axes.Count).Select(axis => MovesAlong(axis, scale).ToArray())];
        log.Try(moves.SelectMany(along => along));
        Trial[][] probes = [.. moves.Select(along => along.Select(log.Find).OfType<Trial>().Where(trial => trial.IsValid).ToArray())];
        List<Trial> traded = before.IsValid ? log.Try(Suggestions(probes)) : [];

        Trial best = BestOf([before, .. traded, .. probes.SelectMany(along => along)]);
        bool isSure = best == before || best.Violation < before.Violation || Confirms is null || Confirms(best, before);
        if (isSure && best != before)
        {
            path.Add(before.Position);
            centre = best;
        }
        return IsProgress(centre!, before, timesNegligible: 1);
    }

    /// <summary>A share's stride is a part of itself, or of an equal share if that is more.</summary>
    private IEnumerable<int[]> MovesAlong(int axis, double scale)
    {
        int[] position = centre!.Position;
        if (lattice.GroupOf(axis) is not { } group)
        {
            return lattice.Around(position, axis);
        }
        double stride = Math.Max(1, scale * Math.Max(position[axis], (double)Axis.Fine / group.Length));
        bool surveys = scale == 1 && !IsNoisy;
        double[] moves = surveys ? LongMoves : UsualMoves;
        List<int> steps = [.. moves.Select(move => (int)Math.Clamp(Math.Round(position[axis] + move * stride), 0, Axis.Fine))];
        if (surveys)
        {
            // As a tier's weight, the least share means being served last, which is far from not being served.
            steps.Add(1);
        }
        return steps.Distinct().Where(step => step != position[axis]).Select(step => lattice.Move(position, axis, step));
    }

    /// <param name="probes">By axis.</param>
    private List<int[]> Suggestions(Trial[][] probes)
    {
        Trial from = centre!;
        List<int[]> suggestions = [];
        foreach (double price in PricesOf([.. probes.SelectMany(along => along)]))
        {
            double Loss(Trial trial) => CostOf(trial) - CostOf(from) + price * (trial.Overrun - from.Overrun);
            foreach (int[] group in lattice.Groups)
            {
                suggestions.AddRange(new Trades(lattice, from.Position, group, probes, Loss).All());
            }
        }

        int[] together = [.. from.Position];
        foreach (int axis in Enumerable.Range(0, together.Length).Where(axis => lattice.GroupOf(axis) is null))
        {
            together[axis] = BestOf([from, .. probes[axis]]).Position[axis];
        }
        return [.. suggestions, together, .. PatternMoves()];
    }

    /// <summary>Trades zigzag along a curved valley, and going on in their net direction is faster (Hooke and Jeeves 1961).</summary>
    private IEnumerable<int[]> PatternMoves()
    {
        int[] here = centre!.Position;
        foreach (int[] earlier in MovesBack.Where(back => back <= path.Count).Select(back => path[^back]))
        {
            foreach (double part in Onwards)
            {
                double Next(int step, int axis) => lattice.Axes[axis].Ordered ? Math.Max(0, step + part * (step - earlier[axis])) : step;
                yield return lattice.InProportion([.. here.Select(Next)]);
            }
        }
    }

    /// <summary>Lagrange multipliers to try. One of them suggests trades that follow the edge of the constraints.</summary>
    private IEnumerable<double> PricesOf(Trial[] probes)
    {
        double costChange = probes.Sum(probe => Math.Abs(CostOf(probe) - CostOf(centre!)));
        double overrunChange = probes.Sum(probe => Math.Abs(probe.Overrun - centre!.Overrun));
        if (overrunChange == 0)
        {
            return [0];
        }
        double ratio = costChange > 0 ? costChange / overrunChange : 1;
        return Prices.Select(price => price * ratio);
    }

    private double CostOf(Trial trial) => weights.First * trial.Costs[0] + weights.Second * trial.Costs[^1];

    /// <summary>Of equals, the first.</summary>
    private Trial BestOf(IEnumerable<Trial> trials) => trials.MinBy(trial => (trial.Violation, CostOf(trial)))!;

    /// <summary>A gain is negligible below a share of the spread of all costs. The share is larger for each point of a front.</summary>
    private bool IsProgress(Trial after, Trial before, double timesNegligible)
    {
        if (after.Violation != before.Violation || !after.IsValid)
        {
            return after.Violation < before.Violation;
        }
        double[] costs = [.. log.Trials.Where(trial => trial.IsValid).Select(CostOf)];
        double negligible = (objectives == 1 ? 2e-4 : 5e-3) * (costs.Max() - costs.Min());
        return CostOf(after) < CostOf(before) - timesNegligible * negligible;
    }
}
