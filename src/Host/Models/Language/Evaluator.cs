using SvEir.Host.Inputs.Expressions;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models.Graphs;
using SvEir.Host.Models.Structures;
using SvEir.Host.Models.Vaccination;
using SvEir.Host.Scenarios;
using SvEir.Host.Text;

namespace SvEir.Host.Models.Language;

/// <summary>Turns what a file writes for a number (a number, an expression, a list or a table) into a node, and resolves names.</summary>
internal sealed class Evaluator
{
    private readonly Compiler compiler;
    private readonly Functions functions;
    private readonly Tabulated tabulated;
    private readonly Dictionary<(string Name, Scope Scope), Node> values = [];
    private readonly HashSet<string> evaluated = [];

    /// <summary>The population as it was given, while it is being divided between groups.</summary>
    private Node? undivided;

    /// <summary>The parameter or variable whose own text is being read.</summary>
    private string? defining;

    public Evaluator(Compiler compiler)
    {
        this.compiler = compiler;
        Definitions = new Definitions(compiler.Document, compiler.Scenario);
        CountNotes = new CountNotes(compiler);
        functions = new Functions(compiler, this);
        tabulated = new Tabulated(compiler, this);
    }

    public Definitions Definitions { get; }

    public CountNotes CountNotes { get; }

    /// <summary>The parameters and variables that have been asked for.</summary>
    public IReadOnlySet<string> Evaluated => evaluated;

    public Lags Lags => functions.Lags;

    /// <summary>Of all groups together. The shares of groups may ask for this before the population is divided.</summary>
    public Node PeopleByAge => undivided is null ? compiler.Groups.PeopleBy(Along.Age) : new AgeMaths(Graph).TotalIn(Along.Age, undivided);

    private Graph Graph => compiler.Graph;

    public Node Value(Entry entry, Scope scope)
    {
        Place outer = Graph.Place;
        Graph.Place = entry.Place;
        Node node = entry switch
        {
            NumberEntry or DateEntry => compiler.Parameters.Number(entry),
            FlagEntry flag => flag.Value ? Graph.One : Graph.Zero,
            _ when Calendar.DateOf(entry) is not null => Graph.Literal(compiler.Calendar.DayOf(entry) + compiler.Calendar.FirstNumber),
            TextEntry text => Value(Definitions.Parse(text), scope),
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
            Expression.Date date => Graph.Literal(compiler.Calendar.DayOf(date.Value, Graph.Place) + compiler.Calendar.FirstNumber),
            Expression.Name name => Named(name, scope),
            Expression.Call call => functions.Call(call, scope),
            _ => throw Error("a word in quotes can only be compared, with == or !=, to a parameter that has choices."),
        };
    }

    /// <summary>The 'when' of a tier or a schedule.</summary>
    public void CheckPlanCondition(Entry entry)
    {
        string text = TomlWriter.Word(entry);
        Entry meant = compiler.Scenario.Parameters.ContainsKey(text) ? compiler.Parameters.DefinitionOf(text) : entry;
        if (Calendar.DateOf(meant) is not null)
        {
            throw entry.Error($"'when' is a condition, but this is a date. To open on it, write when = \"day >= {text}\".");
        }
        if (entry is TextEntry formula && Definitions.UsesState(Definitions.Parse(formula)))
        {
            throw entry.Error("doses are planned before the run, so 'when' cannot depend on the epidemic. " +
                "For a campaign that cases trigger, use a flow: see \"an outbreak response\" in docs/recipes.md.");
        }
    }

    public Node Parameter(string name)
    {
        if (values.TryGetValue((name, default), out Node? known))
        {
            return known;
        }
        Entry definition = compiler.Parameters.DefinitionOf(name);
        return Remember(name, default, definition, () =>
        {
            Parameter parameter = compiler.Scenario.Parameters[name];
            Node value = name == Scenarios.Parameter.Population ? tabulated.Population(definition) : Value(definition, default);
            var allowed = new Allowed(parameter.Min, parameter.Max, parameter.Whole);
            value = compiler.Checks.Within(value, allowed, name, point => compiler.Parameters.PlaceOf(name, point));
            if (name == Scenarios.Parameter.Population)
            {
                undivided = value;
                value = compiler.Groups.Divided(value, definition.Place);
                undivided = null;
                return CountNotes.People(value);
            }
            bool countsPeople = compiler.Groups.CountsPeople(name);
            return countsPeople ? CountNotes.People(compiler.Groups.SharedOut(value, name, definition.Place)) : value;
        });
    }

    /// <summary>Evaluates what nothing has asked for, so that a mistake there is reported too.</summary>
    public void CheckTheRest(Moment moment)
    {
        foreach (string name in compiler.Scenario.Parameters.Keys.Where(name => compiler.Parameters.WordOf(name) is null))
        {
            Parameter(name);
        }
        var properties = compiler.Structure.Strata.Values.SelectMany(stratum => stratum.Levels[0].Properties).ToDictionary();
        foreach (string name in Definitions.Variables.Items.Keys.Where(name => !evaluated.Contains(name)))
        {
            Named(new Expression.Name(name), new Scope(moment, new Level("", properties)));
        }
    }

    public InputException Error(string message) => new(Graph.Place, message);

    private Node Named(Expression.Name expression, Scope scope)
    {
        string name = expression.Text;
        if (compiler.Parameters.WordOf(name) is { } word)
        {
            throw Error($"'{name}' is a word; compare it, as in {name} == '{word}', or choose by it.");
        }
        if (name == Scenarios.Parameter.Population && defining == Scenarios.Parameter.Contacts && Graph.Axes.HasGroups)
        {
            return compiler.Groups.PeopleBy(Along.Age);
        }
        if (compiler.Scenario.Parameters.ContainsKey(name))
        {
            return Parameter(name);
        }
        if (Definitions.FormulaOf(name) is { } formula)
        {
            Scope own = Definitions.Narrowed(expression, scope);
            return values.GetValueOrDefault((name, own)) ?? Remember(name, own, formula, () => Value(formula, own));
        }
        if (Definitions.IsProperty(name))
        {
            return scope.Level?.PropertiesAt(scope.IsAtNight).GetValueOrDefault(name)
                ?? throw Error($"'{name}' differs by level; use it in a flow out of a compartment that has levels, or in sum_over().");
        }
        return Definitions.IsState(name) ? State(name, scope) : BuiltIn(name);
    }

    private Node State(string name, Scope scope)
    {
        if (scope.Moment is not { } moment)
        {
            throw Error($"'{name}' changes during the run, so this value cannot depend on it.");
        }
        string[] parts = name.Split('.', 2);
        Level? level = scope.WithinLevel ? scope.Level : null;
        Node value = compiler.Structure.Compartments.TryGetValue(name, out Compartment? compartment)
            ? People(compartment, moment, level)
            : Carried(compiler.Structure.Flows[parts[0]], parts.ElementAtOrDefault(1), moment, level);
        return CountNotes.People(compiler.Domains.Defined(Graph.Over(Along.Everything, Graph.AtLeast(Shape.ByAge, value))));
    }

    private Node People(Compartment compartment, Moment moment, Level? level)
    {
        if (level is not null && !compartment.Has(level))
        {
            throw Error($"'{compartment.Name}' does not lie across the stratum that is summed over.");
        }
        IEnumerable<Cell> cells = compartment.Cells.Where(cell => level is null || cell.Level == level).SelectMany(cell => cell.Parts);
        return compiler.Counts.ToReal(compiler.Counts.Sum(cells.Select(moment.People)));
    }

    private Node Carried(Flow flow, string? destination, Moment moment, Level? level)
    {
        if (level is not null)
        {
            CheckLiesAcross(flow, level);
        }
        Compartment? target = null;
        if (destination is not null)
        {
            Compartment[] targets = flow.Destinations;
            target = targets.FirstOrDefault(other => other.Name == destination)
                ?? throw Spelling.Unknown(Graph.Place, $"destination of {flow.Name}", destination, targets.Select(other => other.Name));
        }
        return moment.Carried(flow, target, level)
            ?? throw Error($"the flow '{flow.Name}' happens later in the day than this; use lag({flow.Name}, 1) for yesterday's.");
    }

    /// <summary>A flow belongs to the levels that it leaves; an inflow, to those that it enters.</summary>
    private void CheckLiesAcross(Flow flow, Level level)
    {
        Compartment[] ends = flow.Sources.Length > 0 ? flow.Sources : flow.Destinations;
        string[] outside = [.. ends.Where(compartment => !compartment.Has(level)).Select(compartment => compartment.Name)];
        if (outside.Length == ends.Length)
        {
            throw Error(
                $"the flow '{flow.Name}' is of {Spelling.List(outside)}, which does not lie across the stratum that is summed over.");
        }
        if (outside.Length > 0)
        {
            compiler.Notes.Add(
                Graph.Place,
                $"sum_over() leaves out the part of {flow.Name} that is of {Spelling.List(outside)}, which has no such levels.");
        }
    }

    private Node BuiltIn(string name) => name switch
    {
        "day" => compiler.Today,
        "step_days" => Graph.Literal(compiler.Scheme.StepDays),
        "age" => Graph.ByAgeAlone(
            Graph.Host(name, Shape.ByAge, Varies.Never, [], _ => Graph.Axes.ForEachSubgroup(Graph.Axes.Ages.MiddleOf))),
        GroupNodes.ShareName => CountNotes.People(compiler.Groups.Shares),
        "pi" => Graph.Literal(Math.PI),
        "inf" => Graph.Literal(double.PositiveInfinity),
        "true" => Graph.One,
        "false" => Graph.Zero,
        _ when CalendarNames.All.Contains(name) => CalendarNames.Named(name, compiler),
        _ when DoseTotals.Has(name) => compiler.Campaign.Named(name),
        _ => throw Spelling.Unknown(Graph.Place, "name", name, Definitions.Names),
    };

    private Node Remember(string name, Scope scope, Entry definition, Func<Node> evaluate)
    {
        string? outer = defining;
        defining = name;
        Node value = compiler.Acyclic((name, scope), name, definition, evaluate);
        defining = outer;
        evaluated.Add(name);
        values[(name, scope)] = value;
        return value;
    }
}
