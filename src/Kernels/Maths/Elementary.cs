using SvEir.Kernels.Lanes;

namespace SvEir.Kernels.Maths;

/// <summary>
/// Exponentials and logarithms with the same bits on every back end, which platform libraries do not promise.
/// Each is a Taylor series after range reduction, within 4 units in the last place.
/// </summary>
internal static class Elementary<R> where R : unmanaged, IReal<R>
{
    // ln 2 in two parts, so that k ln 2 is subtracted without losing the digits that cancel.
    private const double Ln2 = 0.6931471805599453, Ln2High = 0.693145751953125, Ln2Low = 1.4286068203094173e-6;

    [MethodImpl(AggressiveInlining)]
    public static R Exp(R x)
    {
        (R scale, R excess) = ExpInParts(x);
        return R.Fma(scale, excess, scale);
    }

    /// <summary>exp(x) - 1, without cancellation near zero.</summary>
    [MethodImpl(AggressiveInlining)]
    public static R Expm1(R x)
    {
        (R scale, R excess) = ExpInParts(x);
        return R.Fma(scale, excess, scale - 1);
    }

    /// <summary>exp(x) = scale (1 + excess), with scale a power of two. x is held where the result is finite and normal.</summary>
    [MethodImpl(AggressiveInlining)]
    public static (R Scale, R Excess) ExpInParts(R x)
    {
        x = R.IsDouble ? R.Min(R.Max(x, -700), 700) : R.Min(R.Max(x, -80), 80);
        R k = R.Floor(R.Fma(x, 1 / Ln2, 0.5));
        R r = R.Fma(k, -Ln2Low, R.Fma(k, -Ln2High, x));

        R series = 1.0 / 5040;
        if (R.IsDouble)
        {
            R last = Horner(r, 1.0 / 39916800, 1.0 / 479001600, 1.0 / 6227020800, 1.0 / 87178291200);
            series = Horner(r, 1.0 / 5040, 1.0 / 40320, 1.0 / 362880, R.Fma(last, r, 1.0 / 3628800));
        }
        series = Horner(r, 1.0 / 2, 1.0 / 6, 1.0 / 24, Horner(r, 1.0 / 120, 1.0 / 720, series));
        return (R.PowerOfTwo(k), R.Fma(r * r, series, r));
    }

    /// <summary>The natural logarithm. Zero and below count as a tiny positive number, so no NaN arises.</summary>
    [MethodImpl(AggressiveInlining)]
    public static R Log(R x)
    {
        x = R.IsDouble ? R.Min(R.Max(x, 1e-300), 1e300) : R.Min(R.Max(x, 1e-37), 1e37);
        R k = R.ExponentOf(x * 1.4142135623730951);
        R m = x * R.PowerOfTwo(0 - k);
        return R.Fma(k, Ln2, TwiceAtanh((m - 1) / (m + 1)));
    }

    /// <summary>log(1 + x), without cancellation near zero.</summary>
    [MethodImpl(AggressiveInlining)]
    public static R Log1p(R x) => R.IfLess(x * x, 0.25, Log1pWithinHalf(x), Log(x + 1));

    /// <summary>log(1 + x) for x from -1/2 to 1/2.</summary>
    [MethodImpl(AggressiveInlining)]
    public static R Log1pWithinHalf(R x) => TwiceAtanh(x / (x + 2));

    /// <summary>c0 + c1 x + c2 x^2.</summary>
    [MethodImpl(AggressiveInlining)]
    public static R Horner(R x, R c0, R c1, R c2) => R.Fma(R.Fma(c2, x, c1), x, c0);

    /// <summary>c0 + c1 x + c2 x^2 + c3 x^3.</summary>
    [MethodImpl(AggressiveInlining)]
    public static R Horner(R x, R c0, R c1, R c2, R c3) => R.Fma(R.Fma(R.Fma(c3, x, c2), x, c1), x, c0);

    /// <summary>log((1 + s) / (1 - s)) for |s| up to 1/3.</summary>
    [MethodImpl(AggressiveInlining)]
    private static R TwiceAtanh(R s)
    {
        R z = s * s, series = 2.0 / 15;
        if (R.IsDouble)
        {
            R last = Horner(z, 2.0 / 27, 2.0 / 29, 2.0 / 31, 2.0 / 33);
            series = Horner(z, 2.0 / 15, 2.0 / 17, 2.0 / 19, Horner(z, 2.0 / 21, 2.0 / 23, 2.0 / 25, last));
        }
        series = Horner(z, 2.0 / 3, 2.0 / 5, 2.0 / 7, Horner(z, 2.0 / 9, 2.0 / 11, 2.0 / 13, series));
        return R.Fma(s * z, series, s + s);
    }
}
