using System.Numerics.Tensors;
using SvEir.Host.Models.Graphs;
using SvEir.Host.Scenarios;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Models.Language;

/// <summary>
/// Functions of a contact matrix, which is one for all groups, or one for each. The matrix of all subgroups with
/// all others is never formed: it is applied as one small product for each axis.
/// </summary>
internal sealed class ContactMaths(Compiler compiler)
{
    /// <summary>
    /// Rounds of power iteration in the kernel. The error falls as the ratio of the two largest eigenvalues to this power:
    /// to 0.1% at a ratio of 0.8.
    /// </summary>
    private const int PowerIterations = 32;

    private readonly AgeMaths totals = new(compiler.Graph);

    private Graph Graph => compiler.Graph;

    private PopulationAxes Axes => Graph.Axes;

    private int Ages => Axes.Ages.Count;

    /// <summary>For each row i, the sum over j of matrix[i, j] value[j], where the value is that of the groups whom i meets.</summary>
    public Node Mix(Node matrix, Node value)
    {
        (matrix, value) = (Matrix(matrix, "mix()"), Met(totals.ByAge(value, "mix()")));
        Op op = matrix.Shape == Shape.Matrix && Axes.HasGroups ? Op.MixGroups : Op.Mix;
        Node mixed = value is HostNode
            ? HostMaths.EachDay(Graph, "mix()", Shape.ByAge, [matrix, value], x => OverAges(x[0], x[1]))
            : Graph.Lane(op, Shape.ByAge, [value, matrix], key: LaneNode.KeyAlong(Axes.Each[^1]));
        return Graph.Over(Along.Age | (Axes.AllSets & ~compiler.Mixing.Pooled), mixed);
    }

    public Node Transpose(Node matrix)
    {
        matrix = Matrix(matrix, "transpose()");
        return HostMaths.EachDay(Graph, "transpose()", matrix.Shape, [matrix], x =>
            [.. x[0].Chunk(Ages * Ages).SelectMany(square => square.Select((_, i) => square[i % Ages * Ages + i / Ages]))]);
    }

    /// <summary>Makes the total contacts of group i with j equal those of j with i, by taking their mean.</summary>
    public Node Balance(Node matrix)
    {
        Node population = compiler.Groups.PeopleBy(matrix.Along | Along.Age);
        Node contacts = Graph.Multiply(Matrix(matrix, "balance()"), population);
        return Graph.Divide(Graph.Add(contacts, Transpose(contacts)), Graph.Multiply(Graph.Literal(2), population));
    }

    /// <summary>The largest eigenvalue of a matrix with no negative entry, after its rows are scaled by the weights.</summary>
    public Node SpectralRadius(Node matrix, Node weights)
    {
        if (weights is HostNode)
        {
            (matrix, weights) = (Matrix(matrix, "spectral_radius()"), WeightsFor(weights));
            GroupMixing mixing = compiler.Mixing;
            Node[] arguments = [matrix, weights, mixing.Weights, .. mixing.Matrices.Select(set => set.Matrix)];
            return HostMaths.EachDay(Graph, "spectral_radius()", Shape.Single, arguments, x => [Radius(mixing, x)]);
        }
        Node vector = Graph.InLanes(Graph.One, Shape.ByAge), growth = Graph.One, earlier = Graph.One;
        for (int round = 0; round < PowerIterations; round++)
        {
            vector = Graph.Multiply(weights, Mix(matrix, vector));
            (earlier, growth) = (growth, totals.Total(vector));
            vector = Graph.Divide(vector, growth);
        }
        // Two rounds are averaged because growth alternates where groups infect only each other.
        return Graph.Apply(Op.Sqrt, Graph.Multiply(earlier, growth));
    }

    private static double[] OverGroups(PopulationAxis set, double[] matrix, double[] vector)
    {
        double[] product = new double[vector.Length];
        for (int row = 0; row < vector.Length / set.Stride; row++)
        {
            int from = row % set.Count;
            Span<double> sums = product.AsSpan(row * set.Stride, set.Stride);
            for (int to = 0; to < set.Count; to++)
            {
                if (matrix[from * set.Count + to] is not 0 and double share)
                {
                    TensorPrimitives.FusedMultiplyAdd(vector.AsSpan((row - from + to) * set.Stride, set.Stride), share, sums, sums);
                }
            }
        }
        return product;
    }

    /// <summary>By age, the mean of a value among the people whom each group meets.</summary>
    private Node Met(Node value)
    {
        if ((value.Along & Axes.AllSets) == Along.None)
        {
            return value;
        }
        GroupMixing mixing = compiler.Mixing;
        if (mixing.Pooled != Along.None)
        {
            value = totals.TotalIn(~mixing.Pooled, Graph.Over(Along.Everything, Graph.Multiply(mixing.Weights, value)));
        }
        foreach ((PopulationAxis set, HostNode matrix) in mixing.Matrices)
        {
            Along along = value.Along | set.Along;
            value = value is HostNode
                ? HostMaths.EachDay(Graph, "mixing", Shape.ByAge, [matrix, value], x => OverGroups(set, x[0], x[1]))
                : Graph.Lane(Op.MixGroups, Shape.ByAge, [value, matrix], key: LaneNode.KeyAlong(set));
            value.Along = along;
        }
        return value;
    }

    /// <summary>
    /// Power iteration with the matrix shifted by its estimate, which makes it converge for periodic matrices too. The rounds run out
    /// only if the largest eigenvalues are within about 0.2% of one another, and the result then lies among them.
    /// </summary>
    /// <param name="x">The contacts and their weights, then the mixing's weights and matrices.</param>
    private double Radius(GroupMixing mixing, double[][] x)
    {
        double[] scaled = Scaled(x[0], x[1]);
        double[] vector = [.. Enumerable.Repeat(1.0 / Axes.Count, Axes.Count)];
        double radius = 0, change = 1;
        for (int round = 0; round < 20_000 && change > 1e-15; round++)
        {
            double[] next = OverAges(scaled, Met(mixing, x, vector));
            (radius, change) = (next.Sum(), 0);
            for (int i = 0; i < vector.Length && radius > 0; i++)
            {
                double updated = (3 * next[i] / radius + vector[i]) / 4;
                (vector[i], change) = (updated, Math.Max(change, Math.Abs(updated - vector[i])));
            }
        }
        return scaled.Any(entry => entry < 0) ? double.NaN : radius;
    }

    /// <summary>A row for each subgroup. It is made afresh for each day that differs, since for all days it would be large.</summary>
    private double[] Scaled(double[] matrix, double[] weights)
    {
        double[] scaled = new double[Axes.Count * Ages], factors = new double[scaled.Length];
        int repeats = scaled.Length / weights.Length;
        for (int i = 0; i < scaled.Length; i++)
        {
            (scaled[i], factors[i]) = (matrix[i % matrix.Length], weights[i / repeats]);
        }
        HostFormulas.Apply(Op.Multiply, scaled, factors, scaled, scaled, scaled);
        return scaled;
    }

    /// <summary>Weights may themselves be a matrix, which scales each entry.</summary>
    private Node WeightsFor(Node weights) =>
        weights.Shape == Shape.Matrix && Axes.HasGroups ? HostMaths.Widen(Graph, weights, Shape.MatrixByGroup) : weights;

    private double[] Met(GroupMixing mixing, double[][] x, double[] vector)
    {
        if (mixing.Pooled != Along.None)
        {
            double[] weighted = new double[vector.Length];
            TensorPrimitives.Multiply(vector, x[2], weighted);
            vector = Axes.In(mixing.Pooled).Aggregate(weighted, (sums, set) => AgeMaths.Reduced(Op.TotalAlong, set, sums));
        }
        for (int k = 0; k < mixing.Matrices.Length; k++)
        {
            vector = OverGroups(mixing.Matrices[k].Set, x[3 + k], vector);
        }
        return vector;
    }

    private double[] OverAges(double[] matrix, double[] vector)
    {
        int ages = Ages;
        double[] product = new double[vector.Length];
        for (int i = 0; i < product.Length; i++)
        {
            int youngest = i - i % ages, row = i * ages % matrix.Length;
            double sum = 0;
            for (int j = 0; j < ages; j++)
            {
                sum += matrix[row + j] * vector[youngest + j];
            }
            product[i] = sum;
        }
        return product;
    }

    /// <summary>One number stands for a matrix only where there is one age group.</summary>
    private Node Matrix(Node value, string function)
    {
        if (value is not HostNode || (value.Shape < Shape.Matrix && Ages > 1))
        {
            throw new InputException(Graph.Place, $"{function} needs a matrix, with a row for each age group, as its first argument.");
        }
        return HostMaths.Widen(Graph, value, (value.Along & Axes.AllSets) == Along.None ? Shape.Matrix : Shape.MatrixByGroup);
    }
}
