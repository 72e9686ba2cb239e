using SvEir.Kernels.Lanes;
using SvEir.Kernels.Maths;
using SvEir.Kernels.Steps;

namespace SvEir.Kernels.Random;

/// <summary>
/// The binomial quantile for a small variance: the number of k for which P(X &gt; k) exceeds 1 - u, found by taking off one
/// probability at a time. Both sides are scaled by k! / 16^k, which removes the division from the recurrence and stays in range.
/// </summary>
internal static class Summation<TRow, W, R>
    where TRow : struct, IRow<TRow, R> where W : unmanaged, IWord<W, R> where R : unmanaged, IReal<R>
{
    /// <summary>Adds the quantile to the counts in the lanes that the expansion leaves out.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Add(int n, TRow counts, TRow trials, TRow chance, TRow words, TRow work)
    {
        TRow probabilities = work, shortfalls = work.Skip(n), chances = work.Skip(2 * n);
        Start(n, probabilities, shortfalls, chances, trials, chance, words);
        Finish(n, counts, probabilities, shortfalls, chances, trials);
    }

    /// <summary>P(X = 0), and by how much P(X &lt;= 0) falls short of u, as a negative number.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static void Start(int n, TRow probabilities, TRow shortfalls, TRow chances, TRow trials, TRow chance, TRow words)
    {
        for (int i = 0; i < n; i++)
        {
            R p = Binomial<TRow, W, R>.Folded(chance[i]), tail = Binomial<TRow, W, R>.FoldedTail(chance[i], words[i]);
            p = R.IfLess(Binomial<TRow, W, R>.ExpansionAbove, Binomial<TRow, W, R>.Variance(trials[i], p), 0, p);
            (R scale, R excess) = Elementary<R>.ExpInParts(W.ToReal(W.Unpacked(trials[i])) * Elementary<R>.Log1pWithinHalf(0 - p));
            chances[i] = p;
            probabilities[i] = R.Fma(scale, excess, scale);
            shortfalls[i] = R.Fma(scale, excess, scale - 1) + R.IfLess(tail, 0, 1 + tail, tail);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private static void Finish(int n, TRow counts, TRow probabilities, TRow shortfalls, TRow chances, TRow trials)
    {
        for (int i = 0; i < n; i++)
        {
            R shortfall = shortfalls[i];
            if (R.AnyLess(shortfall, 0))
            {
                // Rounding can leave a shortfall that no term covers, so stop near the quantile of the largest uniform.
                R all = W.ToReal(W.Unpacked(trials[i])), p = chances[i], mean = all * p;
                R most = R.Min(R.Floor(R.Fma(R.Sqrt(mean), 6.5, mean + 5)), all);
                R fall = p / (p - 1), first = (all + 1) * fall * (-1.0 / 16);
                R probability = probabilities[i], count = R.IfLess(shortfall, 0, 1, 0), k = 0;
                for (bool more = true; more; more = R.AnyLess(R.IfLess(count, most, shortfall, 0), 0))
                {
                    // Finished lanes would otherwise run into slow, subnormal numbers.
                    probability = R.IfLess(shortfall, 0, probability, 0);
                    Step(ref k, ref probability, ref shortfall, ref count, first, fall);
                    Step(ref k, ref probability, ref shortfall, ref count, first, fall);
                    Step(ref k, ref probability, ref shortfall, ref count, first, fall);
                    Step(ref k, ref probability, ref shortfall, ref count, first, fall);
                }
                counts[i] = W.Packed(W.Unpacked(counts[i]) + W.FromReal(R.Min(count, most)));
            }
        }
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
