using SvEir.Kernels.Lanes;

namespace SvEir.Kernels.Random;

/// <summary>
/// A random word b stands for the uniform u = (b + 1/2) / 2^32. A float cannot hold u near 1, so u is carried as its
/// distance from the nearer end, with the sign of u - 1/2: both tails then keep all 32 bits.
/// </summary>
internal static class Uniform<W, R> where W : unmanaged, IWord<W, R> where R : unmanaged, IReal<R>
{
    private const double Step = 1.0 / 4294967296, Ln2 = 0.6931471805599453;
    private const int Sign = int.MinValue, Fraction = (1 << Ieee.SingleFractionBits) - 1, One = 127 << Ieee.SingleFractionBits;

    /// <summary>-u in the lower half, and 1 - u in the upper. Never zero.</summary>
    [MethodImpl(AggressiveInlining)]
    public static R SignedTail(R word) => R.Fma(W.ToReal(W.Unpacked(word)), -Step, -Step / 2);

    /// <summary>
    /// The standard normal quantile of u, as x f(sqrt(2.5 - log(1 - x^2))) with x = 2u - 1. Both the logarithm and f are
    /// minimax polynomials, f weighted by the density: together they move the CDF by under 1e-6. They are summed in pairs of
    /// terms (Estrin's scheme), because the time goes in waiting for results and not in computing them.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static R NormalQuantile(R signedTail)
    {
        R tail = W.Packed(W.Unpacked(signedTail) & ~Sign);
        R x = R.Fma(signedTail, -2, W.Packed(W.Unpacked(signedTail) & Sign ^ One));

        // 1 - x^2 = (m + 3/2) 2^exponent.
        W bits = W.Unpacked(tail * R.Fma(tail, -4, 4));
        R m = W.Packed(bits & Fraction ^ One) - 1.5, m2 = m * m, exponent = W.ToReal((bits >> Ieee.SingleFractionBits) - 127);
        R logLow = R.Fma(R.Fma(m, 0.0982314069, -0.222259237), m2, R.Fma(m, 0.66668368, 0.405465484));
        R logHigh = R.Fma(m2, -0.0178079204, R.Fma(m, 0.0304495175, -0.0487813752));
        R y = R.Sqrt(R.Fma(exponent, -Ln2, 2.5) - R.Fma(logHigh, m2 * m2, logLow)) - 1.5, y2 = y * y, y4 = y2 * y2;

        R low = R.Fma(R.Fma(y, -0.0756912883, 0.510180681), y2, R.Fma(y, 0.955627753, 1.17245636));
        R middle = R.Fma(R.Fma(y, -0.192144348, 0.424618866), y2, R.Fma(y, -0.485235718, 0.194933447));
        R high = R.Fma(y2, 0.000381221519, R.Fma(y, -0.00666790484, 0.0488761003));
        return x * R.Fma(R.Fma(high, y4, middle), y4, low);
    }
}
