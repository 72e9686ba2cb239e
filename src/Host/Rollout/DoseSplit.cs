using System.Runtime.CompilerServices;

namespace SvEir.Host.Rollout;

internal static class DoseSplit
{
    /// <summary>A share that is whole may come out just below that.</summary>
    private const double Noise = 1e-9;

    /// <summary>Shares whole doses between queues in proportion to their lengths.</summary>
    /// <param name="weights">Working space.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void InProportion(long doses, ReadOnlySpan<long> waiting, Span<double> weights, Span<long> given)
    {
        for (int i = 0; i < waiting.Length; i++)
        {
            weights[i] = waiting[i];
        }
        Share(doses, waiting, weights, given);
    }

    /// <summary>
    /// Shares whole doses between queues in proportion to their weights, passing on what a short queue cannot use.
    /// Remainders go to the largest fractions, then to the longest queue, so no dose is lost to rounding.
    /// </summary>
    /// <param name="owed">If not empty: what rounding has cost each queue so far, which this adds to.</param>
    /// <param name="repays">Whether what is owed counts towards a queue's fraction.</param>
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Share(
        long doses, ReadOnlySpan<long> waiting, ReadOnlySpan<double> weights, Span<long> given, Span<double> owed = default,
        bool repays = false)
    {
        given.Clear();
        Span<int> open = stackalloc int[waiting.Length];
        int count = 0;
        for (int i = 0; i < waiting.Length; i++)
        {
            if (waiting[i] > 0 && weights[i] > 0)
            {
                open[count++] = i;
            }
        }

        if (count == 1)
        {
            given[open[0]] = Math.Min(doses, waiting[open[0]]);
            return;
        }

        // Queues that their share would empty are served whole, until none is left that would be.
        double total = 0;
        for (int before = -1; before != count;)
        {
            long offered = doses;
            (before, total) = (count, 0);
            foreach (int i in open[..count])
            {
                total += weights[i];
            }
            for (int k = count - 1; k >= 0; k--)
            {
                int i = open[k];
                if (offered * (weights[i] / total) >= waiting[i] && doses >= waiting[i])
                {
                    given[i] = waiting[i];
                    doses -= waiting[i];
                    open[k] = open[--count];
                }
            }
        }

        Span<Claim> claims = stackalloc Claim[count];
        long left = doses;
        for (int k = 0; k < count; k++)
        {
            int i = open[k];
            double exact = doses * (weights[i] / total);
            given[i] = Math.Min(double.ConvertToIntegerNative<long>(exact + Noise), left);
            left -= given[i];
            double fraction = exact - given[i];
            if (!owed.IsEmpty)
            {
                owed[i] += fraction;
            }
            claims[k] = new Claim(repays ? owed[i] : fraction, waiting[i], i);
        }
        GiveRemainders((int)Math.Min(left, count), claims, given, owed);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void GiveRemainders(int doses, Span<Claim> claims, Span<long> given, Span<double> owed)
    {
        if (doses == 0)
        {
            return;
        }
        if (doses == 1)
        {
            MoveLargestLast(claims);
        }
        else
        {
            claims.Sort();
        }
        foreach (Claim claim in claims[^doses..])
        {
            if (given[claim.Queue] == claim.Waiting)
            {
                continue;
            }
            given[claim.Queue]++;
            if (!owed.IsEmpty)
            {
                owed[claim.Queue]--;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void MoveLargestLast(Span<Claim> claims)
    {
        for (int k = 0; k < claims.Length - 1; k++)
        {
            if (claims[k].CompareTo(claims[^1]) > 0)
            {
                (claims[k], claims[^1]) = (claims[^1], claims[k]);
            }
        }
    }

    private readonly record struct Claim(double Fraction, long Waiting, int Queue) : IComparable<Claim>
    {
        public int CompareTo(Claim other)
        {
            if (Fraction != other.Fraction)
            {
                return Fraction < other.Fraction ? -1 : 1;
            }
            return Waiting != other.Waiting ? Waiting.CompareTo(other.Waiting) : Queue.CompareTo(other.Queue);
        }
    }
}
