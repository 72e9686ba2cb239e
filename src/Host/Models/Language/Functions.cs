using SvEir.Host.Inputs.Expressions;
using SvEir.Host.Models.Graphs;
using SvEir.Host.Models.Structures;
using SvEir.Host.Scenarios;
using SvEir.Host.Text;

namespace SvEir.Host.Models.Language;

/// <summary>The functions of expressions: those that change where their argument is evaluated, and those across ages and days.</summary>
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
        ["total_in"] = (2, GroupSets.MaxSets + 2),
        ["largest_in"] = (2, GroupSets.MaxSets + 2),
        ["shared_out"] = (1, 1),
        ["mix"] = (2, 2),
        ["transpose"] = (1, 1),
        ["balance"] = (1, 1),
        ["spectral_radius"] = (1, 2),
        ["pyramid"] = (2, 2),
        ["plausible_contacts"] = (1, 1),
        ["at"] = (2, 2),
        ["baseline"] = (1, 1),
        ["cumulative"] = (1, 1),
        [Lags.Lag] = (2, 3),
        [Lags.SumLast] = (2, 2),
        [Lags.DaysSince] = (1, 1),
        ["at_start"] = (1, 1),
        ["at_end"] = (1, 1),
        ["current"] = (1, 1),
        ["sum_over"] = (2, 2),
        ["shortfall"] = (1, 1),
    };

    private readonly AgeMaths ages = new(compiler.Graph);
    private readonly ContactMaths contacts = new(compiler);
    private readonly Operators operators = new(compiler.Graph, compiler.Domains);

    /// <summary>The values that grow with a matrix, as its spectral radius does, each with that matrix.</summary>
    private readonly Dictionary<Node, HostNode> measuredMatrices = [];

    public Lags Lags { get; } = new(compiler, evaluator);

    private Graph Graph => compiler.Graph;

    public Node Call(Expression.Call call, Scope scope)
    {
        (string name, Expression[] arguments) = (call.Function, call.Arguments);
        CheckArity(name, arguments.Length);
        switch (name, arguments)
        {
            case ("==" or "!=", [Expression.Name parameter, Expression.Word word]):
                return Matches(parameter.Text, word.Text) == (name == "==") ? Graph.One : Graph.Zero;
            case (Lags.SumLast or Lags.DaysSince, _) when !evaluator.Definitions.NeedsRun(call):
                return Lags.Foresee(call, scope);
            case (Lags.SumLast or Lags.DaysSince, _) when scope.Moment is null:
                throw evaluator.Error($"this {name}() looks back on the run, or on itself, so this value cannot depend on it.");
            case (Lags.Lag or Lags.SumLast or Lags.DaysSince, _):
                MomentFor(name, scope);
                return Lags.Recall(call, scope);
            case ("at_start" or "at_end" or "current", _):
                return evaluator.Value(arguments[0], scope with { Moment = MomentFor(name, scope) });
            case ("sum_over", _):
                return SumOver(arguments[0], arguments[1], MomentFor(name, scope));
            case ("total_in", _):
                return ages.TotalIn(AxesNamed(arguments[..^1]), evaluator.Value(arguments[^1], scope));
            case ("largest_in", _):
                return ages.LargestIn(AxesNamed(arguments[..^1]), evaluator.Value(arguments[^1], scope));
            case ("baseline", _):
                return OverTime.At(compiler.AtOwnValues(arguments[0]), Graph.Literal(compiler.Calendar.FirstNumber), compiler);
            default:
                Node[] x = Array.ConvertAll(arguments, argument => evaluator.Value(argument, scope));
                Node result = operators.Apply(name, x) ?? Apply(name, x);
                NoteRescaling(name, x, result);
                evaluator.CountNotes.Follow(name, x, result);
                return result;
        }
    }

    private void CheckArity(string name, int given)
    {
        if (Arity.TryGetValue(name, out (int Least, int Most) arity) && (given < arity.Least || given > arity.Most))
        {
            string allowed = arity.Least == arity.Most ? $"{arity.Least}" : $"{arity.Least} to {arity.Most}";
            throw evaluator.Error($"{name}() was given {given} arguments; it takes {allowed}.");
        }
    }

    /// <summary>The moment at which a function of state reads its argument.</summary>
    private Moment MomentFor(string function, Scope scope)
    {
        if (scope.Moment is not { } now)
        {
            throw evaluator.Error($"{function}() changes during the run, so this value cannot depend on it.");
        }
        return function switch
        {
            "at_start" => now.Start,
            "at_end" =>
                now.End ?? throw evaluator.Error("at_end() is for outcomes, series and lag(): a flow cannot know how the day ends."),
            "current" => now.Current ?? throw evaluator.Error("current() is for flows; in an outcome or lag(), use at_end()."),
            _ => now,
        };
    }

    private Node SumOver(Expression named, Expression term, Moment moment)
    {
        string name = (named as Expression.Name)?.Text ?? "";
        if (!compiler.Structure.Strata.TryGetValue(name, out Stratum? stratum))
        {
            throw Spelling.Unknown(Graph.Place, "stratum", name, compiler.Structure.Strata.Keys);
        }
        Node sum = Graph.Zero;
        foreach (Level level in stratum.Levels)
        {
            sum = operators.Apply("+", [sum, evaluator.Value(term, new Scope(moment, level, WithinLevel: true))])!;
        }
        return sum;
    }

    private Along AxesNamed(Expression[] names)
    {
        Along along = Along.None;
        foreach (string name in names.Select(named => (named as Expression.Name)?.Text ?? ""))
        {
            if (Graph.Axes.Each.FirstOrDefault(axis => axis.Name == name) is not { } axis)
            {
                throw Spelling.Unknown(Graph.Place, "set of groups", name, Graph.Axes.Each.Select(known => known.Name));
            }
            along |= axis.Along;
        }
        return along;
    }

    private Node Apply(string name, Node[] x) => name switch
    {
        "total" => ages.Total(x[0]),
        "largest" => ages.Largest(x[0]),
        "shared_out" => Graph.Over(Along.Everything, Graph.AtLeast(Shape.ByAge, compiler.Groups.SharedOut(x[0]))),
        "mix" => contacts.Mix(x[0], x[1]),
        "transpose" => contacts.Transpose(x[0]),
        "balance" => contacts.Balance(x[0]),
        "spectral_radius" => contacts.SpectralRadius(x[0], WithoutEmptyGroups(x.ElementAtOrDefault(1) ?? Graph.One)),
        "pyramid" => Generators.Pyramid(Single(x[0], name), Single(x[1], name), compiler),
        "plausible_contacts" => Generators.Contacts(Single(x[0], name), compiler),
        "at" => OverTime.At(x[0], Single(x[1], name), compiler),
        "cumulative" => OverTime.Cumulative(x[0], Graph),
        "shortfall" => compiler.Campaign.Tiers.Shortfall(x[0]),
        _ => throw Spelling.Unknown(Graph.Place, "function", name, Arity.Keys),
    };

    /// <summary>Nobody makes the contacts of an empty group, so they must not set a reproduction number.</summary>
    private Node WithoutEmptyGroups(Node weights)
    {
        bool canFill = weights is not HostNode && compiler.Structure.Flows.Values.Any(flow => flow.Ages || flow.Sources.Length == 0);
        return canFill ? weights : Graph.Multiply(weights, Graph.IfLess(Graph.Zero, compiler.Population, Graph.One, Graph.Zero));
    }

    /// <summary>Follows a measure of a matrix through arithmetic, to see whether anything is divided by it.</summary>
    private void NoteRescaling(string function, Node[] x, Node result)
    {
        if (function is "spectral_radius" or "mix" && result is HostNode)
        {
            measuredMatrices[result] = (HostNode)(function == "mix" ? x[0] : x.Aggregate(Graph.Multiply));
        }
        else if (function == "/" && measuredMatrices.TryGetValue(x[1], out HostNode? divisor))
        {
            compiler.Notes.AddRescaling(Graph.Place, divisor, x[1]);
        }
        else if (function is "*" or "/" or "at" && x.FirstOrDefault(measuredMatrices.ContainsKey) is { } factor && !result.Is(0))
        {
            measuredMatrices[result] = measuredMatrices[factor];
        }
    }

    private Node Single(Node value, string function) =>
        value.Shape == Shape.Single ? value : throw evaluator.Error($"{function}() needs one number here, not one per age group.");

    private bool Matches(string name, string word)
    {
        if (compiler.Scenario.Parameters.GetValueOrDefault(name)?.Choices is not { } choices)
        {
            throw evaluator.Error($"'{name}' is not a parameter with choices, so it cannot be compared with '{word}'.");
        }
        if (!choices.Contains(word))
        {
            throw Spelling.Unknown(Graph.Place, $"value of {name}", word, choices);
        }
        return compiler.Parameters.WordOf(name) == word;
    }
}
