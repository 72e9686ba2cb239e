using SvEir.Kernels.Lanes;
using SvEir.Kernels.Maths;

namespace SvEir.Kernels.Steps;

/// <summary>A formula of up to four operands. Those that it ignores are never loaded.</summary>
internal interface IFormula<R>
{
    static abstract R Of(R a, R b, R c, R d);
}

/// <summary>The operations that treat every slot and lane alike.</summary>
internal static class Elementwise<R, C> where R : unmanaged, IReal<R> where C : ICounting<R>
{
    public struct Copy : IFormula<R> { [MethodImpl(AggressiveInlining)] public static R Of(R a, R b, R c, R d) => a; }
    public struct Add : IFormula<R> { [MethodImpl(AggressiveInlining)] public static R Of(R a, R b, R c, R d) => a + b; }
    public struct Subtract : IFormula<R> { [MethodImpl(AggressiveInlining)] public static R Of(R a, R b, R c, R d) => a - b; }
    public struct Multiply : IFormula<R> { [MethodImpl(AggressiveInlining)] public static R Of(R a, R b, R c, R d) => a * b; }
    public struct Min : IFormula<R> { [MethodImpl(AggressiveInlining)] public static R Of(R a, R b, R c, R d) => R.Min(a, b); }
    public struct Max : IFormula<R> { [MethodImpl(AggressiveInlining)] public static R Of(R a, R b, R c, R d) => R.Max(a, b); }
    public struct Fma : IFormula<R> { [MethodImpl(AggressiveInlining)] public static R Of(R a, R b, R c, R d) => R.Fma(a, b, c); }
    public struct IfLess : IFormula<R> { [MethodImpl(AggressiveInlining)] public static R Of(R a, R b, R c, R d) => R.IfLess(a, b, c, d); }
    public struct Exp : IFormula<R> { [MethodImpl(AggressiveInlining)] public static R Of(R a, R b, R c, R d) => Elementary<R>.Exp(a); }
    public struct Expm1 : IFormula<R> { [MethodImpl(AggressiveInlining)] public static R Of(R a, R b, R c, R d) => Elementary<R>.Expm1(a); }
    public struct Log : IFormula<R> { [MethodImpl(AggressiveInlining)] public static R Of(R a, R b, R c, R d) => Elementary<R>.Log(a); }
    public struct Log1p : IFormula<R> { [MethodImpl(AggressiveInlining)] public static R Of(R a, R b, R c, R d) => Elementary<R>.Log1p(a); }
    public struct Floor : IFormula<R> { [MethodImpl(AggressiveInlining)] public static R Of(R a, R b, R c, R d) => R.Floor(a); }
    public struct Plus : IFormula<R> { [MethodImpl(AggressiveInlining)] public static R Of(R a, R b, R c, R d) => C.Plus(a, b); }
    public struct Minus : IFormula<R> { [MethodImpl(AggressiveInlining)] public static R Of(R a, R b, R c, R d) => C.Minus(a, b); }
    public struct Lesser : IFormula<R> { [MethodImpl(AggressiveInlining)] public static R Of(R a, R b, R c, R d) => C.Lesser(a, b); }
    public struct ToReal : IFormula<R> { [MethodImpl(AggressiveInlining)] public static R Of(R a, R b, R c, R d) => C.ToReal(a); }

    public struct Sqrt : IFormula<R>
    {
        [MethodImpl(AggressiveInlining)] public static R Of(R a, R b, R c, R d) => R.Sqrt(R.Max(a, 0));
    }

    public struct Divide : IFormula<R>
    {
        [MethodImpl(AggressiveInlining)] public static R Of(R a, R b, R c, R d) => R.IfLess(0, R.Max(b, 0 - b), a / b, 0);
    }
}
