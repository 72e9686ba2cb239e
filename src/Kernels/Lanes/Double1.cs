namespace SvEir.Kernels.Lanes;

/// <summary>A single lane of double precision: one GPU thread, or the scalar back end.</summary>
internal readonly struct Double1(double value) : IReal<Double1, double>
{
    public readonly double Value = value;

    public static bool IsDouble => true;

    [MethodImpl(AggressiveInlining)] public static implicit operator Double1(double constant) => new(constant);
    [MethodImpl(AggressiveInlining)] public static Double1 operator +(Double1 a, Double1 b) => new(Exact.Add(a.Value, b.Value));
    [MethodImpl(AggressiveInlining)] public static Double1 operator -(Double1 a, Double1 b) => new(Exact.Subtract(a.Value, b.Value));
    [MethodImpl(AggressiveInlining)] public static Double1 operator *(Double1 a, Double1 b) => new(Exact.Multiply(a.Value, b.Value));
    [MethodImpl(AggressiveInlining)] public static Double1 operator /(Double1 a, Double1 b) => new(Exact.Divide(a.Value, b.Value));
    [MethodImpl(AggressiveInlining)] public static Double1 Of(int whole) => new(whole);
    [MethodImpl(AggressiveInlining)] public static int FirstWhole(Double1 a) => (int)a.Value;
    [MethodImpl(AggressiveInlining)] public static Double1 Broadcast(double value) => new(value);
    [MethodImpl(AggressiveInlining)]
    public static Double1 Fma(Double1 a, Double1 b, Double1 c) => new(Exact.Fma(a.Value, b.Value, c.Value));
    [MethodImpl(AggressiveInlining)] public static Double1 Sqrt(Double1 a) => new(Math.Sqrt(a.Value));
    [MethodImpl(AggressiveInlining)] public static Double1 Floor(Double1 a) => new(Math.Floor(a.Value));
    [MethodImpl(AggressiveInlining)] public static Double1 Min(Double1 a, Double1 b) => IfLess(a, b, a, b);
    [MethodImpl(AggressiveInlining)] public static Double1 Max(Double1 a, Double1 b) => IfLess(b, a, a, b);
    [MethodImpl(AggressiveInlining)] public static bool AnyLess(Double1 a, Double1 b) => Exact.Less(a.Value, b.Value);

    [MethodImpl(AggressiveInlining)]
    public static Double1 IfLess(Double1 a, Double1 b, Double1 then, Double1 otherwise) =>
        new(Exact.IfLess(a.Value, b.Value, then.Value, otherwise.Value));

    [MethodImpl(AggressiveInlining)]
    public static Double1 PowerOfTwo(Double1 k) =>
        new(BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits((k + Ieee.DoubleBiased).Value) << Ieee.DoubleFractionBits));

    [MethodImpl(AggressiveInlining)]
    public static Double1 ExponentOf(Double1 a) => Of((int)(BitConverter.DoubleToInt64Bits(a.Value) >> Ieee.DoubleFractionBits) - 1023);
}
