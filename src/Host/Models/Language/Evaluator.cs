using SvEir.Host.Inputs;
using SvEir.Host.Inputs.Expressions;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models.Graphs;
using SvEir.Host.Scenarios;

namespace SvEir.Host.Models.Language;

/// <summary>Turns what a file writes for a number (a number, an expression, a list or a table) into a node, and resolves names.</summary>
internal sealed class Evaluator
{
    private static readonly string[] BuiltInNames = ["day", "step_days", "age", "pi", "inf", "true", "false", .. Rollout.Campaign.Names];

    private readonly Compiler compiler;
    private readonly Functions functions;
    private readonly Tabulated tabulated;
    private readonly Dictionary<string, Entry> declared = [];
    private readonly Dictionary<Entry, Expression> parsed = [];
    private readonly Dictionary<(string Name, Scope Scope), Node> values = [];
    private readonly HashSet<string> evaluated = [];
    private readonly TableEntry variables, outcomes;

    /// <summary>Counts the uses of a scope's level, to tell which variables are the same at all levels.</summary>
    private int levelUses;

    public Evaluator(Compiler compiler)
    {
        (this.compiler, functions, tabulated) = (compiler, new Functions(compiler, this), new Tabulated(compiler, this));
        (variables, outcomes) = (compiler.Document.Section("variables"), compiler.Document.Section("outcomes"));
        IEnumerable<KeyValuePair<string, Entry>> names = ((string[])["compartments", "flows", "variables"])
            .SelectMany(section => compiler.Document.Section(section).Items)
            .Concat(compiler.Document.Section("strata").Items.Values.SelectMany(stratum => stratum.AsTable().Section("properties").Items))
            .Concat(compiler.Scenario.Parameters.Select(parameter => KeyValuePair.Create(parameter.Key, parameter.Value.Value)));
        foreach ((string name, Entry entry) in names)
        {
            if (!ExpressionParser.IsName(name) || BuiltInNames.Contains(name) || name is "rest" or "all" or "and" or "or" or "not")
            {
                throw entry.Error(
                    $"'{Spelling.Shorten(name)}' cannot be a name: use letters, digits and underscores, and no reserved word.");
            }
            if (!declared.TryAdd(name, entry))
            {
                throw entry.Error($"the name '{name}' is already taken, at {declared[name].Place}.");
            }
        }
    }

    public Lags Lags => functions.Lags;

    private Graph Graph => compiler.Graph;

    public Node Value(Entry entry, Scope scope)
    {
        Place outer = Graph.Place;
        Graph.Place = entry.Place;
        Node node = entry switch
        {
            NumberEntry number => compiler.Parameters.Number(number),
            FlagEntry flag => flag.Value ? Graph.One : Graph.Zero,
            _ when Calendar.DateOf(entry) is not null => Graph.Literal(compiler.Calendar.DayOf(entry) + compiler.Calendar.FirstNumber),
            TextEntry text =>
                Value(parsed.GetValueOrDefault(entry) ?? (parsed[entry] = ExpressionParser.Parse(text.Value, entry.Place)), scope),
            _ => tabulated.Value(entry, scope),
        };
        Graph.Place = outer;
        return node;
    }

    public Node Value(Expression expression, Scope scope)
    {
        Node.EnsureStack(Graph.Place);
        return expression switch
        {
            Expression.Number number => Graph.Literal(number.Value),
            Expression.Name name => Named(name.Text, scope),
            Expression.Call call => functions.Call(call, scope),
            _ => throw Error("a word in quotes can only be compared, with == or !=, to a parameter that has choices."),
        };
    }

    public Node Parameter(string name) => Remembered(name, default, compiler.Parameters.DefinitionOf, definition =>
    {
        Parameter parameter = compiler.Scenario.Parameters[name];
        Node value = name == Scenarios.Parameter.Population ? tabulated.Population(definition) : Value(definition, default);
        return compiler.Checks.Within(value, parameter.Min, parameter.Max, parameter.Whole, name, () => compiler.Parameters.PlaceOf(name));
    });

    /// <summary>Evaluates what nothing has asked for, so that a mistake there is reported too.</summary>
    public void CheckTheRest(Moment moment)
    {
        foreach (string name in compiler.Scenario.Parameters.Keys.Where(name => compiler.Parameters.WordOf(name) is null))
        {
            Parameter(name);
        }
        var properties = compiler.Structure.Strata.Values.SelectMany(stratum => stratum.Levels[0].Properties).ToDictionary();
        foreach (string name in variables.Items.Keys.Where(name => !evaluated.Contains(name)))
        {
            Named(name, new Scope(moment, new Level("", properties)));
        }
    }

    public InputException Error(string message) => new(Graph.Place, message);

    private Node Named(string name, Scope scope)
    {
        string[] parts = name.Split('.', 2);
        if (compiler.Parameters.WordOf(name) is { } word)
        {
            throw Error($"'{name}' is a word; compare it, as in {name} == '{word}', or choose by it.");
        }
        if (compiler.Scenario.Parameters.ContainsKey(name))
        {
            return Parameter(name);
        }
        if (variables[name] is not null || (!declared.ContainsKey(name) && !BuiltInNames.Contains(name) && outcomes[name] is not null))
        {
            return Remembered(
                name, scope, _ => variables[name] ?? outcomes[name]!.AsTable().Required("value"), entry => Value(entry, scope));
        }
        if (scope.Level?.Properties.GetValueOrDefault(name) is { } property)
        {
            levelUses++;
            return property;
        }
        if (compiler.Document.Section("compartments")[name] is not null || compiler.Document.Section("flows")[parts[0]] is not null)
        {
            Moment moment = scope.Moment ?? throw Error($"'{name}' changes during the run, so this value cannot depend on it.");
            levelUses += scope.WithinLevel ? 1 : 0;
            Level? level = scope.WithinLevel ? scope.Level : null;
            return compiler.Structure.Compartments.TryGetValue(name, out Compartment? compartment)
                ? People(compartment, moment, level)
                : Carried(compiler.Structure.Flows[parts[0]], parts.ElementAtOrDefault(1), moment, level);
        }
        return declared.ContainsKey(name)
            ? throw Error($"'{name}' differs by level; use it in a flow out of a compartment that has levels, or in sum_over().")
            : BuiltIn(name);
    }

    private Node People(Compartment compartment, Moment moment, Level? level) =>
        level is not null && compartment.Cells.All(cell => cell.Level != level)
            ? throw Error($"'{compartment.Name}' does not lie across the stratum that is summed over.")
            : compiler.Counts.ToReal(compiler.Counts.Sum(compartment.Cells
                .Where(cell => level is null || cell.Level == level).SelectMany(cell => cell.Parts).Select(moment.People)));

    private Node Carried(Flow flow, string? branch, Moment moment, Level? level)
    {
        Compartment? target = null;
        if (branch is not null)
        {
            Compartment[] targets = [.. flow.Transitions.Take(1).SelectMany(first => first.Branches)
                .Select(other => other.Target?.Compartment).OfType<Compartment>()
                .Where(other => flow.Transitions.All(transition => transition.Branches.Any(to => to.Target?.Compartment == other)))];
            target = targets.FirstOrDefault(other => other.Name == branch)
                ?? throw Spelling.Unknown(Graph.Place, $"destination of {flow.Name}", branch, targets.Select(other => other.Name));
        }
        return moment.Carried(flow, target, level)
            ?? throw Error($"the flow '{flow.Name}' happens later in the day than this; use lag({flow.Name}, 1) for yesterday's.");
    }

    private Node BuiltIn(string name) => name switch
    {
        "day" => compiler.Today,
        "step_days" => Graph.Literal(compiler.Scheme.StepDays),
        "age" => Graph.Host(
            name, Shape.ByAge, Varies.Never, [], _ => [.. Enumerable.Range(0, Graph.Ages).Select(compiler.Scenario.Ages.MiddleOf)]),
        "pi" => Graph.Literal(Math.PI),
        "inf" => Graph.Literal(double.PositiveInfinity),
        "true" => Graph.One,
        "false" => Graph.Zero,
        _ when BuiltInNames.Contains(name) => compiler.Campaign.Named(name),
        _ => throw Spelling.Unknown(Graph.Place, "name", name, declared.Keys.Concat(BuiltInNames)),
    };

    private Node Remembered(string name, Scope scope, Func<string, Entry> definitionOf, Func<Entry, Node> evaluate)
    {
        if (values.TryGetValue((name, new Scope(scope.Moment)), out Node? node))
        {
            return node;
        }
        if (values.TryGetValue((name, scope), out node))
        {
            levelUses++;
            return node;
        }
        int usesBefore = levelUses;
        Entry definition = definitionOf(name);
        node = compiler.Guarded((name, scope), name, definition, () => evaluate(definition));
        evaluated.Add(name);
        return values[(name, levelUses == usesBefore ? new Scope(scope.Moment) : scope)] = node;
    }

    /// <summary>The sum of an expression over a stratum's levels. The sum itself belongs to none of them.</summary>
    public Node SumOver(Stratum stratum, Expression term, Scope scope)
    {
        int usesBefore = levelUses;
        Node sum =
            stratum.Levels.Aggregate(Graph.Zero, (total, level) => Graph.Add(total, Value(term, new Scope(scope.Moment, level, true))));
        levelUses = usesBefore;
        return sum;
    }
}
