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
    /// <see cref="Slots.SamplerRows"/> rows of n.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Quantiles(int n, TRow drawn, TRow trials, TRow chance, TRow words, TRow work)
    {
        TRow counts = work, rest = work.Skip(n);
        R largest = 0, small = 0, likeliest = 0;
        for (int i = 0; i < n; i++)
        {
            R p = Folded(chance[i]), variance = Variance(trials[i], p);
            largest = R.Max(largest, variance);
            small = R.Max(small, R.IfLess(ExpansionAbove, variance, 0, variance));
            likeliest = R.Max(chance[i], likeliest);
            counts[i] = 0;
        }
        if (R.AnyLess(ExpansionAbove, largest))
        {
            NormalQuantiles(n, rest, chance, words);
            Expand(n, counts, trials, chance, rest);
        }
        if (R.AnyLess(0, small))
        {
            Summation<TRow, W, R>.Add(n, counts, trials, chance, words, rest);
        }
        for (int i = 0; i < n; i++)
        {
            drawn[i] = R.IfLess(0.5, chance[i], W.Packed(W.Unpacked(trials[i]) - W.Unpacked(counts[i])), counts[i]);
        }
    }

    /// <summary>Above 1/2 the failures are counted instead, at the mirrored uniform.</summary>
    [MethodImpl(AggressiveInlining)]
    public static R Folded(R chance) => R.Max(R.Min(1 - chance, chance), 0);

    [MethodImpl(AggressiveInlining)]
    public static R FoldedTail(R chance, R word)
    {
        R tail = Uniform<W, R>.SignedTail(W.Unpacked(word));
        return R.IfLess(0.5, chance, 0 - tail, tail);
    }

    [MethodImpl(AggressiveInlining)]
    public static R Variance(R trials, R p) => W.ToReal(W.Unpacked(trials)) * (p - p * p);

    [MethodImpl(AggressiveOptimization)]
    private static void NormalQuantiles(int n, TRow normals, TRow chance, TRow words)
    {
        for (int i = 0; i < n; i++)
        {
            normals[i] = Uniform<W, R>.NormalQuantile(FoldedTail(chance[i], words[i]));
        }
    }

    /// <summary>
    /// The Cornish-Fisher expansion in the normal quantile w. The coefficients of its last term are a minimax fit to the
    /// exact CDF for variances from 12, where that term cuts the error fivefold.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private static void Expand(int n, TRow counts, TRow trials, TRow chance, TRow normals)
    {
        for (int i = 0; i < n; i++)
        {
            R p = Folded(chance[i]), variance = Variance(trials[i], p), sd = R.Sqrt(R.Max(variance, ExpansionAbove));
            R pq = p - p * p, skew = R.Fma(p, -2, 1), w = normals[i], w2 = w * w;
            R order0 = R.Fma(skew, R.Fma(w2, 1.0 / 6, -1.0 / 6), 0.5);
            R order1 = w * R.Fma(R.Fma(pq, -2.0 / 72, -1.0 / 72), w2, R.Fma(pq, 14.0 / 72, -2.0 / 72));
            R order2 = skew * (pq + 2) * Elementary<R>.Horner(w2, -16.0 / 1620, 7.0 / 1620, 3.0 / 1620);
            R order3 = w * Elementary<R>.Horner(
                w2, R.Fma(pq, -0.008998, 0.01673), R.Fma(pq, -0.026669, -0.0016991), R.Fma(pq, 0.010733, -0.0017994));
            R offset = R.Fma(sd, w, Elementary<R>.Horner(1 / sd, order0, order1, order2, order3));

            // A float rounds a mean above 2^24 by whole people, so the mean is split exactly into a whole part and a small rest.
            W all = W.Unpacked(trials[i]);
            R high = W.ToReal(all & ~0xFF), low = W.ToReal(all & 0xFF);
            R whole = R.Floor(high * p), rest = R.Fma(low, p, R.Fma(high, p, 0 - whole));
            W count = W.Min(W.Max(W.FromReal(whole) + W.FromReal(R.Floor(rest + offset)), 0), all);
            counts[i] = R.IfLess(ExpansionAbove, variance, W.Packed(count), 0);
        }
    }
}
