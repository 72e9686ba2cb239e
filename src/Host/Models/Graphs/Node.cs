using System.Runtime.CompilerServices;
using SvEir.Host.Scenarios;
using SvEir.Host.Text;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Models.Graphs;

/// <summary>One number, one per subgroup, one per pair of age groups, or such a matrix for each group.</summary>
internal enum Shape { Single, ByAge, Matrix, MatrixByGroup }

/// <summary>What a value changes with. Only what varies by lane is computed in the kernel.</summary>
internal enum Varies { Never, ByPoint, ByDay, ByLane }

/// <summary>A value in a compiled model.</summary>
internal abstract class Node(int id, Shape shape, Varies varies, Place place, Node[] arguments)
{
    /// <summary>Greater than the ids of its arguments.</summary>
    public int Id { get; } = id;

    public Shape Shape { get; } = shape;

    public Varies Varies { get; } = varies;

    public Place Place { get; } = place;

    public Node[] Arguments { get; } = arguments;

    /// <summary>The axes that it was made from. Along the others it repeats itself, so a total must count it only once.</summary>
    public Along Along { get; set; } = AlongOf(shape, arguments);

    /// <summary>The slots for each age group: more than one only for the weights of cohorts.</summary>
    public int Rows { get; init; } = 1;

    /// <summary>Its value, if that is one number whatever the parameters; or 0 for a zero that stands for a wider value.</summary>
    public double? Literal { get; set; }

    /// <summary>Whether this is the literal <paramref name="number"/>, whatever the parameters.</summary>
    public bool Is(double number) => Literal == number;

    /// <summary>The runtime's own code for an object is slow to assign, and every pass keeps nodes in tables.</summary>
    public override int GetHashCode() => Id;

    public static void EnsureStack(Place place)
    {
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw new InputException(place, "expressions refer to one another in too long a chain; a few hundred links are allowed.");
        }
    }

    /// <summary>A row that is made from single numbers may differ in every subgroup, unless its maker says otherwise.</summary>
    private static Along AlongOf(Shape shape, Node[] arguments)
    {
        if (shape == Shape.Single)
        {
            return Along.None;
        }
        (Along along, bool hasRows) = (Along.None, false);
        foreach (Node argument in arguments)
        {
            along |= argument.Along;
            hasRows |= argument.Shape != Shape.Single;
        }
        return hasRows ? along : Along.Everything;
    }
}

/// <summary>Computes a host node from the values of its arguments.</summary>
internal delegate void HostFormula(HostValues values, double[][] x, double[] result);

/// <summary>A value that does not depend on state. What it comes to at a point is held in <see cref="HostValues"/>.</summary>
/// <param name="index">Its place among the graph's host nodes.</param>
internal sealed class HostNode(int id, int index, Shape shape, Varies varies, Place place, Node[] arguments, HostFormula formula)
    : Node(id, shape, varies, place, arguments)
{
    public int Index { get; } = index;

    public HostFormula Formula { get; } = formula;

    /// <summary>How many numbers it has.</summary>
    public required int Length { get; init; }

    /// <summary>Whether its value is that of its first argument, which the formula only checks.</summary>
    public bool PassesOn { get; init; }

    /// <summary>Whether it often comes out as it was, so that comparing is worth the chance of sparing its users.</summary>
    public bool OftenUnchanged { get; set; }

    public List<HostNode> Users { get; } = [];
}

/// <summary>A value that the kernel computes with one instruction.</summary>
/// <param name="people">For a load: whether the coefficient counts people, and so is an integer in a stochastic run.</param>
internal sealed class LaneNode(int id, Shape shape, Place place, Op op, Node[] arguments, Store? store, long key, bool people)
    : Node(id, shape, Varies.ByLane, place, arguments)
{
    public Op Op { get; } = op;

    public Store? Store { get; } = store;

    /// <summary>Names the random stream, for an operation that uses one; or the guard of a watch, the way of a carry, or an axis.</summary>
    public long Key { get; } = key;

    public bool People { get; } = people;

    /// <summary>The key of an operation along an axis: its length, and in the upper word its stride.</summary>
    public static long KeyAlong(PopulationAxis axis) => ((long)axis.Stride << 32) + axis.Count;
}

/// <summary>What a store held at the start of the step.</summary>
internal sealed class StateNode(int id, Place place, Store store) : Node(id, store.Shape, Varies.ByLane, place, [])
{
    public Store Store { get; } = store;
}

/// <summary>Rows that last from step to step: people, their cohorts, or a ring with a row for each of <paramref name="days"/>.</summary>
internal sealed class Store(Shape shape, int rows = 1, int days = 0)
{
    public Shape Shape { get; } = shape;

    public int Rows { get; } = rows;

    public int Days { get; } = days;

    /// <summary>For a ring that uses only some of those rows: how many, at a point.</summary>
    public HostNode? DaysInUse { get; init; }

    public Along Along { get; init; } = Along.Everything;

    /// <summary>The loads that fill rows before the first step. Other rows start at zero.</summary>
    public Dictionary<int, Node> Initial { get; } = [];
}
