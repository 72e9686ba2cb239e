using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SvEir.Kernels.Lanes;

/// <summary>512 bits of integers: AVX-512.</summary>
internal readonly struct Word512(Vector512<int> value) : IWord<Word512, Real512<float>>
{
    public readonly Vector512<int> Value = value;

    [MethodImpl(AggressiveInlining)] public static implicit operator Word512(int value) => new(Vector512.Create(value));
    [MethodImpl(AggressiveInlining)] public static Word512 operator +(Word512 a, Word512 b) => new(a.Value + b.Value);
    [MethodImpl(AggressiveInlining)] public static Word512 operator -(Word512 a, Word512 b) => new(a.Value - b.Value);
    [MethodImpl(AggressiveInlining)] public static Word512 operator *(Word512 a, Word512 b) => new(a.Value * b.Value);
    [MethodImpl(AggressiveInlining)] public static Word512 operator ^(Word512 a, Word512 b) => new(a.Value ^ b.Value);
    [MethodImpl(AggressiveInlining)] public static Word512 operator &(Word512 a, Word512 b) => new(a.Value & b.Value);
    [MethodImpl(AggressiveInlining)] public static Word512 operator >>(Word512 a, int bits) => new(a.Value >> bits);
    [MethodImpl(AggressiveInlining)] public static Word512 operator >>>(Word512 a, int bits) => new(a.Value >>> bits);
    [MethodImpl(AggressiveInlining)] public static Word512 Min(Word512 a, Word512 b) => new(Vector512.Min(a.Value, b.Value));
    [MethodImpl(AggressiveInlining)] public static Word512 Max(Word512 a, Word512 b) => new(Vector512.Max(a.Value, b.Value));
    [MethodImpl(AggressiveInlining)] public static bool AnyNonZero(Word512 a) => a.Value != Vector512<int>.Zero;
    [MethodImpl(AggressiveInlining)] public static Real512<float> ToReal(Word512 a) => new(Vector512.ConvertToSingle(a.Value));
    [MethodImpl(AggressiveInlining)] public static Word512 FromReal(Real512<float> a) => new(Vector512.ConvertToInt32Native(a.Value));
    [MethodImpl(AggressiveInlining)] public static Real512<float> Packed(Word512 a) => new(a.Value.AsSingle());
    [MethodImpl(AggressiveInlining)] public static Word512 Unpacked(Real512<float> a) => new(a.Value.AsInt32());

    [MethodImpl(AggressiveInlining)]
    public static Word512 MultiplyHigh(Word512 a, uint b)
    {
        Vector512<uint> x = a.Value.AsUInt32(), y = Vector512.Create(b);
        Vector512<ulong> even = Avx512F.Multiply(x, y), odd = Avx512F.Multiply((x.AsUInt64() >> 32).AsUInt32(), y);
        Vector512<int> upperHalves = Vector512.Create(1, 17, 3, 19, 5, 21, 7, 23, 9, 25, 11, 27, 13, 29, 15, 31);
        return new(Avx512F.PermuteVar16x32x2(even.AsInt32(), upperHalves, odd.AsInt32()));
    }
}
