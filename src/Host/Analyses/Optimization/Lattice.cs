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
    private readonly int[][] groups = [.. Enumerable.Range(0, axes.Count).Where(axis => axes[axis].Group is not null)
        .GroupBy(axis => axes[axis].Group).Select(group => group.ToArray())];

    public static IEqualityComparer<int[]> SamePosition { get; } = EqualityComparer<int[]>.Create(
        (a, b) => a.AsSpan().SequenceEqual(b), position => position.Aggregate(0, HashCode.Combine));

    public IReadOnlyList<Axis> Axes => axes;

    /// <summary>At least the number of positions.</summary>
    public double Size => axes.Aggregate(1.0, (size, axis) => size * (axis.Last + 1));

    public IEnumerable<int[]> All() => axes.Aggregate((IEnumerable<int[]>)[[]], (heads, axis) =>
        heads.SelectMany(head => Enumerable.Range(0, axis.Last + 1).Select(step => (int[])[.. head, step])));

    /// <summary>Spreads uniforms evenly over the positions. Exponentials divided by their sum are even over shares.</summary>
    public int[] At(Func<int, double> uniform)
    {
        double[] steps =
            [.. axes.Select((axis, i) => axis.Group is null ? Math.Floor(uniform(i) * (axis.Last + 1)) : -Math.Log(uniform(i)))];
        foreach (int[] group in groups)
        {
            Rescale(steps, group, axes[group[0]].Last);
        }
        return Nearest(steps);
    }

    /// <summary>Whatever lies beyond a bound lands exactly on it.</summary>
    public int[] Nearest(double[] steps)
    {
        int[] position = [.. steps.Select((step, i) => (int)Math.Clamp(Math.Round(step), 0, axes[i].Last))];
        foreach (int[] group in groups)
        {
            // Euclidean projection onto the simplex takes the same amount from every share that stays above zero.
            double sum = 0, cut = group.Select(axis => steps[axis]).OrderDescending()
                .Select((step, i) => ((sum += step) - axes[group[0]].Last) / (i + 1)).Max();

            // Rounding the running total keeps the sum exact, and a zero at zero.
            (double running, int given) = (0, 0);
            foreach (int axis in group)
            {
                running += Math.Max(steps[axis] - cut, 0);
                position[axis] = (int)Math.Round(running) - given;
                given += position[axis];
            }
        }
        return position;
    }

    /// <summary>The position with one axis changed. The other shares of its group divide what is left as they did before.</summary>
    public int[] Move(int[] from, int axis, int step)
    {
        double[] steps = [.. from.Select(value => (double)value)];
        steps[axis] = Math.Clamp(step, 0, axes[axis].Last);
        foreach (int[] group in groups.Where(group => group.Contains(axis)))
        {
            Rescale(steps, [.. group.Where(other => other != axis)], axes[axis].Last - steps[axis]);
        }
        return Nearest(steps);
    }

    /// <summary>Along one axis: every other category; or strides of every size in both directions, out to the bounds.</summary>
    public IEnumerable<int[]> Around(int[] centre, int axis)
    {
        int last = axes[axis].Last;
        IEnumerable<int> steps = !axes[axis].Ordered ? Enumerable.Range(0, last + 1) : Enumerable.Range(0, 11)
            .Select(power => 1 << 2 * power)
            .SelectMany(stride => (int[])[Math.Max(centre[axis] - stride, 0), Math.Min(centre[axis] + stride, last)]);
        return steps.Distinct().Where(step => step != centre[axis]).Select(step => Move(centre, axis, step));
    }

    private static void Rescale(double[] steps, int[] group, double total)
    {
        double sum = group.Sum(axis => steps[axis]);
        Array.ForEach(group, axis => steps[axis] = sum > 0 ? steps[axis] * total / sum : total / group.Length);
    }
}
