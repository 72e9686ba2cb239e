using SvEir.Kernels.Lanes;

namespace SvEir.Kernels.Steps;

/// <summary>
/// A square matrix applied along one axis of a row. Every sum runs from the first column to the last, however the work is cut, and
/// four are made at a time so that they do not wait for one another. The target never overlaps the operand.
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
            int i = 0;
            if (machine.IsShared(x.B))
            {
                for (; i + 4 <= apart; i += 4)
                {
                    FourVectors(ref machine, x.B, first, size, apart, target.Skip(i), source.Skip(i));
                }
                for (; i < apart; i++)
                {
                    FourRows(ref machine, x.B, first, size, apart, target.Skip(i), source.Skip(i));
                }
            }
            for (; i < apart; i++)
            {
                ByLane(ref machine, x.B, first, size, apart, target.Skip(i), source.Skip(i), i % machine.Vectors);
            }
            first += x.Op == Op.Mix ? size * size : 0;
        }
    }

    /// <summary>Four neighbouring vectors share each entry.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static void FourVectors(ref TMachine machine, int matrix, int first, int size, int apart, TRow target, TRow source)
    {
        for (int row = 0; row < size; row++)
        {
            R a = 0, b = 0, c = 0, d = 0;
            for (int column = 0; column < size; column++)
            {
                R entry = machine.SharedCoefficient(matrix, first + row * size + column);
                TRow x = source.Skip(column * apart);
                (a, b, c, d) = (R.Fma(entry, x[0], a), R.Fma(entry, x[1], b), R.Fma(entry, x[2], c), R.Fma(entry, x[3], d));
            }
            TRow sums = target.Skip(row * apart);
            (sums[0], sums[1], sums[2], sums[3]) = (a, b, c, d);
        }
    }

    /// <summary>Four rows of the matrix share each vector.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static void FourRows(ref TMachine machine, int matrix, int first, int size, int apart, TRow target, TRow source)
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
