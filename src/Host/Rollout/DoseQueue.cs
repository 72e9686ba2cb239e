using System.Runtime.CompilerServices;

namespace SvEir.Host.Rollout;

/// <summary>The age groups that are offered a first dose together.</summary>
/// <param name="Start">The place of its first age group among the members of all queues.</param>
/// <param name="Sharing">For each member, the first of those with which it shares one weight; null if each has its own.</param>
internal sealed record DoseQueue(int[] Ages, int Start, int[]? Sharing)
{
    /// <summary>Gives each member its weight. Those that share one divide it by the people waiting.</summary>
    /// <param name="byAge">If null, the weights are the people waiting.</param>
    /// <param name="totals">Working space.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Weigh(double[]? byAge, ReadOnlySpan<long> waiting, Span<double> weights, Span<long> totals)
    {
        for (int member = 0; member < waiting.Length; member++)
        {
            weights[member] = byAge?[Ages[member]] ?? waiting[member];
        }
        if (Sharing is not null)
        {
            DivideShared(Sharing, waiting, weights, totals);
        }
    }

    public Span<T> In<T>(T[] members) => members.AsSpan(Start, Ages.Length);

    private static void DivideShared(int[] sharing, ReadOnlySpan<long> waiting, Span<double> weights, Span<long> totals)
    {
        totals.Clear();
        for (int member = 0; member < waiting.Length; member++)
        {
            totals[sharing[member]] += waiting[member];
        }
        for (int member = 0; member < waiting.Length; member++)
        {
            weights[member] *= waiting[member] > 0 ? (double)waiting[member] / totals[sharing[member]] : 0;
        }
    }
}
