using SvEir.Host.Simulation;

namespace SvEir.Host.Backends.Cpu;

/// <summary>One point's coefficients, which any number of threads may read.</summary>
/// <param name="Offsets">Where each starts in the pool.</param>
/// <param name="Runs">False if the point is refused or put off.</param>
internal sealed record BoundPoint(CoefficientPool Pool, int[] Offsets, bool Runs);

/// <summary>
/// Lets the blocks of one point share its coefficients, where those are large. Otherwise each thread would make and hold the same dose
/// plan, and memory would grow with the cores. It is asked about a batch's blocks in order, and keeps only the latest point.
/// </summary>
/// <param name="leastNumbers">Fewer coefficients than this are left to each thread, which keeps them in its own cache.</param>
internal sealed class BoundPoints(Batch batch, long leastNumbers)
{
    public const long UsualLeastNumbers = 1 << 20;

    private readonly bool areLarge = batch.Program.CoefficientNumbers >= leastNumbers;
    private (int Point, Lazy<BoundPoint> Bound)? latest;

    /// <summary>Null unless these lanes are some, and not all, of one point's. The first thread to ask for its value binds it.</summary>
    public Lazy<BoundPoint>? For(int firstLane, int lanes)
    {
        int point = firstLane / batch.Replicates;
        if (!areLarge || lanes == batch.Replicates || (firstLane + lanes - 1) / batch.Replicates != point)
        {
            return null;
        }
        if (latest?.Point != point)
        {
            latest = (point, new Lazy<BoundPoint>(() => Bind(point)));
        }
        return latest.Value.Bound;
    }

    private BoundPoint Bind(int point)
    {
        // Disposing of a pool frees only its working values, for the next point.
        using var pool = new CoefficientPool(batch.Plan);
        int[] offsets = new int[batch.Program.Coefficients.Length];
        return new BoundPoint(pool, offsets, batch.Bind(point, pool, offsets));
    }
}
