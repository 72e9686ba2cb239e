using SvEir.Kernels.Lanes;
using SvEir.Kernels.Maths;

namespace SvEir.Kernels.Random;

/// <summary>
/// The binomial quantile, in single precision, for up to 2e9 trials. It rises with the uniform, so two policies given
/// the same uniform share their luck. Its CDF is within 1e-5 of the exact one.
/// </summary>
internal static class Binomial<W, R> where W : unmanaged, IWord<W, R> where R : unmanaged, IReal<R>
{
    /// <summary>The variance from which the expansion is used. Its CDF error is 6e-6 here, and would be 9e-6 at 10.</summary>
    public const double ExpansionFrom = 12;

    /// <summary>A chance outside 0 to 1 counts as the nearer of them, and NaN as 0.</summary>
    [MethodImpl(AggressiveInlining)]
    public static W Quantile(W trials, R chance, R signedTail)
    {
        // Above 1/2, count the failures at the mirrored uniform.
        R p = R.Max(R.IfLess(0.5, chance, 1 - chance, chance), 0);
        signedTail = R.IfLess(0.5, chance, 0 - signedTail, signedTail);

        R n = W.ToReal(trials), mean = n * p, variance = mean - mean * p;
        W count = 0;
        if (R.AnyLess(ExpansionFrom, variance))
        {
            count = ByExpansion(trials, p, R.Max(variance, ExpansionFrom), Uniform<W, R>.NormalQuantile(signedTail));
        }
        R smallP = R.IfLess(ExpansionFrom, variance, 0, p);
        if (R.AnyLess(0, variance) && R.AnyLess(0, n * smallP))
        {
            count = W.Unpacked(R.IfLess(ExpansionFrom, variance, W.Packed(count), W.Packed(BySummation(n, smallP, signedTail))));
        }
        else
        {
            count = W.Unpacked(R.IfLess(ExpansionFrom, variance, W.Packed(count), 0));
        }
        return W.Unpacked(R.IfLess(0.5, chance, W.Packed(trials - count), W.Packed(count)));
    }

    /// <summary>
    /// The Cornish-Fisher expansion in the normal quantile w. The coefficients of its last term are a minimax fit to the
    /// exact CDF for variances from 12, where that term cuts the error fivefold.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private static W ByExpansion(W trials, R p, R variance, R w)
    {
        R pq = p - p * p, skew = R.Fma(p, -2, 1), w2 = w * w, sd = R.Sqrt(variance);
        R order0 = R.Fma(skew, R.Fma(w2, 1.0 / 6, -1.0 / 6), 0.5);
        R order1 = w * R.Fma(R.Fma(pq, -2.0 / 72, -1.0 / 72), w2, R.Fma(pq, 14.0 / 72, -2.0 / 72));
        R order2 = skew * (pq + 2) * Elementary<R>.Horner(w2, -16.0 / 1620, 7.0 / 1620, 3.0 / 1620);
        R order3 = w * Elementary<R>.Horner(
            w2, R.Fma(pq, -0.008998, 0.01673), R.Fma(pq, -0.026669, -0.0016991), R.Fma(pq, 0.010733, -0.0017994));
        R offset = R.Fma(sd, w, Elementary<R>.Horner(1 / sd, order0, order1, order2, order3));

        // A float rounds a mean above 2^24 by whole people, so the mean is split exactly into a whole part and a small rest.
        R high = W.ToReal(trials & ~0xFF), low = W.ToReal(trials & 0xFF);
        R whole = R.Floor(high * p), rest = R.Fma(low, p, R.Fma(high, p, 0 - whole));
        return W.Min(W.Max(W.FromReal(whole) + W.FromReal(R.Floor(rest + offset)), 0), trials);
    }

    /// <summary>
    /// Counts the k for which P(X &gt; k) exceeds 1 - u, taking off one probability at a time. Both sides are scaled by
    /// k! / 16^k, which removes the division from the recurrence and stays in range.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private static W BySummation(R n, R p, R signedTail)
    {
        (R scale, R excess) = Elementary<R>.ExpInParts(n * Elementary<R>.Log1pWithinHalf(0 - p));
        R probability = R.Fma(scale, excess, scale);
        R shortfall = R.Fma(scale, excess, scale - 1) + R.IfLess(signedTail, 0, 1 + signedTail, signedTail);

        // Rounding can leave a shortfall that no term covers, so stop near the quantile of the largest uniform.
        R mean = n * p, most = R.Min(R.Floor(R.Fma(R.Sqrt(mean), 6.5, mean + 5)), n);
        R fall = p / (p - 1), first = (n + 1) * fall * (-1.0 / 16);
        R count = R.IfLess(shortfall, 0, 1, 0), k = 0;
        while (R.AnyLess(R.IfLess(count, most, shortfall, 0), 0))
        {
            // Finished lanes would otherwise run into slow, subnormal numbers.
            probability = R.IfLess(shortfall, 0, probability, 0);
            Step(ref k, ref probability, ref shortfall, ref count, first, fall);
            Step(ref k, ref probability, ref shortfall, ref count, first, fall);
            Step(ref k, ref probability, ref shortfall, ref count, first, fall);
            Step(ref k, ref probability, ref shortfall, ref count, first, fall);
        }
        return W.FromReal(R.Min(count, most));
    }

    [MethodImpl(AggressiveInlining)]
    private static void Step(ref R k, ref R probability, ref R shortfall, ref R count, R first, R fall)
    {
        k += 1.0 / 16;
        probability *= R.Fma(k, fall, first);
        shortfall = R.Fma(shortfall, k, probability);
        count = R.IfLess(shortfall, 0, count + 1, count);
    }
}
