using SvEir.Host.Models.Graphs;
using SvEir.Host.Scenarios;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Models.Language;

/// <summary>Totals and extremes across ages and groups, on the host where they can be and in the kernel where they must be.</summary>
internal sealed class AgeMaths(Graph graph)
{
    private PopulationAxes Axes => graph.Axes;

    /// <summary>Over the axes that the value is by. One number counts once in each age group.</summary>
    public Node Total(Node value)
    {
        value = ByAge(value, "total()");
        Along own = graph.AxesOf(value);
        if (own != Axes.All)
        {
            value = graph.IfLess(graph.Zero, FirstAlong(~own), value, graph.Zero);
        }
        return Reduce(Op.Total, "total()", value, Enumerable.Sum);
    }

    public Node Largest(Node value) => value.Shape == Shape.Single ? value : Reduce(Op.Largest, "largest()", value, Enumerable.Max);

    /// <summary>As <see cref="Total"/>, but apart along some axes.</summary>
    public Node TotalIn(Along kept, Node value) => ReduceIn(Op.TotalAlong, "total_in()", kept, value);

    public Node LargestIn(Along kept, Node value) => ReduceIn(Op.LargestAlong, "largest_in()", kept, value);

    public Node ByAge(Node value, string function)
    {
        if (value.Shape >= Shape.Matrix)
        {
            throw new InputException(graph.Place, $"{function} needs a value by age here, not a matrix.");
        }
        return HostMaths.Widen(graph, value, Shape.ByAge);
    }

    /// <summary>Gives each subgroup the total, or the largest, of all that differ from it only along one axis.</summary>
    public static double[] Reduced(Op op, PopulationAxis axis, double[] values)
    {
        double[] results = new double[values.Length];
        int span = axis.Count * axis.Stride;
        for (int line = 0; line < values.Length / axis.Count; line++)
        {
            int first = line / axis.Stride * span + line % axis.Stride;
            double result = values[first];
            for (int i = first + axis.Stride; i < first + span; i += axis.Stride)
            {
                result = op == Op.TotalAlong ? result + values[i] : Math.Max(result, values[i]);
            }
            for (int i = first; i < first + span; i += axis.Stride)
            {
                results[i] = result;
            }
        }
        return results;
    }

    private Node ReduceIn(Op op, string name, Along kept, Node value)
    {
        value = ByAge(value, name);
        Along left = graph.AxesOf(value);
        foreach (PopulationAxis axis in Axes.In(left & ~kept))
        {
            left &= ~axis.Along;
            value = value is HostNode
                ? HostMaths.EachDay(graph, $"{name} along {axis.Name}", Shape.ByAge, [value], x => Reduced(op, axis, x[0]))
                : graph.Lane(op, Shape.ByAge, [value], key: LaneNode.KeyAlong(axis));
            value.Along = left;
        }
        return graph.Over(kept, value);
    }

    /// <summary>1 in the subgroups that are the first along each of some axes, and 0 in the others.</summary>
    private HostNode FirstAlong(Along along) => graph.Host($"first along {along & Axes.All}", Shape.ByAge, Varies.Never, [], _ =>
    {
        double[] marks = new double[Axes.Count];
        foreach (int subgroup in Axes.From(0, ~along))
        {
            marks[subgroup] = 1;
        }
        return marks;
    });

    private Node Reduce(Op op, string name, Node value, Func<double[], double> reduce) => value is HostNode
        ? HostMaths.EachDay(graph, name, Shape.Single, [ByAge(value, name)], x => [reduce(x[0])])
        : graph.Lane(op, Shape.Single, [ByAge(value, name)]);
}
