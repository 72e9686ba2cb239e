using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SvEir.Kernels.Lanes;

/// <summary>256 bits of integers: AVX2.</summary>
internal readonly struct Word256(Vector256<int> value) : IWord<Word256, Real256<float>>
{
    public readonly Vector256<int> Value = value;

    [MethodImpl(AggressiveInlining)] public static implicit operator Word256(int value) => new(Vector256.Create(value));
    [MethodImpl(AggressiveInlining)] public static Word256 operator +(Word256 a, Word256 b) => new(a.Value + b.Value);
    [MethodImpl(AggressiveInlining)] public static Word256 operator -(Word256 a, Word256 b) => new(a.Value - b.Value);
    [MethodImpl(AggressiveInlining)] public static Word256 operator *(Word256 a, Word256 b) => new(a.Value * b.Value);
    [MethodImpl(AggressiveInlining)] public static Word256 operator ^(Word256 a, Word256 b) => new(a.Value ^ b.Value);
    [MethodImpl(AggressiveInlining)] public static Word256 operator &(Word256 a, Word256 b) => new(a.Value & b.Value);
    [MethodImpl(AggressiveInlining)] public static Word256 operator >>(Word256 a, int bits) => new(a.Value >> bits);
    [MethodImpl(AggressiveInlining)] public static Word256 operator >>>(Word256 a, int bits) => new(a.Value >>> bits);
    [MethodImpl(AggressiveInlining)] public static Word256 Min(Word256 a, Word256 b) => new(Vector256.Min(a.Value, b.Value));
    [MethodImpl(AggressiveInlining)] public static Word256 Max(Word256 a, Word256 b) => new(Vector256.Max(a.Value, b.Value));
    [MethodImpl(AggressiveInlining)] public static bool AnyNonZero(Word256 a) => a.Value != Vector256<int>.Zero;
    [MethodImpl(AggressiveInlining)] public static Real256<float> ToReal(Word256 a) => new(Vector256.ConvertToSingle(a.Value));
    [MethodImpl(AggressiveInlining)] public static Word256 FromReal(Real256<float> a) => new(Vector256.ConvertToInt32Native(a.Value));
    [MethodImpl(AggressiveInlining)] public static Real256<float> Packed(Word256 a) => new(a.Value.AsSingle());
    [MethodImpl(AggressiveInlining)] public static Word256 Unpacked(Real256<float> a) => new(a.Value.AsInt32());

    [MethodImpl(AggressiveInlining)]
    public static Word256 MultiplyHigh(Word256 a, uint b)
    {
        Vector256<uint> x = a.Value.AsUInt32(), y = Vector256.Create(b);
        Vector256<ulong> even = Avx2.Multiply(x, y), odd = Avx2.Multiply((x.AsUInt64() >> 32).AsUInt32(), y);
        return new(Avx2.Blend((even >> 32).AsInt32(), odd.AsInt32(), 0b10101010));
    }
}
