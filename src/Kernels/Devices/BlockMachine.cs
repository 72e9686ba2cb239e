using System.Runtime.Intrinsics;
using SvEir.Kernels.Lanes;
using SvEir.Kernels.Steps;

namespace SvEir.Kernels.Devices;

internal readonly unsafe struct BlockRow<R>(R* first) : IRow<BlockRow<R>, R> where R : unmanaged
{
    public R this[int element]
    {
        [MethodImpl(AggressiveInlining)]
        get => first[element];
        [MethodImpl(AggressiveInlining)]
        set => first[element] = value;
    }

    [MethodImpl(AggressiveInlining)]
    public BlockRow<R> Skip(int elements) => new(first + elements);
}

/// <summary>One lane of a block's rows.</summary>
internal readonly unsafe struct LaneRow<R>(R* first, int lanes) : IRow<LaneRow<R>, R> where R : unmanaged
{
    public R this[int element]
    {
        [MethodImpl(AggressiveInlining)]
        get => first[(nint)element * lanes];
        [MethodImpl(AggressiveInlining)]
        set => first[(nint)element * lanes] = value;
    }

    [MethodImpl(AggressiveInlining)]
    public LaneRow<R> Skip(int elements) => new(first + (nint)elements * lanes, lanes);
}

/// <summary>A block of lanes on the CPU, small enough to stay in cache. Its memory is pinned by the caller.</summary>
/// <param name="state">Slot by lane.</param>
/// <param name="offsets">Coefficient by lane: where each starts in <paramref name="pool"/>.</param>
/// <param name="shared">By coefficient: its offset if all lanes have the same, else -1.</param>
internal readonly unsafe struct BlockMachine<R, T>(
    T* state, int vectors, Instruction* code, int* segments, T* pool, int* offsets, int* shared) : IMachine<BlockRow<R>, R>
    where R : unmanaged, IReal<R, T> where T : unmanaged
{
    public int Vectors => vectors;

    [MethodImpl(AggressiveInlining)]
    public BlockRow<R> Row(int slot) => new((R*)state + (nint)slot * vectors);

    [MethodImpl(AggressiveInlining)]
    public ref readonly Instruction Instruction(int index) => ref code[index];

    [MethodImpl(AggressiveInlining)]
    public int SegmentOf(int step) => segments[step];

    [MethodImpl(AggressiveInlining)]
    public bool IsShared(int coefficient) => shared[coefficient] >= 0;

    [MethodImpl(AggressiveInlining)]
    public R SharedCoefficient(int coefficient, int element) => R.Broadcast(pool[shared[coefficient] + element]);

    [MethodImpl(AggressiveInlining)]
    public R Coefficient(int coefficient, int element, int vector) => IsShared(coefficient)
        ? SharedCoefficient(coefficient, element)
        : Gather(pool + element, offsets + (coefficient * vectors + vector) * (sizeof(R) / sizeof(T)));

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public bool TryRunLaneByLane(in Instruction x, int step)
    {
        if (IsShared(x.E - 1))
        {
            return false;
        }
        if (R.IsDouble)
        {
            RunLaneByLane<Double1, Expected<Double1>>(x, step);
        }
        else
        {
            RunLaneByLane<Single1, Sampled<Word1, Single1>>(x, step);
        }
        return true;
    }

    [MethodImpl(AggressiveOptimization)]
    private void RunLaneByLane<One, C>(in Instruction x, int step) where One : unmanaged, IReal<One> where C : ICounting<One>
    {
        int lanes = vectors * sizeof(R) / sizeof(T);
        for (int lane = 0; lane < lanes; lane++)
        {
            int days = Rings<LaneRow<One>, One, C>.Length(((One*)pool)[offsets[(x.E - 1) * lanes + lane]]);
            Rings<LaneRow<One>, One, C>.Run(x, 1, new LaneRow<One>((One*)state + lane, lanes), days, step);
        }
    }

    /// <summary>Put together in registers: reading back as a vector what was just stored as numbers stalls the CPU.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Vector256<float> GatherEight(float* values, int* at) =>
        Vector256.Create(
            values[at[0]], values[at[1]], values[at[2]], values[at[3]], values[at[4]], values[at[5]], values[at[6]], values[at[7]]);

    [MethodImpl(AggressiveOptimization)]
    private static R Gather(T* values, int* offsets)
    {
        if (typeof(T) == typeof(float) && sizeof(R) == sizeof(Vector256<float>))
        {
            return Unsafe.BitCast<Vector256<float>, R>(GatherEight((float*)values, offsets));
        }
        if (typeof(T) == typeof(float) && sizeof(R) == sizeof(Vector512<float>))
        {
            return Unsafe.BitCast<Vector512<float>, R>(
                Vector512.Create(GatherEight((float*)values, offsets), GatherEight((float*)values, offsets + 8)));
        }
        R lanes = default;
        for (int lane = 0; lane < sizeof(R) / sizeof(T); lane++)
        {
            ((T*)&lanes)[lane] = values[offsets[lane]];
        }
        return lanes;
    }
}
