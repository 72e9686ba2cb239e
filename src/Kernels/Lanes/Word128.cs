using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace SvEir.Kernels.Lanes;

/// <summary>128 bits of integers: SSE or Arm's NEON.</summary>
internal readonly struct Word128(Vector128<int> value) : IWord<Word128, Real128<float>>
{
    public readonly Vector128<int> Value = value;

    [MethodImpl(AggressiveInlining)] public static implicit operator Word128(int value) => new(Vector128.Create(value));
    [MethodImpl(AggressiveInlining)] public static Word128 operator +(Word128 a, Word128 b) => new(a.Value + b.Value);
    [MethodImpl(AggressiveInlining)] public static Word128 operator -(Word128 a, Word128 b) => new(a.Value - b.Value);
    [MethodImpl(AggressiveInlining)] public static Word128 operator *(Word128 a, Word128 b) => new(a.Value * b.Value);
    [MethodImpl(AggressiveInlining)] public static Word128 operator ^(Word128 a, Word128 b) => new(a.Value ^ b.Value);
    [MethodImpl(AggressiveInlining)] public static Word128 operator &(Word128 a, Word128 b) => new(a.Value & b.Value);
    [MethodImpl(AggressiveInlining)] public static Word128 operator >>(Word128 a, int bits) => new(a.Value >> bits);
    [MethodImpl(AggressiveInlining)] public static Word128 operator >>>(Word128 a, int bits) => new(a.Value >>> bits);
    [MethodImpl(AggressiveInlining)] public static Word128 Min(Word128 a, Word128 b) => new(Vector128.Min(a.Value, b.Value));
    [MethodImpl(AggressiveInlining)] public static Word128 Max(Word128 a, Word128 b) => new(Vector128.Max(a.Value, b.Value));
    [MethodImpl(AggressiveInlining)] public static bool AnyNonZero(Word128 a) => a.Value != Vector128<int>.Zero;
    [MethodImpl(AggressiveInlining)] public static Real128<float> ToReal(Word128 a) => new(Vector128.ConvertToSingle(a.Value));
    [MethodImpl(AggressiveInlining)] public static Word128 FromReal(Real128<float> a) => new(Vector128.ConvertToInt32Native(a.Value));
    [MethodImpl(AggressiveInlining)] public static Real128<float> Packed(Word128 a) => new(a.Value.AsSingle());
    [MethodImpl(AggressiveInlining)] public static Word128 Unpacked(Real128<float> a) => new(a.Value.AsInt32());

    [MethodImpl(AggressiveInlining)]
    public static Word128 MultiplyHigh(Word128 a, uint b)
    {
        Vector128<uint> x = a.Value.AsUInt32(), y = Vector128.Create(b);
        if (AdvSimd.IsSupported)
        {
            Vector128<ulong> lower = AdvSimd.MultiplyWideningLower(x.GetLower(), y.GetLower()), upper = AdvSimd.MultiplyWideningUpper(x, y);
            return new(Vector128.Narrow(lower >> 32, upper >> 32).AsInt32());
        }
        Vector128<ulong> even = Sse2.Multiply(x, y), odd = Sse2.Multiply((x.AsUInt64() >> 32).AsUInt32(), y);
        return new((even >> 32 | odd & Vector128.Create(0xFFFFFFFF00000000)).AsInt32());
    }
}
