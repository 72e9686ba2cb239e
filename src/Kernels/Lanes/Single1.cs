namespace SvEir.Kernels.Lanes;

/// <summary>A single lane of single precision: one GPU thread, or the scalar back end.</summary>
internal readonly struct Single1(float value) : IReal<Single1, float>
{
    public readonly float Value = value;

    public static bool IsDouble => false;

    [MethodImpl(AggressiveInlining)] public static implicit operator Single1(double constant) => new((float)constant);
    [MethodImpl(AggressiveInlining)] public static Single1 operator +(Single1 a, Single1 b) => new(Exact.Add(a.Value, b.Value));
    [MethodImpl(AggressiveInlining)] public static Single1 operator -(Single1 a, Single1 b) => new(Exact.Subtract(a.Value, b.Value));
    [MethodImpl(AggressiveInlining)] public static Single1 operator *(Single1 a, Single1 b) => new(Exact.Multiply(a.Value, b.Value));
    [MethodImpl(AggressiveInlining)] public static Single1 operator /(Single1 a, Single1 b) => new(Exact.Divide(a.Value, b.Value));
    [MethodImpl(AggressiveInlining)] public static Single1 Of(int whole) => new(whole);
    [MethodImpl(AggressiveInlining)] public static int FirstWhole(Single1 a) => (int)a.Value;
    [MethodImpl(AggressiveInlining)] public static Single1 Broadcast(float value) => new(value);
    [MethodImpl(AggressiveInlining)]
    public static Single1 Fma(Single1 a, Single1 b, Single1 c) => new(Exact.Fma(a.Value, b.Value, c.Value));
    [MethodImpl(AggressiveInlining)] public static Single1 Sqrt(Single1 a) => new(MathF.Sqrt(a.Value));
    [MethodImpl(AggressiveInlining)] public static Single1 Floor(Single1 a) => new(MathF.Floor(a.Value));
    [MethodImpl(AggressiveInlining)] public static Single1 Min(Single1 a, Single1 b) => IfLess(a, b, a, b);
    [MethodImpl(AggressiveInlining)] public static Single1 Max(Single1 a, Single1 b) => IfLess(b, a, a, b);
    [MethodImpl(AggressiveInlining)] public static bool AnyLess(Single1 a, Single1 b) => Exact.Less(a.Value, b.Value);

    [MethodImpl(AggressiveInlining)]
    public static Single1 IfLess(Single1 a, Single1 b, Single1 then, Single1 otherwise) =>
        new(Exact.IfLess(a.Value, b.Value, then.Value, otherwise.Value));

    [MethodImpl(AggressiveInlining)]
    public static Single1 PowerOfTwo(Single1 k) =>
        new(BitConverter.Int32BitsToSingle(BitConverter.SingleToInt32Bits((k + Ieee.SingleBiased).Value) << Ieee.SingleFractionBits));

    [MethodImpl(AggressiveInlining)]
    public static Single1 ExponentOf(Single1 a) => Of((BitConverter.SingleToInt32Bits(a.Value) >> Ieee.SingleFractionBits) - 127);
}
