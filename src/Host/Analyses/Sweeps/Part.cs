namespace SvEir.Host.Analyses.Sweeps;

/// <summary>Consecutive points, whose rows make one file in each of a sweep's tables.</summary>
internal readonly record struct Part(int Index, long First, int Count)
{
    /// <summary>As many as sort by their names.</summary>
    public const int MaxParts = 1_000_000;

    public long[] Points => [.. Enumerable.Sequence(First, First + Count - 1, 1L)];

    public static IEnumerable<Part> Divide(long points, int size) => Enumerable.Range(0, (int)((points + size - 1) / size))
        .Select(index => new Part(index, (long)index * size, (int)Math.Min(size, points - (long)index * size)));

    /// <summary>Relative to the sweep's folder.</summary>
    public string FileIn(string table) => $"{table}/part-{Index:D6}.parquet";
}
