using SvEir.Host.Models.Graphs;
using SvEir.Host.Numerics;
using SvEir.Host.Scenarios;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Models.Language;

/// <summary>The operators and functions that treat each age group by itself. A condition is 1 if true and 0 if false.</summary>
internal sealed class Operators(Graph graph, Domains domains)
{
    /// <summary>Whole powers of state up to this are products, which lose no digits.</summary>
    private const int MostFactors = 8;

    /// <summary>Null if the name is not one of these.</summary>
    public Node? Apply(string name, Node[] x)
    {
        if (Folded(name, x) is not { } result)
        {
            return null;
        }
        bool isChoiceOfBranch = name == "if" && x[0] is { Varies: Varies.Never, Shape: Shape.Single };
        Along along = x.Aggregate(Along.None, (others, argument) => others | argument.Along);
        return isChoiceOfBranch ? result : graph.Over(along, graph.AtLeast(graph.ShapeOf(x), result));
    }

    private Node? Folded(string name, Node[] x) => (name, x.Length) switch
    {
        ("+", _) => graph.Add(x[0], x[1]),
        ("-", _) => graph.Subtract(x[0], x[1]),
        ("*", _) => graph.Multiply(x[0], x[1]),
        ("/", _) => graph.Divide(x[0], x[1]),
        ("^", _) => Power(x[0], x[1]),
        ("<", _) => graph.IfLess(x[0], x[1], graph.One, graph.Zero),
        (">", _) => graph.IfLess(x[1], x[0], graph.One, graph.Zero),
        ("<=", _) => graph.IfLess(x[1], x[0], graph.Zero, graph.One),
        (">=", _) => graph.IfLess(x[0], x[1], graph.Zero, graph.One),
        ("==", _) => Equal(x[0], x[1]),
        ("!=", _) => Unequal(x[0], x[1]),
        ("if", _) => If(x[0], x[1], x[2]),
        ("and", 2) => If(x[0], If(x[1], graph.One, graph.Zero), graph.Zero),
        ("or", 2) => If(x[0], graph.One, If(x[1], graph.One, graph.Zero)),
        ("not", 1) => If(x[0], graph.Zero, graph.One),
        ("min", _) => x.Aggregate((a, b) => graph.Apply(Op.Min, a, b)),
        ("max", _) => x.Aggregate((a, b) => graph.Apply(Op.Max, a, b)),
        ("abs", _) => Abs(x[0]),
        ("floor", _) => graph.Apply(Op.Floor, x),
        ("sqrt", _) => domains.NotBelowZero(graph.Apply(Op.Sqrt, x), x[0], "the square root"),
        ("exp", _) => graph.Apply(Op.Exp, x),
        ("log", _) => domains.NotBelowZero(graph.Apply(Op.Log, x), x[0], "the log"),
        ("sin", _) => HostMaths.Elementwise(graph, "sin()", (a, _) => Portable.Sin(a), x[0], x[0]),
        ("cos", _) => HostMaths.Elementwise(graph, "cos()", (a, _) => Portable.Cos(a), x[0], x[0]),
        ("risk", _) => graph.Risk(x[0]),
        _ => null,
    };

    private Node If(Node condition, Node then, Node otherwise) => graph.IfLess(graph.Zero, condition, then, otherwise);

    private Node Equal(Node a, Node b) => graph.IfLess(a, b, graph.Zero, graph.IfLess(b, a, graph.Zero, graph.One));

    private Node Unequal(Node a, Node b) => graph.IfLess(a, b, graph.One, graph.IfLess(b, a, graph.One, graph.Zero));

    private Node Abs(Node x) => graph.Apply(Op.Max, x, graph.Negate(x));

    private Node Power(Node x, Node y)
    {
        if (x is HostNode && y is HostNode)
        {
            return HostMaths.Elementwise(graph, "^", (a, b) => a == 0 && b < 0 ? 0 : Portable.Pow(a, b), x, y);
        }
        for (int factors = 1; factors <= MostFactors; factors++)
        {
            if (y.Is(factors))
            {
                return Product(x, factors);
            }
        }

        // A parameter may be any of those whole numbers, and must then give what the literal does.
        Node power = AnyPower(x, y);
        for (int factors = 1; factors <= MostFactors && y is HostNode; factors++)
        {
            power = If(Equal(y, graph.Literal(factors)), Product(x, factors), power);
        }
        return power;
    }

    private Node Product(Node x, int factors) => Enumerable.Repeat(x, factors).Aggregate(graph.Multiply);

    /// <summary>exp(y log |x|), which is negative for an odd power of a negative x, and undefined for a fractional one.</summary>
    private Node AnyPower(Node x, Node y)
    {
        Node size = Abs(x);
        Node magnitude = graph.Apply(Op.Exp, graph.Multiply(y, graph.Apply(Op.Log, If(size, size, graph.One))));
        Node half = graph.Divide(y, graph.Literal(2));
        Node signed = If(Equal(graph.Apply(Op.Floor, half), half), magnitude, graph.Negate(magnitude));
        Node isFraction = Unequal(graph.Apply(Op.Floor, y), y);
        Node ofNegative = If(isFraction, graph.Zero, signed);
        Node power = If(x, magnitude, graph.IfLess(x, graph.Zero, ofNegative, Equal(y, graph.Zero)));
        return domains.NotBelowZero(power, x, "a fractional power", isFraction);
    }
}
