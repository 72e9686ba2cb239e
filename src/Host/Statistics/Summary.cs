using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SvEir.Host.Statistics;

/// <summary>Replicates in five numbers. The sd divides by n - 1, and quantiles interpolate as R's and NumPy's do by default.</summary>
internal readonly record struct Summary(double Mean, double Sd, double Q05, double Median, double Q95)
{
    public static readonly string[] Columns = ["mean", "sd", "q05", "median", "q95"];

    /// <summary>A report makes a summary for each day of each curve, and fresh memory for each would cost more than the sums.</summary>
    [ThreadStatic]
    private static RunningSummary? spare;

    /// <summary>In the order of <see cref="Columns"/>.</summary>
    public double this[int column] => column switch { 0 => Mean, 1 => Sd, 2 => Q05, 3 => Median, _ => Q95 };

    public static Summary Of(ReadOnlySpan<double> replicates)
    {
        if (replicates is [double only])
        {
            return new Summary(only, 0, only, only, only);
        }
        RunningSummary summary = spare ??= new RunningSummary();
        summary.Restart();
        summary.Add(replicates);
        return summary.Result();
    }
}

/// <summary>Summarises replicates as they come, in memory that grows as the square root of their number.</summary>
internal sealed class RunningSummary
{
    /// <summary>Up to this many replicates, all are kept.</summary>
    private const int AllKept = 1024;

    private static readonly double[] Levels = [0.05, 0.5, 0.95];

    private readonly List<double> first = [];
    private RankWindow[] windows = [];
    private long count, narrowAt = AllKept;
    private double origin, sum, squares;

    /// <summary>Forgets the replicates so far.</summary>
    public void Restart()
    {
        first.Clear();
        (windows, count, narrowAt, origin, sum, squares) = ([], 0, AllKept, 0, 0, 0);
    }

    /// <summary>The result does not depend on how the replicates are divided between calls.</summary>
    public void Add(ReadOnlySpan<double> values)
    {
        while (values.Length > 0)
        {
            if (count == narrowAt)
            {
                Narrow();
            }
            ReadOnlySpan<double> part = values[..(int)Math.Min(values.Length, narrowAt - count)];
            if (count == 0)
            {
                origin = part[0];
            }
            AddMoments(part);
            if (windows.Length == 0)
            {
                first.AddRange(part);
            }
            foreach (RankWindow window in windows)
            {
                window.Add(part);
            }
            count += part.Length;
            values = values[part.Length..];
        }
    }

    public Summary Result()
    {
        // Each quantile lies between two neighbouring ranks, and only those need be in their places.
        Span<int> ranks = stackalloc int[2 * Levels.Length];
        for (int i = 0; i < ranks.Length; i++)
        {
            ranks[i] = (int)(Levels[i / 2] * (first.Count - 1)) + i % 2;
        }
        PartialSort.Settle(CollectionsMarshal.AsSpan(first), ranks);
        double Quantile(int level)
        {
            double rank = Levels[level] * (count - 1);
            double At(double whole) => windows.Length == 0 ? first[(int)whole] : windows[level].At((long)whole);
            double below = At(Math.Floor(rank));
            return below + (rank - Math.Floor(rank)) * (At(Math.Ceiling(rank)) - below);
        }
        double variance = count > 1 ? Math.Max(0, squares - sum * sum / count) / (count - 1) : 0;
        return new Summary(origin + sum / count, Math.Sqrt(variance), Quantile(0), Quantile(1), Quantile(2));
    }

    /// <summary>Sums about the first value, so that a large mean does not swamp a small spread.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddMoments(ReadOnlySpan<double> values)
    {
        (double total, double squared) = (sum, squares);
        foreach (double value in values)
        {
            total += value - origin;
            squared += (value - origin) * (value - origin);
        }
        (sum, squares) = (total, squared);
    }

    private void Narrow()
    {
        if (windows.Length == 0)
        {
            CollectionsMarshal.AsSpan(first).Sort();
            windows = Array.ConvertAll(Levels, level => new RankWindow(level, CollectionsMarshal.AsSpan(first)));
            first.Clear();
            first.TrimExcess();
        }
        foreach (RankWindow window in windows)
        {
            window.Narrow(count);
        }
        narrowAt *= 4;
    }
}
