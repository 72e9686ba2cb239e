using System.Runtime.Intrinsics;

namespace SvEir.Host.Numerics;

/// <summary>
/// Elementary functions with the same bits on every system and processor, which those of <see cref="Math"/> do not have. They use only
/// operations that IEEE 754 defines exactly, and follow it at zeros, infinities and NaN. Each is within 0.52 units in the last place, or
/// one unit where the result is subnormal.
/// </summary>
internal static class Portable
{
    /// <summary>Below this, x^2 is lost beside x.</summary>
    private const double Tiny = 1e-17;

    public static double Exp(double x) => Exponential.Of(x, 0);

    /// <summary>exp(x) - 1, without cancellation near zero.</summary>
    public static double Expm1(double x) => Math.Abs(x) switch
    {
        < Tiny => x,
        < 700 => Exponential.LessOne(x).High,
        _ => Exp(x) - 1,
    };

    public static double Log(double x) => HasFiniteLog(x) ? Logarithm.Of(x).High : LogAtEdge(x);

    /// <summary>log(1 + x), without cancellation near zero.</summary>
    public static double Log1p(double x)
    {
        if (Math.Abs(x) < Tiny)
        {
            return x;
        }
        return HasFiniteLog(1 + x) ? Logarithm.Of(DoubleDouble.Sum(1, x)).High : LogAtEdge(1 + x);
    }

    public static double Log2(double x) => ScaledLog(x, new DoubleDouble(1.4426950408889634, 2.0355273740931033e-17));

    public static double Log10(double x) => ScaledLog(x, new DoubleDouble(0.4342944819032518, 1.098319650216765e-17));

    public static double Pow(double x, double y)
    {
        if (y == 0 || x == 1 || (x == -1 && double.IsInfinity(y)))
        {
            return 1;
        }
        if (x < 0 && double.IsFinite(x) && Math.Floor(y) != y)
        {
            return double.NaN;
        }
        double size = PowerOfSize(Math.Abs(x), y);
        return double.IsNegative(x) && double.IsOddInteger(y) ? -size : size;
    }

    public static double Sin(double x)
    {
        if (!double.IsFinite(x))
        {
            return double.NaN;
        }
        double ofSize = Sine.Of(Math.Abs(x), quarterTurns: 0);
        return double.IsNegative(x) ? -ofSize : ofSize;
    }

    public static double Cos(double x) => double.IsFinite(x) ? Sine.Of(Math.Abs(x), quarterTurns: 1) : double.NaN;

    public static double Tanh(double x)
    {
        if (!(Math.Abs(x) >= Tiny))
        {
            return x;
        }
        DoubleDouble excess = Exponential.LessOne(2 * Math.Min(Math.Abs(x), 20));
        return Math.CopySign((excess / (excess + 2)).High, x);
    }

    public static double Atanh(double x) => Math.Abs(x) switch
    {
        < Tiny => x,
        < 1 => 0.5 * (Logarithm.Of(DoubleDouble.Sum(1, x)) - Logarithm.Of(DoubleDouble.Sum(1, -x))).High,
        1 => x * double.PositiveInfinity,
        _ => double.NaN,
    };

    /// <summary>The sum of products, in four lanes whatever the processor's width.</summary>
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(b.Length, a.Length);
        Vector128<double> first = Vector128<double>.Zero, second = first;
        int i = 0;
        for (; i + 4 <= a.Length; i += 4)
        {
            first += Vector128.Create(a[i..]) * Vector128.Create(b[i..]);
            second += Vector128.Create(a[(i + 2)..]) * Vector128.Create(b[(i + 2)..]);
        }
        double sum = (first[0] + first[1]) + (second[0] + second[1]);
        for (; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }
        return sum;
    }

    private static bool HasFiniteLog(double x) => x is > 0 and < double.PositiveInfinity;

    private static double LogAtEdge(double x) => x switch
    {
        0 => double.NegativeInfinity,
        double.PositiveInfinity => x,
        _ => double.NaN,
    };

    private static double ScaledLog(double x, DoubleDouble factor) => HasFiniteLog(x) ? (Logarithm.Of(x) * factor).High : LogAtEdge(x);

    private static double PowerOfSize(double size, double y)
    {
        if (!HasFiniteLog(size))
        {
            return Exp(y * LogAtEdge(size));
        }
        DoubleDouble log = Logarithm.Of(size);
        DoubleDouble exponent = DoubleDouble.Product(y, log.High);
        return Exponential.Of(exponent.High, exponent.Low + y * log.Low);
    }
}
