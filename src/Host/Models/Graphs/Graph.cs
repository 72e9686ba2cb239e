using SvEir.Host.Scenarios;
using SvEir.Host.Text;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Models.Graphs;

/// <summary>
/// Builds the nodes of one compiled model. Equal work is shared, and literal zeros and ones are folded away, so a flow
/// or a stratum that cannot matter costs nothing.
/// </summary>
internal sealed class Graph
{
    public const int MaxNodes = 2_000_000, MaxValues = 50_000_000;

    private readonly Dictionary<(Op Op, int A, int B, int C, int D, long Key), Node> operations = [];
    private readonly Dictionary<string, HostNode> functions = [];
    private readonly Dictionary<double, HostNode> literals = [];
    private readonly Dictionary<Shape, HostNode> wideZeros = [];
    private readonly Dictionary<(int Node, Along Along), HostNode> spread = [];
    private int count;

    public Graph(PopulationAxes axes, int days, bool deterministic)
    {
        (Axes, Days, Deterministic) = (axes, days, deterministic);
        Values = new HostValues(this);
    }

    /// <summary>At the point that is being compiled.</summary>
    public HostValues Values { get; }

    public List<HostNode> HostNodes { get; } = [];

    public PopulationAxes Axes { get; }

    /// <summary>The width of a value by age: each age group, in each of the groups that cross age.</summary>
    public int Subgroups => Axes.Count;

    public int Days { get; }

    public bool Deterministic { get; }

    /// <summary>Days of dosing before the run starts. Set before any node that varies by day is made.</summary>
    public int LeadInDays { get; set; }

    public int Steps => LeadInDays + Days;

    /// <summary>Where the text that is being compiled stands; new nodes remember it.</summary>
    public Place Place { get; set; }

    public Node Zero => Literal(0);

    public Node One => Literal(1);

    public int WidthOf(Shape shape) => shape switch
    {
        Shape.Single => 1,
        Shape.ByAge => Subgroups,
        Shape.Matrix => Axes.Ages.Count * Axes.Ages.Count,
        _ => Subgroups * Axes.Ages.Count,
    };

    /// <summary>The narrowest shape that holds each of some values.</summary>
    public Shape ShapeOf(IEnumerable<Node> values)
    {
        Shape shape = values.Max(value => value.Shape);
        return shape == Shape.Matrix && values.Any(value => (value.Along & Axes.AllSets) != Along.None) ? Shape.MatrixByGroup : shape;
    }

    /// <summary>The numbers that it has for one step.</summary>
    public int WidthOf(HostNode node) => node.Varies == Varies.ByDay ? node.Length / Steps : node.Length;

    /// <summary>The axes that a row is by. One that is by none stands for one number in each age group.</summary>
    public Along AxesOf(Node row) => (row.Along & Axes.All) == Along.None ? Along.Age : row.Along & Axes.All;

    public HostNode Literal(double number)
    {
        if (!literals.TryGetValue(number, out HostNode? literal))
        {
            literals[number] = literal = AddHost(Shape.Single, Varies.Never, [], 1, (_, _, result) => result[0] = number);
        }
        return literal;
    }

    /// <summary>One of a parameter's numbers, which is set for each point.</summary>
    public HostNode Leaf() =>
        AddHost(Shape.Single, Varies.ByPoint, [], 1, (_, _, _) => throw new InvalidOperationException("No point is bound."));

    /// <summary>The same value in a shape at least this wide, so that folding a zero away does not change an expression's shape.</summary>
    public Node AtLeast(Shape shape, Node value)
    {
        if (value.Shape >= shape || !value.Is(0))
        {
            return HostMaths.Widen(this, value, shape);
        }
        if (!wideZeros.TryGetValue(shape, out HostNode? zero))
        {
            wideZeros[shape] = zero = AddHost(shape, Varies.Never, [], WidthOf(shape), (_, _, _) => { });
            (zero.Literal, zero.Along) = (0, Along.None);
        }
        return zero;
    }

    /// <summary>The same value, taken to be by these axes too. Only groups make that differ from being by age.</summary>
    public Node Over(Along along, Node value)
    {
        along = (along | value.Along) & Axes.All;
        if (!Axes.HasGroups || along == (value.Along & Axes.All))
        {
            return value;
        }
        value = AtLeast(Shape.ByAge, value);
        Node wider = value is HostNode host ? Alias(host, along) : Lane(Op.Copy, value.Shape, [value], key: (long)along);
        wider.Along = along;
        return wider;
    }

    /// <summary>Marks a new value as the same in every group.</summary>
    public static HostNode ByAgeAlone(HostNode value)
    {
        value.Along = Along.Age;
        return value;
    }

    /// <summary>As <see cref="HostInPlace"/>, for a function that is seldom computed again and so may return a new array.</summary>
    public HostNode Host(string? name, Shape shape, Varies atLeast, Node[] arguments, Func<double[][], double[]> compute) =>
        HostInPlace(name, shape, atLeast, arguments, (_, x, result) => compute(x).CopyTo(result, 0));

    /// <summary>A function computed on the host. One with a name is shared between calls on the same arguments.</summary>
    public HostNode HostInPlace(string? name, Shape shape, Varies atLeast, Node[] arguments, HostFormula formula) =>
        HostVarying(name, shape, arguments.Select(argument => argument.Varies).Append(atLeast).Max(), arguments, formula);

    /// <summary>A host function that may vary less than its arguments do, as a total over days does.</summary>
    /// <param name="length">For a value that is no expression's, and has a layout of its own.</param>
    public HostNode HostVarying(string? name, Shape shape, Varies varies, Node[] arguments, HostFormula formula, int? length = null)
    {
        string? key = name is null ? null : $"{name} {string.Join(' ', arguments.Select(argument => argument.Id))}";
        if (key is not null && functions.TryGetValue(key, out HostNode? known))
        {
            return known;
        }
        if (arguments.Any(argument => argument.Varies == Varies.ByLane))
        {
            throw new InputException(
                Place, $"{name ?? "this value"} is worked out before the run, so it cannot depend on compartments or flows.");
        }
        long numbers = (long)WidthOf(shape) * (varies == Varies.ByDay ? Steps : 1);
        if (numbers > MaxValues)
        {
            throw new InputException(Place, $"a matrix for each of {Steps:N0} days is over the limit of {MaxValues:N0} numbers.");
        }
        HostNode node = AddHost(shape, varies, arguments, length ?? (int)numbers, formula);
        if (key is not null)
        {
            functions[key] = node;
        }
        return node;
    }

    /// <summary>The same value, which is tested each time that it is computed.</summary>
    public HostNode Tested(HostNode value, Action<HostValues, double[]> test) =>
        AddHost(value.Shape, value.Varies, [value], value.Length, (values, _, result) => test(values, result), passesOn: true);

    public Node Add(Node a, Node b)
    {
        if (a.Is(0))
        {
            return b;
        }
        return b.Is(0) ? a : Apply(Op.Add, a, b);
    }

    public Node Subtract(Node a, Node b) => b.Is(0) ? a : Apply(Op.Subtract, a, b);

    public Node Multiply(Node a, Node b)
    {
        if (a.Is(0) || b.Is(1))
        {
            return a;
        }
        return b.Is(0) || a.Is(1) ? b : Apply(Op.Multiply, a, b);
    }

    public Node Divide(Node a, Node b) => a.Is(0) || b.Is(1) ? a : Apply(Op.Divide, a, b);

    public Node Negate(Node a) => Subtract(Zero, a);

    /// <summary>1 - exp(-hazard), accurate for a tiny hazard.</summary>
    public Node Risk(Node hazard) => Negate(Apply(Op.Expm1, Negate(hazard)));

    public Node Fma(Node a, Node b, Node c) =>
        a.Is(0) || b.Is(0) || a.Is(1) || b.Is(1) || c.Is(0) ? Add(Multiply(a, b), c) : Apply(Op.Fma, a, b, c);

    public Node IfLess(Node a, Node b, Node then, Node otherwise)
    {
        if (then == otherwise)
        {
            return then;
        }
        if (a.Literal is { } x && b.Literal is { } y)
        {
            return x < y ? then : otherwise;
        }
        return Apply(Op.IfLess, a, b, then, otherwise);
    }

    /// <summary>What does not depend on state is added first, so that the host does that part.</summary>
    public Node Sum(IEnumerable<Node> terms) => terms.OrderBy(term => term.Varies == Varies.ByLane).Aggregate(Zero, Add);

    /// <summary>An operation on each element. A single value stands for all ages, and a value by age for its row of a matrix.</summary>
    public Node Apply(Op op, params Node[] arguments)
    {
        Shape shape = WidestOf(arguments);
        if (Array.Exists(arguments, argument => argument.Varies == Varies.ByLane))
        {
            return Lane(op, shape, Array.ConvertAll(arguments, argument => InLanes(argument, shape)));
        }
        Node node = Shared(op, arguments, 0, () => HostMaths.Elementwise(this, op, arguments));
        return node.Literal is { } number && !double.IsNaN(number) ? Literal(number) : node;
    }

    /// <summary>A value as a row of slots of this shape.</summary>
    public Node InLanes(Node value, Shape shape, bool people = false) => value switch
    {
        _ when shape >= Shape.Matrix || value.Shape >= Shape.Matrix =>
            throw new InputException(Place, "a matrix cannot be used here; apply it to a value by age with mix(matrix, value)."),
        HostNode => Shared(Op.Load, [value], 2 * (int)shape + (people ? 1 : 0),
            () => new LaneNode(NextId(), shape, Place, Op.Load, [value], null, 0, people) { Along = value.Along }),
        _ => value.Shape == shape ? value : Lane(Op.Spread, shape, [value]),
    };

    /// <summary>An instruction on operands that are ready for it. One that uses a store is never shared.</summary>
    public Node Lane(Op op, Shape shape, Node[] arguments, Store? store = null, long key = 0, int rows = 1)
    {
        LaneNode Make() => new(NextId(), shape, Place, op, arguments, store, key, people: false) { Rows = rows };
        Node node = store is null ? Shared(op, arguments, key, Make) : Make();
        if (op is Op.Spread or Op.Recall)
        {
            node.Along = shape == Shape.Single ? Along.None : store?.Along ?? Along.None;
        }
        return node;
    }

    public StateNode State(Store store) => new(NextId(), Place, store) { Rows = store.Rows, Along = store.Along };

    private static Shape WidestOf(Node[] values)
    {
        Shape widest = Shape.Single;
        foreach (Node value in values)
        {
            widest = value.Shape > widest ? value.Shape : widest;
        }
        return widest;
    }

    private HostNode Alias(HostNode value, Along along)
    {
        if (!spread.TryGetValue((value.Id, along), out HostNode? alias))
        {
            alias = Tested(value, (_, _) => { });
            alias.Literal = value.Literal;
            spread[(value.Id, along)] = alias;
        }
        return alias;
    }

    private Node Shared(Op op, Node[] arguments, long key, Func<Node> make)
    {
        int IdOf(int i) => i < arguments.Length ? arguments[i].Id : -1;
        var identity = (op, IdOf(0), IdOf(1), IdOf(2), IdOf(3), key);
        if (!operations.TryGetValue(identity, out Node? node))
        {
            operations[identity] = node = make();
        }
        return node;
    }

    private HostNode AddHost(Shape shape, Varies varies, Node[] arguments, int length, HostFormula formula, bool passesOn = false)
    {
        var node = new HostNode(NextId(), HostNodes.Count, shape, varies, Place, arguments, formula)
        {
            Length = length,
            PassesOn = passesOn,
        };
        HostNodes.Add(node);
        foreach (HostNode argument in arguments.Cast<HostNode>())
        {
            argument.Users.Add(node);
        }
        if (varies == Varies.Never && shape == Shape.Single)
        {
            node.Literal = Values[node][0];
        }
        return node;
    }

    private int NextId()
    {
        if (count == MaxNodes)
        {
            throw new InputException(Place, $"the model needs more than the limit of {MaxNodes:N0} operations a day.");
        }
        return count++;
    }
}
