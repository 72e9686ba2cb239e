namespace SvEir.Host.Scenarios;

/// <summary>The luck that a point's first days repeat, in place of their own: that of one particle of a filter.</summary>
/// <param name="Seed">The key of the random streams on those days.</param>
/// <param name="LastDays">Of each leg of those days, in order. The points that run together have the same list, and the same seed.</param>
/// <param name="Replicates">By leg: the replicate whose random numbers it takes.</param>
internal sealed record Past(long Seed, int[] LastDays, int[] Replicates);
