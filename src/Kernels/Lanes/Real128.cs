using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SvEir.Kernels.Lanes;

/// <summary>128 bits of floats or doubles: SSE or Arm's NEON.</summary>
internal readonly struct Real128<T>(Vector128<T> value) : IReal<Real128<T>, T> where T : unmanaged
{
    public readonly Vector128<T> Value = value;

    public static bool IsDouble { [MethodImpl(AggressiveInlining)] get => typeof(T) == typeof(double); }

    [MethodImpl(AggressiveInlining)] public static Real128<T> operator +(Real128<T> a, Real128<T> b) => new(a.Value + b.Value);
    [MethodImpl(AggressiveInlining)] public static Real128<T> operator -(Real128<T> a, Real128<T> b) => new(a.Value - b.Value);
    [MethodImpl(AggressiveInlining)] public static Real128<T> operator *(Real128<T> a, Real128<T> b) => new(a.Value * b.Value);
    [MethodImpl(AggressiveInlining)] public static Real128<T> operator /(Real128<T> a, Real128<T> b) => new(a.Value / b.Value);
    [MethodImpl(AggressiveInlining)] public static Real128<T> Broadcast(T value) => new(Vector128.Create(value));
    [MethodImpl(AggressiveInlining)] public static Real128<T> Sqrt(Real128<T> a) => new(Vector128.Sqrt(a.Value));
    [MethodImpl(AggressiveInlining)] public static bool AnyLess(Real128<T> a, Real128<T> b) => Vector128.LessThanAny(a.Value, b.Value);

    // Arm's own minimum and maximum pass a NaN on, where x86 returns the second operand.
    [MethodImpl(AggressiveInlining)]
    public static Real128<T> Min(Real128<T> a, Real128<T> b) => Sse2.IsSupported
        ? new(Vector128.MinNative(a.Value, b.Value))
        : IfLess(a, b, a, b);

    [MethodImpl(AggressiveInlining)]
    public static Real128<T> Max(Real128<T> a, Real128<T> b) => Sse2.IsSupported
        ? new(Vector128.MaxNative(a.Value, b.Value))
        : IfLess(b, a, a, b);

    [MethodImpl(AggressiveInlining)]
    public static implicit operator Real128<T>(double constant) => new(typeof(T) == typeof(double)
        ? Vector128.Create(constant).As<double, T>()
        : Vector128.Create((float)constant).As<float, T>());

    [MethodImpl(AggressiveInlining)]
    public static Real128<T> Of(int whole) => (double)whole;

    [MethodImpl(AggressiveInlining)]
    public static int FirstWhole(Real128<T> a) => IsDouble ? (int)a.Value.AsDouble().ToScalar() : (int)a.Value.AsSingle().ToScalar();

    [MethodImpl(AggressiveInlining)]
    public static Real128<T> Fma(Real128<T> a, Real128<T> b, Real128<T> c) => new(typeof(T) == typeof(double)
        ? Vector128.FusedMultiplyAdd(a.Value.AsDouble(), b.Value.AsDouble(), c.Value.AsDouble()).As<double, T>()
        : Vector128.FusedMultiplyAdd(a.Value.AsSingle(), b.Value.AsSingle(), c.Value.AsSingle()).As<float, T>());

    [MethodImpl(AggressiveInlining)]
    public static Real128<T> Floor(Real128<T> a) => new(typeof(T) == typeof(double)
        ? Vector128.Floor(a.Value.AsDouble()).As<double, T>()
        : Vector128.Floor(a.Value.AsSingle()).As<float, T>());

    [MethodImpl(AggressiveInlining)]
    public static Real128<T> IfLess(Real128<T> a, Real128<T> b, Real128<T> then, Real128<T> otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.LessThan(a.Value, b.Value), then.Value, otherwise.Value));

    [MethodImpl(AggressiveInlining)]
    public static Real128<T> PowerOfTwo(Real128<T> k) => new(typeof(T) == typeof(double)
        ? (k + Ieee.DoubleBiased).Value << Ieee.DoubleFractionBits
        : (k + Ieee.SingleBiased).Value << Ieee.SingleFractionBits);

    [MethodImpl(AggressiveInlining)]
    public static Real128<T> ExponentOf(Real128<T> a) => typeof(T) == typeof(double)
        ? new Real128<T>(a.Value >>> Ieee.DoubleFractionBits | ((Real128<T>)Ieee.DoubleUnit).Value) - Ieee.DoubleBiased
        : new Real128<T>(a.Value >>> Ieee.SingleFractionBits | ((Real128<T>)Ieee.SingleUnit).Value) - Ieee.SingleBiased;
}
