using SvEir.Kernels.Lanes;
using SvEir.Kernels.Maths;
using SvEir.Kernels.Steps;

namespace SvEir.Kernels.Random;

/// <summary>
/// The binomial quantile, in single precision, for up to 2e9 trials. It rises with the uniform, so two policies given
/// the same uniform share their luck. Its CDF is within 1e-5 of the exact one.
/// </summary>
/// <remarks>
/// Each phase is a short loop of its own over a row. The CPU then overlaps the work of several vectors, and the JIT,
/// which stops inlining once a method has about a thousand locals, inlines every operation.
/// </remarks>
internal static class Binomial<TRow, W, R>
    where TRow : struct, IRow<TRow, R> where W : unmanaged, IWord<W, R> where R : unmanaged, IReal<R>
{
    /// <summary>The variance above which the expansion is used. Its CDF error is 6e-6 here, and would be 9e-6 at 10.</summary>
    public const double ExpansionAbove = 12;

    /// <summary>
    /// A chance outside 0 to 1 counts as the nearer of them, and NaN as 0. <paramref name="work"/> has room for
    /// <see cref="Slots.SamplerRows"/> rows of n, and <paramref name="drawn"/> overlaps no other row.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static void Quantiles(int n, TRow drawn, TRow trials, TRow chance, TRow words, TRow work)
    {
        // A row seldom needs both methods. The first vector picks one to try, which then says whether the other is needed.
        bool expanded = R.AnyLess(ExpansionAbove, Variance(trials[0], chance[0]));
        if (expanded && Expand(n, drawn, trials, chance, words, work))
        {
            return;
        }
        if (!Summation<TRow, W, R>.Count(n, trials, chance, words, work) && !expanded)
        {
            Expand(n, drawn, trials, chance, words, work.Skip(n));
        }
        Summation<TRow, W, R>.Finish(n, drawn, trials, chance, work);
    }

    [MethodImpl(AggressiveInlining)]
    public static R Variance(R trials, R p) => W.ToReal(W.Unpacked(trials)) * (p * (1 - p));

    [MethodImpl(AggressiveOptimization)]
    private static void NormalQuantiles(int n, TRow normals, TRow words)
    {
        for (int i = 0; i < n; i++)
        {
            normals[i] = Uniform<W, R>.NormalQuantile(Uniform<W, R>.SignedTail(words[i]));
        }
    }

    /// <summary>
    /// The Cornish-Fisher expansion in the normal quantile w. The coefficients of its last term are a minimax fit to the
    /// exact CDF for variances from 12, where that term cuts the error fivefold. Lanes below that get a value of no meaning;
    /// the result says that there were none.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private static bool Expand(int n, TRow drawn, TRow trials, TRow chance, TRow words, TRow normals)
    {
        NormalQuantiles(n, normals, words);
        R smallest = 2 * ExpansionAbove;
        for (int i = 0; i < n; i++)
        {
            R p = chance[i], pq = p * (1 - p), variance = R.Max(Variance(trials[i], p), 0), sd = R.Sqrt(variance);
            R skew = R.Fma(p, -2, 1), w = normals[i], w2 = w * w;
            smallest = R.Min(variance, smallest);
            R order0 = R.Fma(skew, R.Fma(w2, 1.0 / 6, -1.0 / 6), 0.5);
            R order1 = w * R.Fma(R.Fma(pq, -2.0 / 72, -1.0 / 72), w2, R.Fma(pq, 14.0 / 72, -2.0 / 72));
            R order2 = skew * (pq + 2) * Elementary<R>.Horner(w2, -16.0 / 1620, 7.0 / 1620, 3.0 / 1620);
            R order3 = w * Elementary<R>.Horner(
                w2, R.Fma(pq, -0.008998, 0.01673), R.Fma(pq, -0.026669, -0.0016991), R.Fma(pq, 0.010733, -0.0017994));

            // A float rounds a mean above 2^24 by whole people, so the mean is split exactly into a whole part and a small rest.
            W all = W.Unpacked(trials[i]);
            R high = W.ToReal(all & ~0xFF), whole = R.Floor(high * p), rest = R.Fma(W.ToReal(all & 0xFF), p, R.Fma(high, p, 0 - whole));
            R offset = R.Fma(sd, w, Elementary<R>.Horner(1 / sd, rest + order0, order1, order2, order3));
            drawn[i] = W.Packed(W.Min(W.Max(W.FromReal(whole) + W.FromReal(R.Floor(offset)), 0), all));
        }
        return !R.AnyLess(0, R.IfLess(ExpansionAbove, smallest, 0, 1));
    }
}
