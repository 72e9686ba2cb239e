using SvEir.Kernels.Lanes;
using SvEir.Kernels.Maths;
using SvEir.Kernels.Steps;

namespace SvEir.Kernels.Random;

/// <summary>
/// The binomial quantile for a small variance: the number of k for which P(X &lt;= k) falls short of u, found by adding one
/// probability at a time. Both are scaled by k! / 16^k, which removes the division from the recurrence and stays in range.
/// Above a chance of 1/2 the failures are counted instead, at the mirrored uniform.
/// </summary>
internal static class Summation<TRow, W, R>
    where TRow : struct, IRow<TRow, R> where W : unmanaged, IWord<W, R> where R : unmanaged, IReal<R>
{
    /// <summary>The mean is at most 24, so no count is larger than this.</summary>
    private const int MostTerms = 64;

    private const double Unit = 1.0 / 16;

    /// <summary>Leaves the counts in the first row of <paramref name="work"/>, and says whether every lane is a small one.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static bool Count(int n, TRow trials, TRow chance, TRow words, TRow work)
    {
        var (counts, probabilities, shortfalls, falls, firsts) = RowsOf(work, n);
        (bool unfinished, bool allSmall) = Start(n, trials, chance, words, work);

        // Every vector takes four terms a pass, so that none waits on its own chain of results and the exit is tested rarely.
        for (int done = 0; unfinished && done < MostTerms; done += 4)
        {
            R k1 = R.Of(done + 1) * Unit, k2 = k1 + Unit, k3 = k2 + Unit, k4 = k3 + Unit, lowest = 0;
            for (int i = 0; i < n; i++)
            {
                // Finished lanes would otherwise run into slow, subnormal numbers.
                R shortfall = shortfalls[i], probability = R.IfLess(shortfall, 0, probabilities[i], 0);
                R fall = falls[i], first = firsts[i], count = counts[i];
                AddTerm(k1, fall, first, ref probability, ref shortfall, ref count);
                AddTerm(k2, fall, first, ref probability, ref shortfall, ref count);
                AddTerm(k3, fall, first, ref probability, ref shortfall, ref count);
                AddTerm(k4, fall, first, ref probability, ref shortfall, ref count);
                probabilities[i] = probability;
                shortfalls[i] = shortfall;
                counts[i] = count;
                lowest = R.Min(shortfall, lowest);
            }
            unfinished = R.AnyLess(lowest, 0);
        }
        return allSmall;
    }

    /// <summary>P(X = 0), its shortfall from u as a negative number, and the ratio of terms as first + k fall.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static (bool Unfinished, bool AllSmall) Start(int n, TRow trials, TRow chance, TRow words, TRow work)
    {
        var (counts, probabilities, shortfalls, falls, firsts) = RowsOf(work, n);
        R lowest = 0, largest = 0;
        for (int i = 0; i < n; i++)
        {
            R all = W.ToReal(W.Unpacked(trials[i])), p = IfSmall(trials[i], chance[i], Folded(chance[i]), 0);
            R tail = Uniform<W, R>.SignedTail(words[i]);
            tail = R.IfLess(0.5, chance[i], 0 - tail, tail);
            R above = R.IfLess(tail, 0, 1 + tail, tail), shortfall = 0, probability = 0, fall = 0;

            // P(X > 0) is at most the mean, so a rare event is mostly ruled out without the exponential.
            if (R.AnyLess(above, all * p * 1.001))
            {
                (R scale, R excess) = Elementary<R>.ExpInParts(all * Elementary<R>.Log1pWithinHalf(0 - p));
                probability = R.Fma(scale, excess, scale);
                shortfall = R.Fma(scale, excess, scale - 1) + above;
                fall = p / (p - 1);
            }
            probabilities[i] = probability;
            shortfalls[i] = shortfall;
            falls[i] = fall;
            firsts[i] = (all + 1) * fall * -Unit;
            counts[i] = 0;
            lowest = R.Min(shortfall, lowest);
            largest = R.Max(Binomial<TRow, W, R>.Variance(trials[i], chance[i]), largest);
        }
        return (R.AnyLess(lowest, 0), !R.AnyLess(Binomial<TRow, W, R>.ExpansionAbove, largest));
    }

    [MethodImpl(AggressiveInlining)]
    private static void AddTerm(R k, R fall, R first, ref R probability, ref R shortfall, ref R count)
    {
        count += R.IfLess(shortfall, 0, 1, 0);
        probability *= R.Fma(k, fall, first);
        shortfall = R.Fma(shortfall, k, probability);
    }

    /// <summary>Replaces what was drawn, in the lanes that the expansion does not serve.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Finish(int n, TRow drawn, TRow trials, TRow chance, TRow counts)
    {
        for (int i = 0; i < n; i++)
        {
            // Rounding can leave a shortfall that no term covers, so the count stops near the quantile of the largest uniform.
            W all = W.Unpacked(trials[i]);
            R mean = W.ToReal(all) * Folded(chance[i]);
            W count = W.Min(W.FromReal(R.Min(counts[i], R.Floor(R.Fma(R.Sqrt(mean), 6.5, mean + 5)))), all);
            drawn[i] = IfSmall(trials[i], chance[i], R.IfLess(0.5, chance[i], W.Packed(all - count), W.Packed(count)), drawn[i]);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static (TRow, TRow, TRow, TRow, TRow) RowsOf(TRow work, int n) =>
        (work, work.Skip(n), work.Skip(2 * n), work.Skip(3 * n), work.Skip(4 * n));

    [MethodImpl(AggressiveInlining)]
    private static R Folded(R chance) => R.Max(R.Min(1 - chance, chance), 0);

    [MethodImpl(AggressiveInlining)]
    private static R IfSmall(R trials, R chance, R then, R otherwise) =>
        R.IfLess(Binomial<TRow, W, R>.ExpansionAbove, Binomial<TRow, W, R>.Variance(trials, chance), otherwise, then);
}
