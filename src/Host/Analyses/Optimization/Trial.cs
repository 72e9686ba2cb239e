namespace SvEir.Host.Analyses.Optimization;

/// <summary>A position that was tried.</summary>
/// <param name="Costs">One or two; lower is better.</param>
/// <param name="Violation">
/// How far it is from meeting the constraints: 0 if it meets them, and infinite if it could not be evaluated.
/// </param>
internal sealed record Trial(int[] Position, double[] Costs, double Violation = 0)
{
    /// <summary>What the costs and the violation were worked out from.</summary>
    public double[] Values { get; init; } = [];

    /// <summary>How far it is beyond its tightest constraint; negative if it has room to spare.</summary>
    public double Overrun { get; init; }

    public bool IsValid => double.IsFinite(Violation);

    /// <summary>Deb's (2000) rule: the smaller violation wins, and costs decide only between equals.</summary>
    public bool IsAsGoodAs(Trial other)
    {
        if (Violation != other.Violation)
        {
            return Violation < other.Violation;
        }
        return !IsValid || (Costs[0] <= other.Costs[0] && Costs[^1] <= other.Costs[^1]);
    }

    public bool Dominates(Trial other) => IsAsGoodAs(other) && !other.IsAsGoodAs(this);

    /// <summary>Those that no other beats, in order of the first cost. Of equals, the earliest is kept.</summary>
    public static List<Trial> Front(IEnumerable<Trial> trials)
    {
        List<Trial> front = [];
        foreach (Trial trial in trials.OrderBy(trial => (trial.Violation, trial.Costs[0], trial.Costs[^1])))
        {
            if (front.Count == 0 || !front[^1].IsAsGoodAs(trial))
            {
                front.Add(trial);
            }
        }
        return front;
    }

    /// <summary>The best so many, front by front.</summary>
    public static List<Trial> Best(IEnumerable<Trial> trials, int count)
    {
        List<Trial> best = [];
        List<Trial> left = [.. trials.Distinct()];
        while (best.Count < count && left.Count > 0)
        {
            best.AddRange(Thinned(Front(left), count - best.Count));
            left.RemoveAll(best.Contains);
        }
        return best;
    }

    /// <summary>At most so many of a front, with its ends, as evenly spaced along it as may be.</summary>
    public static List<Trial> Thinned(List<Trial> front, int count)
    {
        if (front.Count <= count || count < 2)
        {
            return [.. front.Take(count)];
        }

        // From -1 at the front's first member to 1 at its last.
        double Along(Trial trial) => Scaled(front, trial, 0) - Scaled(front, trial, 1);

        List<Trial> kept = [front[0], front[^1]];
        double[] distanceToKept = [.. front.Select(trial => Math.Min(Along(trial) + 1, 1 - Along(trial)))];
        while (kept.Count < count)
        {
            Trial farthest = front[Array.IndexOf(distanceToKept, distanceToKept.Max())];
            kept.Add(farthest);
            for (int i = 0; i < front.Count; i++)
            {
                distanceToKept[i] = Math.Min(distanceToKept[i], Math.Abs(Along(front[i]) - Along(farthest)));
            }
        }
        return Front(kept);
    }

    /// <summary>The member of a front that is nearest to having the best of both costs.</summary>
    public static Trial Compromise(List<Trial> front) =>
        front.Count == 1 ? front[0] : front.MinBy(trial => double.Hypot(Scaled(front, trial, 0), Scaled(front, trial, 1)))!;

    /// <summary>From 0 at the front's best to 1 at its worst.</summary>
    private static double Scaled(List<Trial> front, Trial trial, int cost)
    {
        double first = front[0].Costs[cost];
        double last = front[^1].Costs[cost];
        return (trial.Costs[cost] - Math.Min(first, last)) / Math.Abs(last - first);
    }
}
