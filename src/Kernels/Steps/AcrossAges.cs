using SvEir.Kernels.Lanes;

namespace SvEir.Kernels.Steps;

/// <summary>The operations that tell age groups apart. Their target never overlaps their operand.</summary>
internal static class AcrossAges<TRow, R> where TRow : struct, IRow<TRow, R> where R : unmanaged, IReal<R>
{
    [MethodImpl(AggressiveOptimization)]
    public static void Reduce<F>(int n, int vectors, TRow target, TRow byAge) where F : IFormula<R>
    {
        for (int v = 0; v < vectors; v++)
        {
            R result = byAge[v];
            for (int i = v + vectors; i < n; i += vectors)
            {
                result = F.Of(result, byAge[i], result, result);
            }
            target[v] = result;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public static void Spread(int n, int vectors, TRow target, TRow single)
    {
        for (int v = 0; v < vectors; v++)
        {
            R value = single[v];
            for (int i = v; i < n; i += vectors)
            {
                target[i] = value;
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public static void Older(int n, int vectors, TRow target, TRow byAge)
    {
        for (int v = 0; v < vectors; v++)
        {
            target[v] = 0;
        }
        for (int i = vectors; i < n; i++)
        {
            target[i] = byAge[i - vectors];
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public static void Load<TMachine>(ref TMachine machine, int ages, TRow target, int coefficient, int first, int ageStride)
        where TMachine : struct, IMachine<TRow, R>
    {
        int vectors = machine.Vectors;
        for (int age = 0; age < ages; age++)
        {
            for (int v = 0; v < vectors; v++)
            {
                target[age * vectors + v] = machine.Coefficient(coefficient, first + age * ageStride, v);
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public static void Mix<TMachine>(ref TMachine machine, int ages, TRow target, TRow byAge, int matrix, int first)
        where TMachine : struct, IMachine<TRow, R>
    {
        int vectors = machine.Vectors;
        for (int age = 0; age < ages; age++)
        {
            for (int v = 0; v < vectors; v++)
            {
                R sum = 0;
                for (int other = 0; other < ages; other++)
                {
                    sum = R.Fma(machine.Coefficient(matrix, first + age * ages + other, v), byAge[other * vectors + v], sum);
                }
                target[age * vectors + v] = sum;
            }
        }
    }
}
