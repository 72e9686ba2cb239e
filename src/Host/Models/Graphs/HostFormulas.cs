using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SvEir.Host.Numerics;
using SvEir.Kernels.Lanes;
using SvEir.Kernels.Maths;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Models.Graphs;

/// <summary>
/// The kernel's operations on the host, in double precision. An operand is as long as the result, or is one number for all of it.
/// </summary>
internal static class HostFormulas
{
    private interface IFormula
    {
        static abstract Vector<double> Of(Vector<double> a, Vector<double> b, Vector<double> c, Vector<double> d);
    }

    public static void Apply(
        Op op, ReadOnlySpan<double> a, ReadOnlySpan<double> b, ReadOnlySpan<double> c, ReadOnlySpan<double> d, Span<double> result)
    {
        switch (op)
        {
            case Op.Add: Map<Sum>(a, b, c, d, result); break;
            case Op.Subtract: Map<Difference>(a, b, c, d, result); break;
            case Op.Multiply: Map<Product>(a, b, c, d, result); break;
            case Op.Divide: Map<Quotient>(a, b, c, d, result); break;
            case Op.Min: Map<Least>(a, b, c, d, result); break;
            case Op.Max: Map<Most>(a, b, c, d, result); break;
            case Op.Fma: Map<ProductAndSum>(a, b, c, d, result); break;
            case Op.IfLess: Map<IfLessThen>(a, b, c, d, result); break;
            default:
                for (int i = 0; i < result.Length; i++)
                {
                    result[i] = i > 0 && a[i].Equals(a[i - 1]) ? result[i - 1] : Of(op, a[i]);
                }
                break;
        }
    }

    /// <summary>max(a - b, 0), in one pass.</summary>
    public static void Excess(ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> result) => Map<ExcessOver>(a, b, a, a, result);

    private static double Of(Op op, double a) => op switch
    {
        _ when double.IsNaN(a) => a,
        Op.Exp => Portable.Exp(a),
        Op.Log => Portable.Log(a),
        Op.Expm1 => Elementary<Double1>.Expm1(a).Value,
        Op.Log1p => Elementary<Double1>.Log1p(a).Value,
        Op.Sqrt => Math.Sqrt(a),
        Op.Floor => Math.Floor(a),
        _ => throw new ArgumentOutOfRangeException(nameof(op), op, "not an operation on single values"),
    };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Map<F>(
        ReadOnlySpan<double> a, ReadOnlySpan<double> b, ReadOnlySpan<double> c, ReadOnlySpan<double> d, Span<double> result)
        where F : IFormula
    {
        int i = 0;
        for (; i + Vector<double>.Count <= result.Length; i += Vector<double>.Count)
        {
            F.Of(From(a, i), From(b, i), From(c, i), From(d, i)).StoreUnsafe(ref result[i]);
        }
        for (; i < result.Length; i++)
        {
            result[i] = F.Of(Only(a, i), Only(b, i), Only(c, i), Only(d, i))[0];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> From(ReadOnlySpan<double> operand, int i) => operand.Length == 1
        ? new Vector<double>(operand[0])
        : Vector.LoadUnsafe(ref MemoryMarshal.GetReference(operand), (nuint)i);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Only(ReadOnlySpan<double> operand, int i) => new(operand[operand.Length == 1 ? 0 : i]);

    private struct Sum : IFormula
    {
        public static Vector<double> Of(Vector<double> a, Vector<double> b, Vector<double> c, Vector<double> d) => a + b;
    }

    private struct Difference : IFormula
    {
        public static Vector<double> Of(Vector<double> a, Vector<double> b, Vector<double> c, Vector<double> d) => a - b;
    }

    private struct ExcessOver : IFormula
    {
        public static Vector<double> Of(Vector<double> a, Vector<double> b, Vector<double> c, Vector<double> d) =>
            Vector.MaxNative(a - b, Vector<double>.Zero);
    }

    /// <summary>Zero times infinity is zero: that is the one way for numbers to have a product that is none.</summary>
    private struct Product : IFormula
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector<double> Of(Vector<double> a, Vector<double> b, Vector<double> c, Vector<double> d) =>
            Vector.AndNot(a * b, Vector.IsNaN(a * b) & ~Vector.IsNaN(a) & ~Vector.IsNaN(b));
    }

    private struct Quotient : IFormula
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector<double> Of(Vector<double> a, Vector<double> b, Vector<double> c, Vector<double> d) =>
            Vector.AndNot(a / b, Vector.IsZero(b));
    }

    private struct Least : IFormula
    {
        public static Vector<double> Of(Vector<double> a, Vector<double> b, Vector<double> c, Vector<double> d) => Vector.Min(a, b);
    }

    private struct Most : IFormula
    {
        public static Vector<double> Of(Vector<double> a, Vector<double> b, Vector<double> c, Vector<double> d) => Vector.Max(a, b);
    }

    private struct ProductAndSum : IFormula
    {
        public static Vector<double> Of(Vector<double> a, Vector<double> b, Vector<double> c, Vector<double> d) =>
            Vector.FusedMultiplyAdd(a, b, c);
    }

    /// <summary>A condition that is not a number chooses neither.</summary>
    private struct IfLessThen : IFormula
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector<double> Of(Vector<double> a, Vector<double> b, Vector<double> c, Vector<double> d) =>
            Vector.ConditionalSelect(Vector.LessThan(a, b), c, d) | Vector.IsNaN(a) | Vector.IsNaN(b);
    }
}
