using SvEir.Kernels.Lanes;
using SvEir.Kernels.Maths;

namespace SvEir.Kernels.Steps;

/// <summary>A formula of one or two operands. A loop is compiled for each, so there is no call inside it.</summary>
internal interface IUnary<R> { static abstract R Of(R a); }

internal interface IBinary<R> { static abstract R Of(R a, R b); }

/// <summary>The formulas that treat every slot and lane alike.</summary>
internal static class Formulas<R, C> where R : unmanaged, IReal<R> where C : ICounting<R>
{
    public struct Copy : IUnary<R> { [MethodImpl(AggressiveInlining)] public static R Of(R a) => a; }
    public struct Exp : IUnary<R> { [MethodImpl(AggressiveInlining)] public static R Of(R a) => Elementary<R>.Exp(a); }
    public struct Expm1 : IUnary<R> { [MethodImpl(AggressiveInlining)] public static R Of(R a) => Elementary<R>.Expm1(a); }
    public struct Log : IUnary<R> { [MethodImpl(AggressiveInlining)] public static R Of(R a) => Elementary<R>.Log(a); }
    public struct Log1p : IUnary<R> { [MethodImpl(AggressiveInlining)] public static R Of(R a) => Elementary<R>.Log1p(a); }
    public struct Sqrt : IUnary<R> { [MethodImpl(AggressiveInlining)] public static R Of(R a) => R.Sqrt(R.Max(a, 0)); }
    public struct Floor : IUnary<R> { [MethodImpl(AggressiveInlining)] public static R Of(R a) => R.Floor(a); }
    public struct ToReal : IUnary<R> { [MethodImpl(AggressiveInlining)] public static R Of(R a) => C.ToReal(a); }

    public struct Add : IBinary<R> { [MethodImpl(AggressiveInlining)] public static R Of(R a, R b) => a + b; }
    public struct Subtract : IBinary<R> { [MethodImpl(AggressiveInlining)] public static R Of(R a, R b) => a - b; }
    public struct Multiply : IBinary<R> { [MethodImpl(AggressiveInlining)] public static R Of(R a, R b) => a * b; }
    public struct Min : IBinary<R> { [MethodImpl(AggressiveInlining)] public static R Of(R a, R b) => R.Min(a, b); }
    public struct Max : IBinary<R> { [MethodImpl(AggressiveInlining)] public static R Of(R a, R b) => R.Max(a, b); }
    public struct Plus : IBinary<R> { [MethodImpl(AggressiveInlining)] public static R Of(R a, R b) => C.Plus(a, b); }
    public struct Minus : IBinary<R> { [MethodImpl(AggressiveInlining)] public static R Of(R a, R b) => C.Minus(a, b); }
    public struct Lesser : IBinary<R> { [MethodImpl(AggressiveInlining)] public static R Of(R a, R b) => C.Lesser(a, b); }

    public struct Divide : IBinary<R>
    {
        [MethodImpl(AggressiveInlining)] public static R Of(R a, R b) => R.IfLess(0, R.Max(b, 0 - b), a / b, 0);
    }
}

/// <summary>The loops over n elements of rows. The target may be one of the operands.</summary>
internal static class Elementwise<TRow, R> where TRow : struct, IRow<TRow, R> where R : unmanaged, IReal<R>
{
    [MethodImpl(AggressiveOptimization)]
    public static void Map<F>(int n, TRow target, TRow a) where F : IUnary<R>
    {
        for (int i = 0; i < n; i++)
        {
            target[i] = F.Of(a[i]);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public static void Map<F>(int n, TRow target, TRow a, TRow b) where F : IBinary<R>
    {
        for (int i = 0; i < n; i++)
        {
            target[i] = F.Of(a[i], b[i]);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public static void Fma(int n, TRow target, TRow a, TRow b, TRow c)
    {
        for (int i = 0; i < n; i++)
        {
            target[i] = R.Fma(a[i], b[i], c[i]);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public static void IfLess(int n, TRow target, TRow a, TRow b, TRow then, TRow otherwise)
    {
        for (int i = 0; i < n; i++)
        {
            target[i] = R.IfLess(a[i], b[i], then[i], otherwise[i]);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public static void FmaOfProduct(int n, TRow target, TRow a, TRow b, TRow c, TRow d)
    {
        for (int i = 0; i < n; i++)
        {
            target[i] = R.Fma(a[i], b[i], c[i] * d[i]);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public static void FmaOfFma(int n, TRow target, TRow a, TRow b, TRow c, TRow d, TRow e)
    {
        for (int i = 0; i < n; i++)
        {
            target[i] = R.Fma(a[i], b[i], R.Fma(c[i], d[i], e[i]));
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public static void MapTwice<F>(int n, TRow target, TRow a, TRow b, TRow c) where F : IBinary<R>
    {
        for (int i = 0; i < n; i++)
        {
            target[i] = F.Of(F.Of(a[i], b[i]), c[i]);
        }
    }
}
