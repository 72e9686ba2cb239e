using SvEir.Host.Scenarios;

namespace SvEir.Host.Simulation;

/// <summary>As much of a long job as is evaluated at once: some groups of points, or some replicates of one group.</summary>
/// <param name="FirstPoint">The place of its first point among those of all groups.</param>
/// <param name="FirstReplicate">How many replicates of its points came in earlier slices.</param>
/// <param name="IsLast">Whether no later slice has more replicates of its points.</param>
internal sealed record Slice(IReadOnlyList<Point> Points, long FirstPoint, int FirstReplicate, int Replicates, bool IsLast)
{
    /// <summary>The numbers that a slice returns, unless the back end wants more lanes than that: 32 MiB.</summary>
    public const int UsualValues = 4 << 20;

    /// <summary>However many lanes the back end wants: 1 GiB.</summary>
    private const long MostValues = 128 << 20;

    /// <summary>A setting takes about as much memory as this many numbers, and a point as much as four settings.</summary>
    private const int ValuesPerSetting = 16, SettingsPerPoint = 4;

    /// <summary>Replicates are cut at multiples of these, which fill vectors.</summary>
    private const int Block = 256, Vector = 16;

    /// <summary>Cuts a job to fit in memory and to fill a back end. The points of a group always run together.</summary>
    /// <param name="wantedLanes">Asked anew for each slice, since auto may move to a GPU. 0 gives the same cuts on every machine.</param>
    public static IEnumerable<Slice> Cut(IEnumerable<IReadOnlyList<Point>> groups, int replicates, int measures, Func<int> wantedLanes)
    {
        long MostLanes() => Math.Clamp((long)wantedLanes() * measures, UsualValues, MostValues) / measures;
        long MostSettings() =>
            Math.Clamp(2L * wantedLanes() * SettingsPerPoint, UsualValues / ValuesPerSetting, MostValues / ValuesPerSetting);
        long mostLanes = MostLanes(), mostSettings = MostSettings();
        List<Point> points = [];
        long firstPoint = 0, settings = 0;
        foreach (IReadOnlyList<Point> group in groups)
        {
            bool isFull = (long)(points.Count + group.Count) * replicates > mostLanes || settings >= mostSettings;
            if (isFull && points.Count > 0)
            {
                yield return new Slice(points, firstPoint, 0, replicates, IsLast: true);
                (firstPoint, points, settings) = (firstPoint + points.Count, [], 0);
                (mostLanes, mostSettings) = (MostLanes(), MostSettings());
            }
            if ((long)group.Count * replicates <= mostLanes)
            {
                points.AddRange(group);
                settings += group.Count * (SettingsPerPoint + group[0].Settings.Count + group[0].Decisions.Count);
                continue;
            }
            foreach (Slice slice in ByReplicates(group, firstPoint, replicates, MostLanes))
            {
                yield return slice;
            }
            firstPoint += group.Count;
            (mostLanes, mostSettings) = (MostLanes(), MostSettings());
        }
        if (points.Count > 0)
        {
            yield return new Slice(points, firstPoint, 0, replicates, IsLast: true);
        }
    }

    private static IEnumerable<Slice> ByReplicates(IReadOnlyList<Point> group, long firstPoint, int replicates, Func<long> mostLanes)
    {
        for (int done = 0, atOnce; done < replicates; done += atOnce)
        {
            int fitting = (int)(mostLanes() / group.Count);
            atOnce = fitting < Block ? Math.Max(fitting, Vector) : fitting - fitting % Block;
            Point[] later = [.. group.Select(point => point with { FirstReplicate = point.FirstReplicate + done })];
            yield return new Slice(later, firstPoint, done, Math.Min(atOnce, replicates - done), IsLast: replicates - done <= atOnce);
        }
    }
}
