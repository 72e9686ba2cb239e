using ILGPU;
using SvEir.Kernels.Steps;

namespace SvEir.Kernels.Devices;

/// <summary>One lane's slots, which lie a whole launch apart so that neighbouring threads read neighbouring words.</summary>
internal readonly struct ThreadRow<R>(ArrayView<R> state, int first, int lanes) : IRow<ThreadRow<R>, R> where R : unmanaged
{
    public R this[int element]
    {
        [MethodImpl(AggressiveInlining)]
        get => state[first + element * lanes];
        [MethodImpl(AggressiveInlining)]
        set => state[first + element * lanes] = value;
    }

    [MethodImpl(AggressiveInlining)]
    public ThreadRow<R> Skip(int elements) => new(state, first + elements * lanes, lanes);
}

/// <summary>One GPU thread's lane.</summary>
/// <param name="state">Slot by lane.</param>
/// <param name="offsets">Point by coefficient: where each starts in <paramref name="pool"/>.</param>
/// <param name="firstOffset">Where this lane's point starts in <paramref name="offsets"/>.</param>
internal readonly struct ThreadMachine<R>(
    ArrayView<R> state, int lane, int lanes, ArrayView<Instruction> code, ArrayView<int> segments,
    ArrayView<R> pool, ArrayView<int> offsets, int firstOffset) : IMachine<ThreadRow<R>, R> where R : unmanaged
{
    public int Vectors => 1;

    [MethodImpl(AggressiveInlining)]
    public ThreadRow<R> Row(int slot) => new(state, lane + slot * lanes, lanes);

    [MethodImpl(AggressiveInlining)]
    public ref readonly Instruction Instruction(int index) => ref code[index];

    [MethodImpl(AggressiveInlining)]
    public int SegmentOf(int step) => segments[step];

    [MethodImpl(AggressiveInlining)]
    public bool IsShared(int coefficient) => true;

    [MethodImpl(AggressiveInlining)]
    public R SharedCoefficient(int coefficient, int element) => pool[offsets[firstOffset + coefficient] + element];

    [MethodImpl(AggressiveInlining)]
    public R Coefficient(int coefficient, int element, int vector) => SharedCoefficient(coefficient, element);

    [MethodImpl(AggressiveInlining)]
    public bool TryRunLaneByLane(in Instruction x, int step) => false;
}
