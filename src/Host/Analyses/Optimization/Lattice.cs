using SvEir.Host.Numerics;

namespace SvEir.Host.Analyses.Optimization;

/// <summary>One direction of a search, with the steps 0 to <paramref name="Last"/>.</summary>
/// <param name="Ordered">False for categories, of which no two are nearer than any others.</param>
/// <param name="Group">Axes with the same group are shares: their steps add up to <paramref name="Last"/>.</param>
internal sealed record Axis(int Last, bool Ordered = true, int? Group = null)
{
    /// <summary>
    /// The steps of a continuous range. Whole steps make bounds and sums exact, and let a repeated candidate be recognised.
    /// </summary>
    public const int Fine = 10_000;
}

/// <summary>The positions that a search may take: a step on each axis.</summary>
internal sealed class Lattice(IReadOnlyList<Axis> axes)
{
    /// <summary>The strides of a compass search are 1, 4, 16 and so on, up to this.</summary>
    private const int LongestStride = 1 << 20;

    /// <summary>Differential evolution does well up to about this many shares.</summary>
    private const int FewShares = 6;

    private readonly int[][] groups = [.. Enumerable.Range(0, axes.Count)
        .Where(axis => axes[axis].Group is not null)
        .GroupBy(axis => axes[axis].Group)
        .Select(group => group.ToArray())];

    public static IEqualityComparer<int[]> SamePosition { get; } = EqualityComparer<int[]>.Create(
        (a, b) => a.AsSpan().SequenceEqual(b), position => position.Aggregate(0, HashCode.Combine));

    public IReadOnlyList<Axis> Axes => axes;

    /// <summary>The axes of each group of shares.</summary>
    public IReadOnlyList<int[]> Groups => groups;

    public int ShareCount => groups.Sum(group => group.Length);

    public bool HasManyShares => ShareCount > FewShares;

    /// <summary>At least the number of positions.</summary>
    public double Size => axes.Aggregate(1.0, (size, axis) => size * (axis.Last + 1));

    /// <summary>Null unless the axis is a share.</summary>
    public int[]? GroupOf(int axis) => Array.Find(groups, group => axes[group[0]].Group == axes[axis].Group);

    /// <summary>Every combination of steps. The last axis changes fastest.</summary>
    public IEnumerable<int[]> All()
    {
        IEnumerable<int[]> positions = [[]];
        foreach (Axis axis in axes)
        {
            positions = from start in positions
                        from step in Enumerable.Range(0, axis.Last + 1)
                        select (int[])[.. start, step];
        }
        return positions;
    }

    /// <summary>Spreads uniforms evenly over the positions. Exponentials divided by their sum are even over shares.</summary>
    public int[] At(Func<int, double> uniform)
    {
        double[] steps = new double[axes.Count];
        for (int axis = 0; axis < steps.Length; axis++)
        {
            bool isShare = axes[axis].Group is not null;
            steps[axis] = isShare ? -Portable.Log(uniform(axis)) : Math.Floor(uniform(axis) * (axes[axis].Last + 1));
        }
        foreach (int[] group in groups)
        {
            Rescale(steps, group, axes[group[0]].Last);
        }
        return Nearest(steps);
    }

    /// <summary>Whatever lies beyond a bound lands exactly on it.</summary>
    public int[] Nearest(double[] steps)
    {
        int[] position = [.. steps.Select((step, axis) => (int)Math.Clamp(Math.Round(step), 0, axes[axis].Last))];
        foreach (int[] group in groups)
        {
            double threshold = SimplexThreshold(group.Select(axis => steps[axis]), axes[group[0]].Last);

            // Rounding the running total keeps the sum exact, and a zero at zero.
            double running = 0;
            int given = 0;
            foreach (int axis in group)
            {
                running += Math.Max(steps[axis] - threshold, 0);
                position[axis] = (int)Math.Round(running) - given;
                given += position[axis];
            }
        }
        return position;
    }

    /// <summary>The position whose shares are in proportion to these steps.</summary>
    public int[] InProportion(double[] steps)
    {
        double[] scaled = [.. steps];
        foreach (int[] group in groups)
        {
            Apportion(scaled, group, axes[group[0]].Last);
        }
        return Nearest(scaled);
    }

    /// <summary>The position with one axis changed. The other shares of its group divide what is left as they did before.</summary>
    public int[] Move(int[] from, int axis, int step)
    {
        double[] steps = [.. from.Select(value => (double)value)];
        steps[axis] = Math.Clamp(step, 0, axes[axis].Last);
        if (GroupOf(axis) is { } shares)
        {
            int[] others = [.. shares.Where(other => other != axis)];
            Action<double[], int[], double> divide = HasManyShares ? Apportion : Rescale;
            divide(steps, others, axes[axis].Last - steps[axis]);
        }
        return Nearest(steps);
    }

    /// <summary>Along one axis: every other category; or strides of every size in both directions, out to the bounds.</summary>
    public IEnumerable<int[]> Around(int[] centre, int axis)
    {
        int last = axes[axis].Last;
        IEnumerable<int> steps = axes[axis].Ordered ? StridesFrom(centre[axis], last) : Enumerable.Range(0, last + 1);
        return steps.Distinct().Where(step => step != centre[axis]).Select(step => Move(centre, axis, step));
    }

    private static IEnumerable<int> StridesFrom(int step, int last)
    {
        for (int stride = 1; stride <= LongestStride; stride *= 4)
        {
            yield return Math.Max(step - stride, 0);
            yield return Math.Min(step + stride, last);
        }
    }

    /// <summary>Euclidean projection onto the simplex takes the same amount from every share that stays above zero: this one.</summary>
    private static double SimplexThreshold(IEnumerable<double> shares, int total)
    {
        double threshold = double.NegativeInfinity;
        double sum = 0;
        foreach ((int rank, double share) in shares.OrderDescending().Index())
        {
            sum += share;
            threshold = Math.Max(threshold, (sum - total) / (rank + 1));
        }
        return threshold;
    }

    /// <summary>Rescales to whole steps, and keeps a small share above 0, since a weight of 0 leaves its group out.</summary>
    private static void Apportion(double[] steps, int[] group, double total)
    {
        Rescale(steps, group, total);
        int[] small = [.. group.Where(axis => steps[axis] is > 0 and < 1)];
        int[] large = [.. group.Where(axis => steps[axis] >= 1)];
        double spare = large.Sum(axis => steps[axis] - 1);
        double wanted = small.Sum(axis => 1 - steps[axis]);
        if (wanted > 0 && wanted <= spare)
        {
            Array.ForEach(small, axis => steps[axis] = 1);
            Array.ForEach(large, axis => steps[axis] -= wanted * (steps[axis] - 1) / spare);
        }

        // Rounding the running total keeps the sum exact.
        double running = 0, given = 0;
        foreach (int axis in group)
        {
            running += steps[axis];
            steps[axis] = Math.Floor(running + 0.5) - given;
            given += steps[axis];
        }
    }

    private static void Rescale(double[] steps, int[] group, double total)
    {
        double sum = group.Sum(axis => steps[axis]);
        foreach (int axis in group)
        {
            steps[axis] = sum > 0 ? steps[axis] * total / sum : total / group.Length;
        }
    }
}
