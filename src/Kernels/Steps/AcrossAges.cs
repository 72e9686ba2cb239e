using SvEir.Kernels.Lanes;

namespace SvEir.Kernels.Steps;

/// <summary>The operations that tell age groups apart. Their target never overlaps their operand.</summary>
internal static class AcrossAges<TRow, R> where TRow : struct, IRow<TRow, R> where R : unmanaged, IReal<R>
{
    [MethodImpl(AggressiveOptimization)]
    public static void Reduce<F>(int n, int vectors, TRow target, TRow byAge) where F : IBinary<R>
    {
        for (int v = 0; v < vectors; v++)
        {
            R result = byAge[v];
            for (int i = v + vectors; i < n; i += vectors)
            {
                result = F.Of(result, byAge[i]);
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
        int vectors = machine.Vectors, alike = machine.IsShared(coefficient) ? vectors : 1;
        for (int age = 0; age < ages; age++)
        {
            TRow row = target.Skip(age * vectors);
            R value = machine.Coefficient(coefficient, first + age * ageStride, 0);
            for (int v = 0; v < alike; v++)
            {
                row[v] = value;
            }
            for (int v = alike; v < vectors; v++)
            {
                row[v] = machine.Coefficient(coefficient, first + age * ageStride, v);
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public static void ReduceAlong<F>(in Instruction x, int vectors, TRow target, TRow row) where F : IBinary<R>
    {
        int apart = x.E * vectors, span = x.D * apart;
        for (int block = 0; block < x.Width * vectors; block += span)
        {
            for (int first = block; first < block + apart; first++)
            {
                R result = row[first];
                for (int i = first + apart; i < first + span; i += apart)
                {
                    result = F.Of(result, row[i]);
                }
                for (int i = first; i < first + span; i += apart)
                {
                    target[i] = result;
                }
            }
        }
    }
}
