using SvEir.Kernels.Lanes;

namespace SvEir.Kernels.Steps;

/// <summary>
/// A square matrix applied along one axis of a row. Every sum runs from the first column to the last, however the work is cut, and
/// several are made at a time so that they do not wait for one another. The target never overlaps the operand.
/// </summary>
internal static class MatrixProduct<TMachine, TRow, R>
    where TMachine : struct, IMachine<TRow, R> where TRow : struct, IRow<TRow, R> where R : unmanaged, IReal<R>
{
    [MethodImpl(AggressiveOptimization)]
    public static void Apply(ref TMachine machine, in Instruction x, int step)
    {
        int size = x.D, apart = x.E * machine.Vectors, first = x.C * step;
        for (int slot = 0; slot < x.Width; slot += size * x.E)
        {
            TRow target = machine.Row(x.Target + slot), source = machine.Row(x.A + slot);
            if (machine.IsShared(x.B))
            {
                if (apart > 1)
                {
                    InPairs(ref machine, x.B, first, size, apart, target, source);
                }
                if ((apart & 1) != 0)
                {
                    Alone(ref machine, x.B, first, size, apart, target.Skip(apart - 1), source.Skip(apart - 1));
                }
            }
            else
            {
                for (int i = 0; i < apart; i++)
                {
                    ByLane(ref machine, x.B, first, size, apart, target.Skip(i), source.Skip(i), i % machine.Vectors);
                }
            }
            first += x.Op == Op.Mix ? size * size : 0;
        }
    }

    /// <summary>Two neighbouring vectors by four rows of the matrix: eight sums for six loads, which fit in 16 registers.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static void InPairs(ref TMachine machine, int matrix, int first, int size, int apart, TRow target, TRow source)
    {
        for (int i = 0; i + 2 <= apart; i += 2)
        {
            int row = 0;
            for (; row + 4 <= size; row += 4)
            {
                R a0 = 0, a1 = 0, b0 = 0, b1 = 0, c0 = 0, c1 = 0, d0 = 0, d1 = 0;
                for (int column = 0; column < size; column++)
                {
                    TRow x = source.Skip(column * apart + i);
                    R x0 = x[0], x1 = x[1];
                    int at = first + row * size + column;
                    R entry = machine.SharedCoefficient(matrix, at);
                    (a0, a1) = (R.Fma(entry, x0, a0), R.Fma(entry, x1, a1));
                    entry = machine.SharedCoefficient(matrix, at + size);
                    (b0, b1) = (R.Fma(entry, x0, b0), R.Fma(entry, x1, b1));
                    entry = machine.SharedCoefficient(matrix, at + 2 * size);
                    (c0, c1) = (R.Fma(entry, x0, c0), R.Fma(entry, x1, c1));
                    entry = machine.SharedCoefficient(matrix, at + 3 * size);
                    (d0, d1) = (R.Fma(entry, x0, d0), R.Fma(entry, x1, d1));
                }
                TRow sums = target.Skip(row * apart + i);
                (sums[0], sums[apart], sums[2 * apart], sums[3 * apart]) = (a0, b0, c0, d0);
                (sums[1], sums[apart + 1], sums[2 * apart + 1], sums[3 * apart + 1]) = (a1, b1, c1, d1);
            }
            for (; row < size; row++)
            {
                R a0 = 0, a1 = 0;
                for (int column = 0; column < size; column++)
                {
                    TRow x = source.Skip(column * apart + i);
                    R entry = machine.SharedCoefficient(matrix, first + row * size + column);
                    (a0, a1) = (R.Fma(entry, x[0], a0), R.Fma(entry, x[1], a1));
                }
                (target[row * apart + i], target[row * apart + i + 1]) = (a0, a1);
            }
        }
    }

    /// <summary>One vector, by four rows of the matrix at a time.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static void Alone(ref TMachine machine, int matrix, int first, int size, int apart, TRow target, TRow source)
    {
        int row = 0;
        for (; row + 4 <= size; row += 4)
        {
            R a = 0, b = 0, c = 0, d = 0;
            for (int column = 0; column < size; column++)
            {
                R x = source[column * apart];
                int entry = first + row * size + column;
                a = R.Fma(machine.SharedCoefficient(matrix, entry), x, a);
                b = R.Fma(machine.SharedCoefficient(matrix, entry + size), x, b);
                c = R.Fma(machine.SharedCoefficient(matrix, entry + 2 * size), x, c);
                d = R.Fma(machine.SharedCoefficient(matrix, entry + 3 * size), x, d);
            }
            TRow sums = target.Skip(row * apart);
            (sums[0], sums[apart], sums[2 * apart], sums[3 * apart]) = (a, b, c, d);
        }
        for (; row < size; row++)
        {
            R sum = 0;
            for (int column = 0; column < size; column++)
            {
                sum = R.Fma(machine.SharedCoefficient(matrix, first + row * size + column), source[column * apart], sum);
            }
            target[row * apart] = sum;
        }
    }

    /// <summary>For lanes whose points have different matrices.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static void ByLane(ref TMachine machine, int matrix, int first, int size, int apart, TRow target, TRow source, int vector)
    {
        for (int row = 0; row < size; row++)
        {
            R sum = 0;
            for (int column = 0; column < size; column++)
            {
                sum = R.Fma(machine.Coefficient(matrix, first + row * size + column, vector), source[column * apart], sum);
            }
            target[row * apart] = sum;
        }
    }
}
