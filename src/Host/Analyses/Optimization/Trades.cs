namespace SvEir.Host.Analyses.Optimization;

/// <summary>
/// Positions that take from the shares which lose least for what they give up, and give to those which gain most for what they take.
/// They would be best if each share acted by itself, so they are only suggestions.
/// </summary>
internal sealed class Trades
{
    /// <summary>So many of the best givers are each tried with so many of the best takers.</summary>
    private const int Paired = 4;

    private readonly Lattice lattice;
    private readonly int[] centre;
    private readonly int[] group;

    /// <summary>The best rise and the best fall of each share, the best first.</summary>
    private readonly Bid[] takers, givers;

    /// <param name="probes">By axis: trials that moved it from the centre, while the other shares made room in proportion.</param>
    /// <param name="loss">How much worse a trial is than the centre.</param>
    public Trades(Lattice lattice, int[] centre, int[] group, Trial[][] probes, Func<Trial, double> loss)
    {
        (this.lattice, this.centre, this.group) = (lattice, centre, group);
        Bid BidOf(int axis, Trial probe)
        {
            // The slope that a probe sees is that of its share, less the mean of all, divided by what the others hold.
            int change = probe.Position[axis] - centre[axis];
            double others = 1 - (double)centre[axis] / Axis.Fine;
            return new Bid(axis, change, others * loss(probe) / Math.Abs(change));
        }
        Bid[] bids = [.. group.SelectMany(axis => probes[axis].Select(probe => BidOf(axis, probe))).OrderBy(bid => bid.Rate)];
        takers = [.. bids.Where(bid => bid.Change > 0).DistinctBy(bid => bid.Axis)];
        givers = [.. bids.Where(bid => bid.Change < 0).DistinctBy(bid => bid.Axis)];
    }

    public IEnumerable<int[]> All()
    {
        for (int count = 1; count < group.Length; count += Math.Max(1, count / 3))
        {
            yield return Matched(takers.Take(count), givers);
            yield return Matched(givers.Take(count), takers);
        }
        foreach (Bid giver in givers.Take(Paired))
        {
            foreach (Bid taker in takers.Take(Paired))
            {
                yield return Matched([giver], [taker with { Change = -giver.Change }]);
            }
        }
    }

    /// <summary>Takes up some bids whole, and as much of the opposite ones as balances them. All share any difference.</summary>
    private int[] Matched(IEnumerable<Bid> accepted, Bid[] opposite)
    {
        double[] steps = [.. centre.Select(step => (double)step)];
        int unmatched = 0;
        foreach (Bid bid in accepted)
        {
            steps[bid.Axis] += bid.Change;
            unmatched += Math.Abs(bid.Change);
        }
        foreach (Bid bid in opposite)
        {
            bool isFree = steps[bid.Axis] == centre[bid.Axis];
            int amount = isFree ? Math.Min(unmatched, Math.Abs(bid.Change)) : 0;
            steps[bid.Axis] += Math.Sign(bid.Change) * amount;
            unmatched -= amount;
        }
        return lattice.InProportion(steps);
    }

    /// <param name="Rate">The loss for each step of the change.</param>
    private sealed record Bid(int Axis, int Change, double Rate);
}
