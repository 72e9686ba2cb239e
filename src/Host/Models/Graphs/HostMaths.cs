using SvEir.Kernels.Steps;

namespace SvEir.Host.Models.Graphs;

/// <summary>Makes the nodes of values that do not depend on state, spreading operands over ages and days as they need.</summary>
internal static class HostMaths
{
    private static readonly double[] Unused = [0];

    /// <summary>One of the kernel's operations, on each element.</summary>
    public static HostNode Elementwise(Graph graph, Op op, Node[] arguments)
    {
        Shape shape = graph.ShapeOf(arguments);
        arguments = Array.ConvertAll(arguments, argument => Conformed(graph, argument, shape));
        int width = graph.WidthOf(shape);
        return graph.HostInPlace(null, shape, Varies.Never, arguments, (values, x, result) =>
        {
            ReadOnlySpan<double> Operand(int k)
            {
                if (k >= x.Length)
                {
                    return Unused;
                }
                if (x[k].Length == 1 || x[k].Length == result.Length)
                {
                    return x[k];
                }
                Span<double> filled = values.Scratch(k, result.Length);
                Fill(x[k], width / graph.WidthOf(arguments[k].Shape), filled);
                return filled;
            }
            HostFormulas.Apply(op, Operand(0), Operand(1), Operand(2), Operand(3), result);
        });
    }

    /// <summary>A function of two numbers that the kernel lacks, on each element.</summary>
    public static HostNode Elementwise(Graph graph, string name, Func<double, double, double> function, Node a, Node b)
    {
        Shape shape = graph.ShapeOf([a, b]);
        (a, b) = (Conformed(graph, a, shape), Conformed(graph, b, shape));
        return graph.HostInPlace(name, shape, Varies.Never, [a, b], (values, x, result) =>
        {
            Span<double> second = values.Scratch(0, result.Length);
            Fill(x[0], graph.WidthOf(shape) / graph.WidthOf(a.Shape), result);
            Fill(x[1], graph.WidthOf(shape) / graph.WidthOf(b.Shape), second);
            for (int i = 0; i < result.Length; i++)
            {
                result[i] = function(result[i], second[i]);
            }
        });
    }

    /// <summary>A function of one day's values, applied again on each day when an argument changes.</summary>
    public static HostNode EachDay(Graph graph, string? name, Shape shape, Node[] arguments, Func<double[][], double[]> compute) =>
        graph.HostInPlace(name, shape, Varies.Never, arguments, (_, x, result) =>
        {
            double[][] today = [.. arguments.Select(argument => new double[graph.WidthOf((HostNode)argument)])];
            double[] latest = [];
            int width = graph.WidthOf(shape);
            for (int step = 0; step * width < result.Length; step++)
            {
                bool changed = step == 0;
                for (int k = 0; k < today.Length; k++)
                {
                    ReadOnlySpan<double> operand = OnStep(graph, arguments[k], x[k], step);
                    changed |= !operand.SequenceEqual(today[k]);
                    operand.CopyTo(today[k]);
                }
                latest = changed ? compute(today) : latest;
                latest.CopyTo(result, step * width);
            }
        });

    public static ReadOnlySpan<double> OnStep(Graph graph, Node node, double[] value, int step) =>
        node.Varies == Varies.ByDay ? value.AsSpan(step * graph.WidthOf((HostNode)node), graph.WidthOf((HostNode)node)) : value;

    /// <summary>The same value, repeated to fill a larger shape.</summary>
    public static Node Widen(Graph graph, Node value, Shape shape)
    {
        if (value.Shape >= shape)
        {
            return value;
        }
        value = Conformed(graph, value, shape);
        if (value.Shape == shape)
        {
            return value;
        }
        return value is HostNode ? Repeated(graph, $"as {shape}", value, shape, value.Varies) : graph.InLanes(value, shape);
    }

    /// <summary>The same value, repeated for each step.</summary>
    public static HostNode Daily(Graph graph, Node value) =>
        value is HostNode { Varies: Varies.ByDay } daily ? daily : Repeated(graph, "a daily value", value, value.Shape, Varies.ByDay);

    /// <summary>With groups, two pairs of shapes differ by more than repeating each number. Any other value is left as it is.</summary>
    private static Node Conformed(Graph graph, Node value, Shape shape)
    {
        int ages = graph.Axes.Ages.Count;
        return (value.Shape, shape) switch
        {
            (Shape.ByAge, Shape.Matrix) when graph.Axes.HasGroups =>
                EachDay(graph, "as rows", shape, [value], x => [.. x[0].Take(ages).SelectMany(row => Enumerable.Repeat(row, ages))]),
            (Shape.Matrix, Shape.MatrixByGroup) => EachDay(graph, "in every group", shape, [value], x => graph.Axes.InEveryGroup(x[0])),
            _ => value,
        };
    }

    private static HostNode Repeated(Graph graph, string name, Node value, Shape shape, Varies varies)
    {
        HostNode repeated = graph.HostInPlace(
            name, shape, varies, [value], (_, x, result) => Fill(x[0], graph.WidthOf(shape) / graph.WidthOf(value.Shape), result));
        repeated.Along = value.Along;
        return repeated;
    }

    /// <summary>Repeats each value some times to fill a wider shape, and then one day's values to fill all the steps.</summary>
    private static void Fill(ReadOnlySpan<double> values, int times, Span<double> filled)
    {
        if (times == 1)
        {
            values.CopyTo(filled);
        }
        for (int i = 0; times > 1 && i < values.Length; i++)
        {
            filled.Slice(i * times, times).Fill(values[i]);
        }
        for (int given = values.Length * times; given < filled.Length; given *= 2)
        {
            filled[..Math.Min(given, filled.Length - given)].CopyTo(filled[given..]);
        }
    }
}
