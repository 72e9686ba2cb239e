namespace SvEir.Kernels.Lanes;

/// <summary>A single integer lane: one GPU thread, or the scalar back end.</summary>
internal readonly struct Word1(int value) : IWord<Word1, Single1>
{
    public readonly int Value = value;

    [MethodImpl(AggressiveInlining)] public static implicit operator Word1(int value) => new(value);
    [MethodImpl(AggressiveInlining)] public static Word1 operator +(Word1 a, Word1 b) => new(a.Value + b.Value);
    [MethodImpl(AggressiveInlining)] public static Word1 operator -(Word1 a, Word1 b) => new(a.Value - b.Value);
    [MethodImpl(AggressiveInlining)] public static Word1 operator *(Word1 a, Word1 b) => new(a.Value * b.Value);
    [MethodImpl(AggressiveInlining)] public static Word1 operator ^(Word1 a, Word1 b) => new(a.Value ^ b.Value);
    [MethodImpl(AggressiveInlining)] public static Word1 operator &(Word1 a, Word1 b) => new(a.Value & b.Value);
    [MethodImpl(AggressiveInlining)] public static Word1 operator >>(Word1 a, int bits) => new(a.Value >> bits);
    [MethodImpl(AggressiveInlining)] public static Word1 operator >>>(Word1 a, int bits) => new(a.Value >>> bits);
    [MethodImpl(AggressiveInlining)] public static Word1 MultiplyHigh(Word1 a, uint b) => new((int)Exact.MultiplyHigh((uint)a.Value, b));
    [MethodImpl(AggressiveInlining)] public static Word1 Min(Word1 a, Word1 b) => new(Math.Min(a.Value, b.Value));
    [MethodImpl(AggressiveInlining)] public static Word1 Max(Word1 a, Word1 b) => new(Math.Max(a.Value, b.Value));
    [MethodImpl(AggressiveInlining)] public static bool AnyNonZero(Word1 a) => a.Value != 0;
    [MethodImpl(AggressiveInlining)] public static Single1 ToReal(Word1 a) => new(a.Value);
    [MethodImpl(AggressiveInlining)] public static Word1 FromReal(Single1 a) => new((int)a.Value);
    [MethodImpl(AggressiveInlining)] public static Single1 Packed(Word1 a) => new(BitConverter.Int32BitsToSingle(a.Value));
    [MethodImpl(AggressiveInlining)] public static Word1 Unpacked(Single1 a) => new(BitConverter.SingleToInt32Bits(a.Value));
}
