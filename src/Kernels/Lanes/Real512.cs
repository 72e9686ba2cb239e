using System.Runtime.Intrinsics;

namespace SvEir.Kernels.Lanes;

/// <summary>512 bits of floats or doubles: AVX-512.</summary>
internal readonly struct Real512<T>(Vector512<T> value) : IReal<Real512<T>, T> where T : unmanaged
{
    public readonly Vector512<T> Value = value;

    public static bool IsDouble { [MethodImpl(AggressiveInlining)] get => typeof(T) == typeof(double); }

    [MethodImpl(AggressiveInlining)] public static Real512<T> operator +(Real512<T> a, Real512<T> b) => new(a.Value + b.Value);
    [MethodImpl(AggressiveInlining)] public static Real512<T> operator -(Real512<T> a, Real512<T> b) => new(a.Value - b.Value);
    [MethodImpl(AggressiveInlining)] public static Real512<T> operator *(Real512<T> a, Real512<T> b) => new(a.Value * b.Value);
    [MethodImpl(AggressiveInlining)] public static Real512<T> operator /(Real512<T> a, Real512<T> b) => new(a.Value / b.Value);
    [MethodImpl(AggressiveInlining)] public static Real512<T> Broadcast(T value) => new(Vector512.Create(value));
    [MethodImpl(AggressiveInlining)] public static Real512<T> Sqrt(Real512<T> a) => new(Vector512.Sqrt(a.Value));
    [MethodImpl(AggressiveInlining)] public static bool AnyLess(Real512<T> a, Real512<T> b) => Vector512.LessThanAny(a.Value, b.Value);
    [MethodImpl(AggressiveInlining)] public static Real512<T> Min(Real512<T> a, Real512<T> b) => new(Vector512.MinNative(a.Value, b.Value));
    [MethodImpl(AggressiveInlining)] public static Real512<T> Max(Real512<T> a, Real512<T> b) => new(Vector512.MaxNative(a.Value, b.Value));

    [MethodImpl(AggressiveInlining)]
    public static implicit operator Real512<T>(double constant) => new(typeof(T) == typeof(double)
        ? Vector512.Create(constant).As<double, T>()
        : Vector512.Create((float)constant).As<float, T>());

    [MethodImpl(AggressiveInlining)]
    public static Real512<T> Of(int whole) => (double)whole;

    [MethodImpl(AggressiveInlining)]
    public static int FirstWhole(Real512<T> a) => IsDouble ? (int)a.Value.AsDouble().ToScalar() : (int)a.Value.AsSingle().ToScalar();

    [MethodImpl(AggressiveInlining)]
    public static Real512<T> Fma(Real512<T> a, Real512<T> b, Real512<T> c) => new(typeof(T) == typeof(double)
        ? Vector512.FusedMultiplyAdd(a.Value.AsDouble(), b.Value.AsDouble(), c.Value.AsDouble()).As<double, T>()
        : Vector512.FusedMultiplyAdd(a.Value.AsSingle(), b.Value.AsSingle(), c.Value.AsSingle()).As<float, T>());

    [MethodImpl(AggressiveInlining)]
    public static Real512<T> Floor(Real512<T> a) => new(typeof(T) == typeof(double)
        ? Vector512.Floor(a.Value.AsDouble()).As<double, T>()
        : Vector512.Floor(a.Value.AsSingle()).As<float, T>());

    [MethodImpl(AggressiveInlining)]
    public static Real512<T> IfLess(Real512<T> a, Real512<T> b, Real512<T> then, Real512<T> otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(a.Value, b.Value), then.Value, otherwise.Value));

    [MethodImpl(AggressiveInlining)]
    public static Real512<T> PowerOfTwo(Real512<T> k) => new(typeof(T) == typeof(double)
        ? (k + Ieee.DoubleBiased).Value << Ieee.DoubleFractionBits
        : (k + Ieee.SingleBiased).Value << Ieee.SingleFractionBits);

    [MethodImpl(AggressiveInlining)]
    public static Real512<T> ExponentOf(Real512<T> a) => typeof(T) == typeof(double)
        ? new Real512<T>(a.Value >>> Ieee.DoubleFractionBits | ((Real512<T>)Ieee.DoubleUnit).Value) - Ieee.DoubleBiased
        : new Real512<T>(a.Value >>> Ieee.SingleFractionBits | ((Real512<T>)Ieee.SingleUnit).Value) - Ieee.SingleBiased;
}
