using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using SvEir.Host.Backends.Cpu.Filtering;
using SvEir.Host.Models;
using SvEir.Host.Simulation;
using SvEir.Host.Simulation.Filtering;
using SvEir.Kernels.Lanes;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Backends.Cpu;

/// <summary>Runs blocks of lanes on the CPU's threads, with vectors of a given width or one lane at a time.</summary>
internal sealed class CpuBackend(int vectorBits, int threads) : IBackend
{
    public const int Scalar = 0;

    /// <summary>
    /// A deterministic step streams through its whole state, which should fit a core's second-level cache. A stochastic step
    /// computes far more for each byte, and gains more from long rows than it loses to the cache.
    /// </summary>
    private const int DeterministicBlockBytes = 1 << 20, StochasticBlockBytes = 16 << 20;

    /// <summary>Fused loops have little dispatch for long rows to save, and gain from room to spare in the cache.</summary>
    private const int FusedBlockBytes = DeterministicBlockBytes / 2;

    /// <summary>Longer rows than this save no more dispatch. Rows a power of two apart would compete for the same cache sets.</summary>
    public const int MostVectors = 20;

    /// <summary>
    /// Spare lanes fill the cache as others do. From this much <see cref="Work"/>, sparing them repays compiling for another width.
    /// </summary>
    private const long LeastWorkToNarrow = 10_000_000;

    private const int NarrowBits = 128, NarrowLanes = NarrowBits / 8 / sizeof(double);

    /// <summary>Kept from job to job, with their memory.</summary>
    private readonly ConcurrentStack<BlockRunner> runners = [];

    private readonly CpuFilters filters = new(vectorBits, threads);

    /// <summary>Widest first.</summary>
    public static IReadOnlyList<int> UsableVectors { get; } =
    [
        .. Vector512.IsHardwareAccelerated ? [512] : (int[])[],
        .. Avx2.IsSupported ? [256] : (int[])[],
        .. Vector128.IsHardwareAccelerated ? [128] : (int[])[],
    ];

    public static int WidestVectors => UsableVectors.Count > 0 ? UsableVectors[0] : Scalar;

    /// <summary>False makes the kernel cost nothing, to time the host; the results then mean nothing.</summary>
    public bool RunsKernel { get; init; } = true;

    /// <summary>Whether a long deterministic run of one or two lanes takes the narrowest vectors. The digits are the same.</summary>
    public bool Narrows { get; init; }

    public FusedDays Fusing { get; init; } = new(FusedDays.UsualLeastSteps);

    public long LeastNumbersToShare { get; init; } = BoundPoints.UsualLeastNumbers;

    public string Name => vectorBits == Scalar ? BackendTable.Scalar : BackendTable.Simd;

    public string Description
    {
        get
        {
            string vectors = vectorBits == Scalar ? "" : $"{vectorBits}-bit vectors, ";
            return $"{Name}, {vectors}{threads} {(threads == 1 ? "thread" : "threads")}";
        }
    }

    public int Threads => threads;

    /// <summary>A full block for each thread.</summary>
    public int WantedLanes => threads * MostVectors * Math.Max(vectorBits / 8 / sizeof(float), 1);

    /// <summary>A thread that finds no block left prepares the next batch, while the others finish theirs.</summary>
    public void Run(IEnumerable<Batch> batches)
    {
        using IEnumerator<Block> blocks = batches.SelectMany(Blocks).GetEnumerator();
        var gate = new Lock();
        ExceptionDispatchInfo? failure = null;
        Parallel.For(0, threads, new ParallelOptions { MaxDegreeOfParallelism = threads }, _ =>
        {
            BlockRunner runner = runners.TryPop(out BlockRunner? spare) ? spare : new BlockRunner();
            try
            {
                while (Next() is { } block)
                {
                    Run(runner, block);
                }
            }
            catch (Exception error)
            {
                failure ??= ExceptionDispatchInfo.Capture(error);
            }
            runners.Push(runner);
        });
        failure?.Throw();

        Block? Next()
        {
            lock (gate)
            {
                return failure is null && blocks.MoveNext() ? blocks.Current : null;
            }
        }
    }

    public void Filter(FilterRun[] runs) => filters.Run(runs);

    /// <summary>Runs a few lanes on this thread, for a device's tallies to be checked against: see <see cref="Block.Inspect"/>.</summary>
    public void Inspect(Batch batch, int firstLane, int lanes, Action<ReadOnlySpan<byte>, int> inspect)
    {
        int perVector = LanesPerVector(batch);
        using var runner = new BlockRunner();
        Run(runner, new Block(batch, firstLane, lanes, (lanes + perVector - 1) / perVector) { Inspect = inspect });
    }

    public void Dispose()
    {
        filters.Dispose();
        while (runners.TryPop(out BlockRunner? runner))
        {
            runner.Dispose();
        }
    }

    private int BitsFor(Batch batch)
    {
        bool isSmall = Narrows && batch.Program.Deterministic && batch.Lanes <= NarrowLanes;
        return isSmall && Work.InAllSteps(batch.Program) >= LeastWorkToNarrow ? Math.Min(NarrowBits, vectorBits) : vectorBits;
    }

    private int LanesPerVector(Batch batch) => Math.Max(BitsFor(batch) / 8 / batch.Program.BytesPerSlot, 1);

    private IEnumerable<Block> Blocks(Batch batch)
    {
        int perVector = LanesPerVector(batch), vectorBytes = perVector * batch.Program.BytesPerSlot;
        int VectorsFor(int lanes) => (lanes + perVector - 1) / perVector;
        int blockBytes = batch.Program.Deterministic ? DeterministicBlockBytes : StochasticBlockBytes;
        FusedLoops? loops = Fusing.For(batch, perVector);
        if (loops is not null)
        {
            blockBytes = FusedBlockBytes;
        }
        int fitting = Math.Clamp(blockBytes / vectorBytes / batch.Program.Slots, 1, MostVectors);
        int SizeFor(int lanesLeft) => perVector * Math.Min(fitting, VectorsFor((lanesLeft + threads - 1) / threads));
        int usualSize = SizeFor(batch.Lanes), size = usualSize;
        var points = new BoundPoints(batch, LeastNumbersToShare);
        for (int first = 0, count = 0; first < batch.Lanes; first += size, count++)
        {
            // The last lanes are shared evenly, so that the threads finish together. Loops are compiled for one width, which they keep.
            if (count % threads == 0 && loops is null)
            {
                size = SizeFor(batch.Lanes - first);
            }
            int lanes = Math.Min(size, batch.Lanes - first);
            int vectors = VectorsFor(lanes);
            bool isUsual = vectors == usualSize / perVector;
            yield return new Block(batch, first, lanes, vectors)
            {
                Loops = isUsual ? loops : null,
                Point = points.For(first, lanes),
                SkipsKernel = !RunsKernel,
            };
        }
    }

    private void Run(BlockRunner runner, Block block)
    {
        switch (BitsFor(block.Batch), block.Batch.Program.Deterministic)
        {
            case (512, false): runner.Run<Real512<float>, float, Sampled<Word512, Real512<float>>>(block); break;
            case (256, false): runner.Run<Real256<float>, float, Sampled<Word256, Real256<float>>>(block); break;
            case (128, false): runner.Run<Real128<float>, float, Sampled<Word128, Real128<float>>>(block); break;
            case (_, false): runner.Run<Single1, float, Sampled<Word1, Single1>>(block); break;
            case (512, true): runner.Run<Real512<double>, double, Expected<Real512<double>>>(block); break;
            case (256, true): runner.Run<Real256<double>, double, Expected<Real256<double>>>(block); break;
            case (128, true): runner.Run<Real128<double>, double, Expected<Real128<double>>>(block); break;
            case (_, true): runner.Run<Double1, double, Expected<Double1>>(block); break;
        }
    }
}
