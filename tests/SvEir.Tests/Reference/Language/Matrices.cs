using SvEir.Tests.Reference.Simulation;

namespace SvEir.Tests.Reference.Language;

/// <summary>Works with the one large matrix, of subgroups by subgroups, that the engine never forms.</summary>
internal static class Matrices
{
    public static Value Mix(Scope scope, Value matrix, Value x)
    {
        double[] mixed = Times(Whole(scope, matrix), scope.Axes.Each(x));
        return new Value(matrix.By | By.Age | scope.Setup.Mixing.Sets, mixed);
    }

    public static Value Transpose(Axes axes, Value matrix) =>
        axes.Matrix(matrix.By, (row, column) => matrix[axes.Age.With(row, column), axes.Age.IndexOf(row)]);

    public static Value Balance(Setup setup, Value matrix)
    {
        Axes axes = setup.Axes;
        Value people = axes.Reduce(setup.Population, matrix.By | By.Age, Enumerable.Sum), transposed = Transpose(axes, matrix);
        double BothWays(int i, int j) => people[i] * matrix[i, j] + people[axes.Age.With(i, j)] * transposed[i, j];
        return axes.Matrix(matrix.By, (i, j) => Functions.Divide(BothWays(i, j) / 2, people[i]));
    }

    /// <summary>Everyone has the same contacts, with people picked at random.</summary>
    public static Value EvenMixing(Setup setup, double mean)
    {
        Value people = setup.Axes.Reduce(setup.Population, By.Age, Enumerable.Sum);
        return setup.Axes.Matrix(By.Age, (_, age) => mean * people[age] / setup.Population.Sum());
    }

    /// <summary>By power iteration until it settles, which a positive diagonal ensures. Subgroups that start empty are left out.</summary>
    public static double SpectralRadius(Scope scope, Value matrix, Value weights)
    {
        double[] kept = scope.Axes.Each(subgroup => scope.Setup.Population[subgroup] > 0 ? weights[subgroup] : 0);
        double[][] scaled = [.. Whole(scope, matrix).Select((row, i) => Array.ConvertAll(row, entry => kept[i] * entry))];
        double[] vector = scope.Axes.Each(1);
        double radius = 0;
        for (int round = 0; round < 100_000; round++)
        {
            double[] next = Times(scaled, vector);
            double previous = radius;
            radius = next.Sum();
            if (Math.Abs(radius - previous) <= 1e-15 * radius)
            {
                break;
            }
            vector = Array.ConvertAll(next, entry => entry / radius);
        }
        return radius;
    }

    private static double[][] Whole(Scope scope, Value matrix)
    {
        Axes axes = scope.Axes;
        double[][] between = scope.Setup.Mixing.On(scope.Day);
        return Array.ConvertAll(axes.Subgroups, i => axes.Each(j => between[i][j] * matrix[i, axes.Age.IndexOf(j)]));
    }

    private static double[] Times(double[][] matrix, double[] vector)
    {
        double[] product = new double[vector.Length];
        for (int row = 0; row < product.Length; row++)
        {
            for (int column = 0; column < product.Length; column++)
            {
                product[row] += matrix[row][column] * vector[column];
            }
        }
        return product;
    }
}
