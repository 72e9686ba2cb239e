using SvEir.Kernels.Lanes;

namespace SvEir.Host.Backends.Bench;

/// <summary>The operations that this thread has done on the two lane types below.</summary>
internal static class Operations
{
    [ThreadStatic] public static long OnReals;
    [ThreadStatic] public static long OnWords;

    public static T Real<T>(T result, int operations = 1)
    {
        OnReals += operations;
        return result;
    }

    public static T Word<T>(T result)
    {
        OnWords++;
        return result;
    }
}

/// <summary>A single lane that counts its operations. A selection is a comparison and a move; constants are free.</summary>
internal readonly record struct CountedReal(Single1 Lane) : IReal<CountedReal>
{
    public static bool IsDouble => false;

    public static implicit operator CountedReal(double constant) => new(constant);
    public static CountedReal operator +(CountedReal a, CountedReal b) => Count(a.Lane + b.Lane);
    public static CountedReal operator -(CountedReal a, CountedReal b) => Count(a.Lane - b.Lane);
    public static CountedReal operator *(CountedReal a, CountedReal b) => Count(a.Lane * b.Lane);
    public static CountedReal operator /(CountedReal a, CountedReal b) => Count(a.Lane / b.Lane);
    public static CountedReal Of(int whole) => Count(Single1.Of(whole));
    public static int FirstWhole(CountedReal a) => Operations.Real(Single1.FirstWhole(a.Lane));
    public static CountedReal Fma(CountedReal a, CountedReal b, CountedReal c) => Count(Single1.Fma(a.Lane, b.Lane, c.Lane));
    public static CountedReal Sqrt(CountedReal a) => Count(Single1.Sqrt(a.Lane));
    public static CountedReal Floor(CountedReal a) => Count(Single1.Floor(a.Lane));
    public static CountedReal Min(CountedReal a, CountedReal b) => Count(Single1.Min(a.Lane, b.Lane), 2);
    public static CountedReal Max(CountedReal a, CountedReal b) => Count(Single1.Max(a.Lane, b.Lane), 2);
    public static bool AnyLess(CountedReal a, CountedReal b) => Operations.Real(Single1.AnyLess(a.Lane, b.Lane));
    public static CountedReal PowerOfTwo(CountedReal k) => Count(Single1.PowerOfTwo(k.Lane), 2);
    public static CountedReal ExponentOf(CountedReal a) => Count(Single1.ExponentOf(a.Lane), 3);

    public static CountedReal IfLess(CountedReal a, CountedReal b, CountedReal then, CountedReal otherwise) =>
        Count(Single1.IfLess(a.Lane, b.Lane, then.Lane, otherwise.Lane), 2);

    private static CountedReal Count(Single1 result, int operations = 1) => new(Operations.Real(result, operations));
}

internal readonly record struct CountedWord(Word1 Lane) : IWord<CountedWord, CountedReal>
{
    public static implicit operator CountedWord(int value) => new(value);
    public static CountedWord operator +(CountedWord a, CountedWord b) => Count(a.Lane + b.Lane);
    public static CountedWord operator -(CountedWord a, CountedWord b) => Count(a.Lane - b.Lane);
    public static CountedWord operator *(CountedWord a, CountedWord b) => Count(a.Lane * b.Lane);
    public static CountedWord operator ^(CountedWord a, CountedWord b) => Count(a.Lane ^ b.Lane);
    public static CountedWord operator &(CountedWord a, CountedWord b) => Count(a.Lane & b.Lane);
    public static CountedWord operator >>(CountedWord a, int bits) => Count(a.Lane >> bits);
    public static CountedWord operator >>>(CountedWord a, int bits) => Count(a.Lane >>> bits);
    public static CountedWord MultiplyHigh(CountedWord a, uint b) => Count(Word1.MultiplyHigh(a.Lane, b));
    public static CountedWord Min(CountedWord a, CountedWord b) => Count(Word1.Min(a.Lane, b.Lane));
    public static CountedWord Max(CountedWord a, CountedWord b) => Count(Word1.Max(a.Lane, b.Lane));
    public static bool AnyNonZero(CountedWord a) => Operations.Word(Word1.AnyNonZero(a.Lane));
    public static CountedReal ToReal(CountedWord a) => new(Operations.Real(Word1.ToReal(a.Lane)));
    public static CountedWord FromReal(CountedReal a) => new(Operations.Real(Word1.FromReal(a.Lane)));
    public static CountedReal Packed(CountedWord a) => new(Word1.Packed(a.Lane));
    public static CountedWord Unpacked(CountedReal a) => new(Word1.Unpacked(a.Lane));

    private static CountedWord Count(Word1 result) => new(Operations.Word(result));
}
