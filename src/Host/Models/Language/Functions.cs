using SvEir.Host.Inputs;
using SvEir.Host.Inputs.Expressions;
using SvEir.Host.Models.Graphs;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Models.Language;

/// <summary>The operators and functions of expressions. A condition is 1 if true and 0 if false.</summary>
internal sealed class Functions(Compiler compiler, Evaluator evaluator)
{
    private static readonly Dictionary<string, (int Least, int Most)> Arity = new()
    {
        ["if"] = (3, 3),
        ["min"] = (2, 100),
        ["max"] = (2, 100),
        ["abs"] = (1, 1),
        ["floor"] = (1, 1),
        ["sqrt"] = (1, 1),
        ["exp"] = (1, 1),
        ["log"] = (1, 1),
        ["sin"] = (1, 1),
        ["cos"] = (1, 1),
        ["risk"] = (1, 1),
        ["total"] = (1, 1),
        ["largest"] = (1, 1),
        ["mix"] = (2, 2),
        ["transpose"] = (1, 1),
        ["balance"] = (1, 1),
        ["spectral_radius"] = (1, 2),
        ["pyramid"] = (2, 2),
        ["plausible_contacts"] = (1, 1),
        ["at"] = (2, 2),
        ["cumulative"] = (1, 1),
        ["lag"] = (2, 3),
        ["at_start"] = (1, 1),
        ["at_end"] = (1, 1),
        ["sum_over"] = (2, 2),
        ["shortfall"] = (1, 1),
    };

    private readonly AgeMaths ages = new(compiler.Graph);

    public Lags Lags { get; } = new(compiler, evaluator);

    private Graph Graph => compiler.Graph;

    public Node Call(Expression.Call call, Scope scope)
    {
        (string name, Expression[] arguments) = (call.Function, call.Arguments);
        if (Arity.TryGetValue(name, out (int Least, int Most) arity) && (arguments.Length < arity.Least || arguments.Length > arity.Most))
        {
            string allowed = arity.Least == arity.Most ? $"{arity.Least}" : $"{arity.Least} to {arity.Most}";
            throw evaluator.Error($"{name}() was given {arguments.Length} arguments; it takes {allowed}.");
        }
        Moment Now() => scope.Moment ?? throw evaluator.Error($"{name}() changes during the run, so this value cannot depend on it.");
        switch (name, arguments)
        {
            case ("==" or "!=", [Expression.Name parameter, Expression.Word word]):
                return Matches(parameter.Text, word.Text) == (name == "==") ? Graph.One : Graph.Zero;
            case ("lag", _):
                Now();
                return Lags.Recall(call);
            case ("at_start", _):
                return evaluator.Value(arguments[0], scope with { Moment = Now().Start });
            case ("at_end", _):
                Moment end = Now().End
                    ?? throw evaluator.Error("at_end() is for outcomes, series and lag(): a flow cannot know how the day ends.");
                return evaluator.Value(arguments[0], scope with { Moment = end });
            case ("sum_over", _):
                Now();
                string stratum = (arguments[0] as Expression.Name)?.Text ?? "";
                return evaluator.SumOver(
                    compiler.Structure.Strata.GetValueOrDefault(stratum)
                        ?? throw Spelling.Unknown(Graph.Place, "stratum", stratum, compiler.Structure.Strata.Keys),
                    arguments[1], scope);
            default:
                return Apply(name, Array.ConvertAll(arguments, argument => evaluator.Value(argument, scope)));
        }
    }

    private Node Apply(string name, Node[] x) => (name, x.Length) switch
    {
        ("+", _) => Graph.Add(x[0], x[1]),
        ("-", _) => Graph.Subtract(x[0], x[1]),
        ("*", _) => Graph.Multiply(x[0], x[1]),
        ("/", _) => Graph.Divide(x[0], x[1]),
        ("^", _) => Power(x[0], x[1]),
        ("<", _) => Graph.IfLess(x[0], x[1], Graph.One, Graph.Zero),
        (">", _) => Graph.IfLess(x[1], x[0], Graph.One, Graph.Zero),
        ("<=", _) => Graph.IfLess(x[1], x[0], Graph.Zero, Graph.One),
        (">=", _) => Graph.IfLess(x[0], x[1], Graph.Zero, Graph.One),
        ("==", _) => Graph.IfLess(x[0], x[1], Graph.Zero, Apply("<=", x)),
        ("!=", _) => Graph.IfLess(x[0], x[1], Graph.One, Apply(">", x)),
        ("if", _) => If(x[0], x[1], x[2]),
        ("and", 2) => If(x[0], If(x[1], Graph.One, Graph.Zero), Graph.Zero),
        ("or", 2) => If(x[0], Graph.One, If(x[1], Graph.One, Graph.Zero)),
        ("not", 1) => If(x[0], Graph.Zero, Graph.One),
        ("min", _) => x.Aggregate((a, b) => Graph.Apply(Op.Min, a, b)),
        ("max", _) => x.Aggregate((a, b) => Graph.Apply(Op.Max, a, b)),
        ("abs", _) => Graph.Apply(Op.Max, x[0], Graph.Negate(x[0])),
        ("floor", _) => Graph.Apply(Op.Floor, x),
        ("sqrt", _) => Graph.Apply(Op.Sqrt, x),
        ("exp", _) => Graph.Apply(Op.Exp, x),
        ("log", _) => Graph.Apply(Op.Log, x),
        ("sin", _) => HostMaths.Elementwise(Graph, "sin()", (a, _, _, _) => Math.Sin(a), x),
        ("cos", _) => HostMaths.Elementwise(Graph, "cos()", (a, _, _, _) => Math.Cos(a), x),
        ("risk", _) => Graph.Negate(Graph.Apply(Op.Expm1, Graph.Negate(x[0]))),
        ("total", _) => ages.Total(x[0]),
        ("largest", _) => ages.Largest(x[0]),
        ("mix", _) => ages.Mix(x[0], x[1]),
        ("transpose", _) => ages.Transpose(x[0]),
        ("balance", _) => ages.Balance(x[0], compiler.Population),
        ("spectral_radius", _) => ages.SpectralRadius(x[0], x.ElementAtOrDefault(1) ?? Graph.One),
        ("pyramid", _) => Generators.Pyramid(Single(x[0], name), Single(x[1], name), compiler),
        ("plausible_contacts", _) => Generators.Contacts(Single(x[0], name), compiler),
        ("at", _) => OverTime.At(x[0], Single(x[1], name), compiler),
        ("cumulative", _) => OverTime.Cumulative(x[0], Graph),
        ("shortfall", _) => compiler.Campaign.Tiers.Shortfall(x[0]),
        _ => throw Spelling.Unknown(Graph.Place, "function", name, Arity.Keys),
    };

    private Node If(Node condition, Node then, Node otherwise) => Graph.IfLess(Graph.Zero, condition, then, otherwise);

    private Node Single(Node value, string function) =>
        value.Shape == Shape.Single ? value : throw evaluator.Error($"{function}() needs one number here, not one per age group.");

    private Node Power(Node x, Node y) =>
        x is HostNode && y is HostNode ? HostMaths.Elementwise(Graph, "^", (a, b, _, _) => Math.Pow(a, b), x, y)
            : Enumerable.Range(1, 8).FirstOrDefault(whole => y.Is(whole)) is > 0 and int times ? Enumerable.Repeat(x, times)
                .Aggregate(Graph.Multiply)
            : Graph.IfLess(Graph.Zero, x, Graph.Apply(Op.Exp, Graph.Multiply(y, Graph.Apply(Op.Log, x))), Apply("==", [y, Graph.Zero]));

    private bool Matches(string name, string word)
    {
        IReadOnlyList<string> choices = compiler.Scenario.Parameters.GetValueOrDefault(name)?.Choices
            ?? throw evaluator.Error($"'{name}' is not a parameter with choices, so it cannot be compared with '{word}'.");
        return choices.Contains(word)
            ? compiler.Parameters.WordOf(name) == word
            : throw Spelling.Unknown(Graph.Place, $"value of {name}", word, choices);
    }
}
