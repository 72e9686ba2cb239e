using SvEir.Kernels.Lanes;

namespace SvEir.Kernels.Random;

/// <summary>
/// A random word b stands for the uniform u = (b + 1/2) / 2^32. A float cannot hold u near 1, so u is carried as its
/// distance from the nearer end, with the sign of u - 1/2: both tails then keep all 32 bits.
/// </summary>
internal static class Uniform<W, R> where W : unmanaged, IWord<W, R> where R : unmanaged, IReal<R>
{
    private const double Step = 1.0 / 4294967296;

    /// <summary>-u in the lower half, and 1 - u in the upper. Never zero.</summary>
    [MethodImpl(AggressiveInlining)]
    public static R SignedTail(W word) => R.Fma(W.ToReal(word), -Step, -Step / 2);

    /// <summary>
    /// The standard normal quantile of u, as x f(sqrt(2.5 - log(1 - x^2))) with x = 2u - 1. The polynomial f is a minimax
    /// fit over all 2^32 uniforms, weighted by the density: it moves the CDF by at most 3e-7, and the quantile by 7e-5.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static R NormalQuantile(R signedTail)
    {
        R x = R.Fma(signedTail, -2, R.IfLess(signedTail, 0, -1, 1));
        R tail = R.Max(signedTail, 0 - signedTail);
        R y = R.Sqrt(2.5 - Maths.Elementary<R>.Log(tail * R.Fma(tail, -4, 4))) - 1.5;

        R f = Maths.Elementary<R>.Horner(y, -0.192144348, 0.0488761003, -0.00666790484, 0.000381221519);
        f = Maths.Elementary<R>.Horner(y, 0.194933447, -0.485235718, 0.424618866, f);
        f = Maths.Elementary<R>.Horner(y, 0.955627753, 0.510180681, -0.0756912883, f);
        return x * R.Fma(f, y, 1.17245636);
    }
}
