namespace SvEir.Host.Rollout;

internal static class DoseSplit
{
    /// <summary>
    /// Shares whole doses between queues in proportion to their weights, passing on what a short queue cannot use.
    /// Remainders go to the largest fractions, then to the longest queue, so no dose is lost to rounding.
    /// </summary>
    public static void Share(long doses, ReadOnlySpan<long> waiting, ReadOnlySpan<double> weights, Span<long> given)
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
                    doses -= given[i] = waiting[i];
                    open[k] = open[--count];
                }
            }
        }

        Span<(double Fraction, long Waiting, int Queue)> claims = stackalloc (double, long, int)[count];
        long left = doses;
        for (int k = 0; k < count; k++)
        {
            int i = open[k];
            double exact = doses * (weights[i] / total);
            left -= given[i] = Math.Min((long)exact, left);
            claims[k] = (exact - given[i], waiting[i], i);
        }
        if (left > 0)
        {
            claims.Sort();
            foreach ((_, _, int i) in claims[^(int)Math.Min(left, count)..])
            {
                given[i] += given[i] < waiting[i] ? 1 : 0;
            }
        }
    }
}
