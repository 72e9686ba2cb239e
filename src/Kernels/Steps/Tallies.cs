using SvEir.Kernels.Lanes;

namespace SvEir.Kernels.Steps;

internal static class Tallies<TRow, R> where TRow : struct, IRow<TRow, R> where R : unmanaged, IReal<R>
{
    /// <summary>
    /// Adds to a row of sums, and what rounding lost (Knuth's two-sum) to the row after it. The host adds the two, so
    /// totals of whole people stay exact far beyond 2^24.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Sum(int n, TRow sums, TRow values)
    {
        TRow lost = sums.Skip(n);
        for (int i = 0; i < n; i++)
        {
            R before = sums[i], value = values[i], after = before + value, added = after - before;
            lost[i] += before - (after - added) + (value - added);
            sums[i] = after;
        }
    }
}
