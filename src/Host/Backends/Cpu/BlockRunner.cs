using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SvEir.Host.Models;
using SvEir.Host.Simulation;
using SvEir.Kernels.Devices;
using SvEir.Kernels.Lanes;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Backends.Cpu;

/// <summary>Consecutive lanes of a batch, and the vectors that hold them. Spare lanes in the last vector repeat the last lane.</summary>
internal readonly record struct Block(Batch Batch, int FirstLane, int Lanes, int Vectors)
{
    /// <summary>If set, it is shown the bytes of the tallies and the lanes from one slot to the next, and nothing is collected.</summary>
    public Action<ReadOnlySpan<byte>, int>? Inspect { get; init; }

    /// <summary>If set, these run its days.</summary>
    public FusedLoops? Loops { get; init; }

    /// <summary>If set, all its lanes are of this point, which other blocks share.</summary>
    public Lazy<BoundPoint>? Point { get; init; }

    /// <summary>Whether its points are only bound and collected, to time the host.</summary>
    public bool SkipsKernel { get; init; }
}

/// <summary>One thread's memory for running blocks, reused from each to the next.</summary>
internal sealed unsafe class BlockRunner : IDisposable
{
    /// <summary>The coefficients of earlier blocks are kept, for later ones to share, until they come to this many numbers.</summary>
    private const int KeptNumbers = 1 << 16;

    private readonly AlignedMemory memory = new();
    private CoefficientPool? pool;
    private int[] own = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<R, T, C>(Block block) where R : unmanaged, IReal<R, T> where T : unmanaged, INumber<T> where C : ICounting<R>
    {
        Batch batch = block.Batch;
        StepProgram program = batch.Program;
        int width = block.Vectors * sizeof(R) / sizeof(T), coefficients = program.Coefficients.Length;
        nuint stateBytes = (nuint)program.Slots * (nuint)(width * sizeof(T));
        var state = (T*)memory.Reserve<byte>((long)stateBytes + (long)coefficients * (width + 1) * sizeof(int) + program.Slots);
        int* offsets = (int*)((byte*)state + stateBytes), shared = offsets + coefficients * width;

        NativeMemory.Clear(state, stateBytes);
        Span<int> byLane = new(offsets, coefficients * width), ofAll = new(shared, coefficients);
        BoundPoint? point = block.Point?.Value;
        bool anyRuns = point is null ? Bind(block, width, byLane, ofAll) : Adopt(point, width, byLane, ofAll);

        fixed (Instruction* code = program.Code)
        fixed (int* segments = program.Segments)
        fixed (T* numbers = (point?.Pool ?? pool!).Numbers<T>())
        {
            var machine = new BlockMachine<R, T>(state, block.Vectors, code, segments, numbers, offsets, shared);
            if (anyRuns && !block.SkipsKernel)
            {
                Step<R, T, C>(block, machine, (nint)state, (Occupancy*)(shared + coefficients));
            }
        }
        var tallies = new ReadOnlySpan<T>(state + (nint)program.FirstTallySlot * width, (program.Slots - program.FirstTallySlot) * width);
        if (block.Inspect is { } inspect)
        {
            inspect(MemoryMarshal.AsBytes(tallies), width);
            return;
        }
        batch.Collect(block.FirstLane, block.Lanes, tallies, width);
    }

    public void Dispose()
    {
        pool?.Dispose();
        pool = null;
        memory.Dispose();
    }

    /// <param name="rows">Room for a byte for each slot.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Step<R, T, C>(Block block, BlockMachine<R, T> machine, nint state, Occupancy* rows)
        where R : unmanaged, IReal<R, T> where T : unmanaged where C : ICounting<R>
    {
        (Batch batch, StepProgram program) = (block.Batch, block.Batch.Program);
        if (program.Deterministic)
        {
            // One lane at a time is the plain interpreter throughout, which fused loops are tested against.
            FusedDay? fused = sizeof(R) == sizeof(T) ? null : block.Loops?.For<R>(block.Vectors);
            int plainEnd = fused is null ? program.Steps : program.Sections.LeadInDays;
            Interpreter<BlockMachine<R, T>, BlockRow<R>, R, C>.Run(machine, program.Sections, default, Leg.SetUp, plainEnd);
            fused?.Run<R, T, C>(machine, state, plainEnd, program.Steps);
            return;
        }
        int width = block.Vectors * sizeof(R) / sizeof(T);
        for (int leg = 0; leg < batch.Legs.Length; leg++)
        {
            for (int i = 0; i < width; i++)
            {
                ((int*)state)[Slots.Replicate * width + i] = batch.ReplicateOf(block.FirstLane + Math.Min(i, block.Lanes - 1), leg);
            }
            (int firstStep, int endStep, Seed seed) = batch.Legs[leg];
            new SparseStepper<R, T, C>(machine, rows, seed).Run(program, firstStep, endStep);
        }
    }

    /// <summary>As <see cref="Bind"/>, for a point that is bound already.</summary>
    private static bool Adopt(BoundPoint point, int width, Span<int> offsets, Span<int> shared)
    {
        point.Offsets.CopyTo(shared);
        for (int k = 0; k < shared.Length; k++)
        {
            offsets.Slice(k * width, width).Fill(shared[k]);
        }
        return point.Runs;
    }

    /// <summary>Binds the block's points. False if none of them is to run.</summary>
    /// <param name="offsets">Receives, coefficient by lane, where each starts in the pool.</param>
    /// <param name="shared">Receives each coefficient's offset if all lanes have the same, and otherwise -1.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Bind(Block block, int width, Span<int> offsets, Span<int> shared)
    {
        Batch batch = block.Batch;
        if (pool?.Plan != batch.Plan)
        {
            pool?.Dispose();
            (pool, own) = (new CoefficientPool(batch.Plan), new int[shared.Length]);
        }
        if (pool.Count > KeptNumbers)
        {
            pool.Clear();
        }

        bool anyRuns = false;
        for (int first = 0, end; first < width; first = end)
        {
            int point = (block.FirstLane + first) / batch.Replicates;
            end = (point + 1) * batch.Replicates - block.FirstLane;
            end = end < block.Lanes ? end : width;
            anyRuns |= batch.Bind(point, pool, own);
            for (int k = 0; k < own.Length; k++)
            {
                offsets[(k * width + first)..(k * width + end)].Fill(own[k]);
                shared[k] = first == 0 || shared[k] == own[k] ? own[k] : -1;
            }
        }
        return anyRuns;
    }
}
