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
    public R Coefficient(int coefficient, int element, int vector) => IsShared(coefficient)
        ? R.Broadcast(pool[shared[coefficient] + element])
        : Gather(pool + element, offsets + (coefficient * vectors + vector) * (sizeof(R) / sizeof(T)));

    [MethodImpl(AggressiveOptimization)]
    private static R Gather(T* values, int* offsets)
    {
        R lanes = default;
        for (int lane = 0; lane < sizeof(R) / sizeof(T); lane++)
        {
            ((T*)&lanes)[lane] = values[offsets[lane]];
        }
        return lanes;
    }
}
