using System.Runtime.Intrinsics;

namespace SvEir.Kernels.Lanes;

/// <summary>256 bits of floats or doubles: AVX2.</summary>
internal readonly struct Real256<T>(Vector256<T> value) : IReal<Real256<T>, T> where T : unmanaged
{
    public readonly Vector256<T> Value = value;

    public static bool IsDouble { [MethodImpl(AggressiveInlining)] get => typeof(T) == typeof(double); }

    [MethodImpl(AggressiveInlining)] public static Real256<T> operator +(Real256<T> a, Real256<T> b) => new(a.Value + b.Value);
    [MethodImpl(AggressiveInlining)] public static Real256<T> operator -(Real256<T> a, Real256<T> b) => new(a.Value - b.Value);
    [MethodImpl(AggressiveInlining)] public static Real256<T> operator *(Real256<T> a, Real256<T> b) => new(a.Value * b.Value);
    [MethodImpl(AggressiveInlining)] public static Real256<T> operator /(Real256<T> a, Real256<T> b) => new(a.Value / b.Value);
    [MethodImpl(AggressiveInlining)] public static Real256<T> Broadcast(T value) => new(Vector256.Create(value));
    [MethodImpl(AggressiveInlining)] public static Real256<T> Sqrt(Real256<T> a) => new(Vector256.Sqrt(a.Value));
    [MethodImpl(AggressiveInlining)] public static bool AnyLess(Real256<T> a, Real256<T> b) => Vector256.LessThanAny(a.Value, b.Value);
    [MethodImpl(AggressiveInlining)] public static Real256<T> Min(Real256<T> a, Real256<T> b) => new(Vector256.MinNative(a.Value, b.Value));
    [MethodImpl(AggressiveInlining)] public static Real256<T> Max(Real256<T> a, Real256<T> b) => new(Vector256.MaxNative(a.Value, b.Value));

    [MethodImpl(AggressiveInlining)]
    public static implicit operator Real256<T>(double constant) => new(typeof(T) == typeof(double)
        ? Vector256.Create(constant).As<double, T>()
        : Vector256.Create((float)constant).As<float, T>());

    [MethodImpl(AggressiveInlining)]
    public static Real256<T> Of(int whole) => (double)whole;

    [MethodImpl(AggressiveInlining)]
    public static int FirstWhole(Real256<T> a) => IsDouble ? (int)a.Value.AsDouble().ToScalar() : (int)a.Value.AsSingle().ToScalar();

    [MethodImpl(AggressiveInlining)]
    public static Real256<T> Fma(Real256<T> a, Real256<T> b, Real256<T> c) => new(typeof(T) == typeof(double)
        ? Vector256.FusedMultiplyAdd(a.Value.AsDouble(), b.Value.AsDouble(), c.Value.AsDouble()).As<double, T>()
        : Vector256.FusedMultiplyAdd(a.Value.AsSingle(), b.Value.AsSingle(), c.Value.AsSingle()).As<float, T>());

    [MethodImpl(AggressiveInlining)]
    public static Real256<T> Floor(Real256<T> a) => new(typeof(T) == typeof(double)
        ? Vector256.Floor(a.Value.AsDouble()).As<double, T>()
        : Vector256.Floor(a.Value.AsSingle()).As<float, T>());

    [MethodImpl(AggressiveInlining)]
    public static Real256<T> IfLess(Real256<T> a, Real256<T> b, Real256<T> then, Real256<T> otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.LessThan(a.Value, b.Value), then.Value, otherwise.Value));

    [MethodImpl(AggressiveInlining)]
    public static Real256<T> PowerOfTwo(Real256<T> k) => new(typeof(T) == typeof(double)
        ? (k + Ieee.DoubleBiased).Value << Ieee.DoubleFractionBits
        : (k + Ieee.SingleBiased).Value << Ieee.SingleFractionBits);

    [MethodImpl(AggressiveInlining)]
    public static Real256<T> ExponentOf(Real256<T> a) => typeof(T) == typeof(double)
        ? new Real256<T>(a.Value >>> Ieee.DoubleFractionBits | ((Real256<T>)Ieee.DoubleUnit).Value) - Ieee.DoubleBiased
        : new Real256<T>(a.Value >>> Ieee.SingleFractionBits | ((Real256<T>)Ieee.SingleUnit).Value) - Ieee.SingleBiased;
}
