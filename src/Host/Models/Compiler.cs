using SvEir.Host.Inputs.Expressions;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models.Graphs;
using SvEir.Host.Models.Language;
using SvEir.Host.Models.Stepping;
using SvEir.Host.Models.Structures;
using SvEir.Host.Models.Vaccination;
using SvEir.Host.Scenarios;
using SvEir.Host.Text;

namespace SvEir.Host.Models;

/// <summary>Builds the graph of a scenario at one point, and holds what its passes share. See <see cref="CompiledModel"/>.</summary>
internal sealed class Compiler
{
    private const int MaxLeadInDays = 3660, MaxOutcomes = 200;

    private readonly OrderedDictionary<object, (string Name, Entry Entry)> inProgress = [];
    private readonly Evaluator evaluator;
    private readonly Overrides overrides;
    private Scheme? scheme;
    private GroupMixing? mixing;

    /// <summary>Evaluates what baseline() asks for, in the same graph, with the scenario's own values.</summary>
    private Compiler? own;

    private Compiler(Scenario scenario, Overrides overrides, Graph graph, Checks checks, Dictionary<int, Along> lagAxes)
    {
        (Scenario, this.overrides, Graph, Checks, LagAxes) = (scenario, overrides, graph, checks, lagAxes);
        (Counts, Notes) = (new Counts(graph), new Notes(graph));
        Guards = new Guards(graph, checks);
        Domains = new Domains(graph, Guards);
        Parameters = new ParameterNodes(graph, scenario, overrides.All);
        Document = Parameters.Chosen(scenario.Document.Without("parameters", "policies", Parameter.Population, Parameter.Contacts))
            .AsTable();
        Groups = new GroupNodes(this);
        Campaign = new Campaign(this);
        evaluator = new Evaluator(this);
    }

    public Scenario Scenario { get; }

    /// <summary>The scenario's sections, with the choices of this structure made.</summary>
    public TableEntry Document { get; }

    public Calendar Calendar => Scenario.Calendar;

    public Graph Graph { get; }

    public Counts Counts { get; }

    public Checks Checks { get; }

    public Guards Guards { get; }

    public Domains Domains { get; }

    public Notes Notes { get; }

    public ParameterNodes Parameters { get; }

    public Structure Structure { get; } = new();

    public Campaign Campaign { get; }

    public Leeway Leeway { get; } = new();

    public GroupNodes Groups { get; }

    public GroupMixing Mixing => mixing ??= Acyclic(Groups, "the mixing of [groups]", Document, () => GroupMixing.Read(this));

    public Scheme Scheme => scheme ??= Acyclic(this, "[stepping]", Document, () => Scheme.Read(Document.Section("stepping"), this));

    /// <summary>The lags, by order of first use, that hold rows, with the axes of each. The others hold one value.</summary>
    public Dictionary<int, Along> LagAxes { get; }

    public OrderedDictionary<string, OutcomeNodes> Outcomes { get; } = [];

    public Updates Updates { get; private set; } = new([], []);

    /// <summary>If people enter at a rate that depends on state: everyone in the model, to be watched for overflow.</summary>
    public Node? Headcount { get; private set; }

    public Node Population
    {
        get
        {
            Node people = evaluator.Parameter(Parameter.Population);
            if (people.Varies == Varies.ByDay || people.Shape >= Shape.Matrix)
            {
                throw new InputException(
                    PlaceOfPopulation, "the population must be one number per age group, at the start.");
            }
            return HostMaths.Widen(Graph, people, Shape.ByAge);
        }
    }

    /// <summary>The number of each day, as files count them.</summary>
    public Node Today => Graph.Host("day", Shape.Single, Varies.ByDay, [], _ =>
        [.. Enumerable.Range(Calendar.FirstNumber - Graph.LeadInDays, Graph.Steps).Select(day => (double)day)]);

    /// <summary>Ageing is multiplied by this, so nobody passes from the oldest of one group to the youngest of the next.</summary>
    public Node AllButOldest => Graph.Host("all but the oldest", Shape.ByAge, Varies.Never, [], _ =>
        Scenario.Axes.ForEachSubgroup(age => age < Scenario.Ages.Count - 1 ? 1 : 0));

    /// <summary>The parameters that baseline() reads.</summary>
    public IReadOnlySet<string> BaselineParameters => own?.evaluator.Evaluated ?? new HashSet<string>();

    private Place PlaceOfPopulation => Parameters.PlaceOf(Parameter.Population, Graph.Values);

    public static Compiler Compile(Scenario scenario, Overrides overrides, bool deterministic, bool leavesRoom)
    {
        Dictionary<int, Along> lagAxes = [];
        while (true)
        {
            Compiler compiler = Start(scenario, overrides, deterministic, lagAxes);
            compiler.Leeway.IsWanted = leavesRoom;
            if (compiler.Build())
            {
                return compiler;
            }
        }
    }

    /// <summary>One that builds nothing, and only evaluates inputs.</summary>
    public static Compiler ForInputs(Scenario scenario, Overrides overrides) => Start(scenario, overrides, deterministic: true, []);

    /// <summary>Whether a point with the same skeleton has the numbers that this structure was built from.</summary>
    public bool ParametersFit(Overrides point) => Parameters.Fit(point.All) && own?.Parameters.Fit(point.Own) != false;

    public void Bind(Overrides point, HostValues values)
    {
        Parameters.Bind(point.All, values);
        own?.Parameters.Bind(point.Own, values);
    }

    /// <summary>A value that does not depend on state.</summary>
    public HostNode Input(Entry entry)
    {
        Node value = evaluator.Value(entry, default);
        return (HostNode)(value.Is(0) ? Graph.Zero : value);
    }

    /// <summary>An outcome's `all`, for each part of the people that some axes divide them into.</summary>
    public Node WithinEach(Along kept, TextEntry all, Scope scope)
    {
        Graph.Place = all.Place;
        return evaluator.Value(new Narrowing(evaluator.Definitions, Scenario.Axes, kept).Of(all), scope);
    }

    /// <summary>The 'when' of a tier or a schedule.</summary>
    public HostNode PlanCondition(Entry entry)
    {
        evaluator.CheckPlanCondition(entry);
        return Input(entry);
    }

    /// <summary>An expression that does not depend on state, as it is before any policy.</summary>
    public Node AtOwnValues(Expression expression)
    {
        if (own is null)
        {
            own = new Compiler(Scenario, new Overrides(overrides.Own, overrides.Own), Graph, Checks, LagAxes);
            own.own = own;
        }
        return own.evaluator.Value(expression, default);
    }

    /// <summary>One number, or one per age group.</summary>
    public Node ByAge(Entry entry, Scope scope = default)
    {
        Node value = evaluator.Value(entry, scope);
        if (value.Shape >= Shape.Matrix)
        {
            throw entry.Error("this is a matrix, but one value per age group is needed; use mix(matrix, value).");
        }
        return value;
    }

    /// <summary>A flow's amount or share: checked before the run if it can be, and otherwise watched during it.</summary>
    public Node Amount(Entry entry, Scope scope, Allowed allowed, string what, Scrutiny scrutiny)
    {
        Node value = ByAge(entry, scope);
        if (scrutiny.People is { } people)
        {
            Guards.Watches.UnionWith(Domains.WatchesOf(value, people));
        }
        return Guards.Within(value.Is(0) ? Graph.Zero : value, allowed, what, entry.Place, scrutiny);
    }

    /// <summary>An input that is the same on all days, filling a shape.</summary>
    public Node Constant(Entry entry, string what, Shape shape = Shape.ByAge)
    {
        HostNode value = Input(entry);
        if (value.Varies == Varies.ByDay || value.Shape > shape)
        {
            throw entry.Error($"'{what}' must be one number{(shape == Shape.ByAge ? " or one per age group" : "")}, the same on all days.");
        }
        return HostMaths.Widen(Graph, value, shape);
    }

    /// <summary>A whole number that the structure is built from.</summary>
    public int Whole(Entry entry, string what, int min, int max, Level? level = null) =>
        Whole(evaluator.Value(entry, new Scope(Level: level)), entry.Place, what, min, max);

    public int Whole(Node value, Place place, string what, int min, int max) => Fixed(CheckedWhole(value, place, what, min, max));

    /// <summary>A whole number that may differ between the points of one model, until it is <see cref="Fixed"/>.</summary>
    public HostNode CheckedWhole(Entry entry, string what, int min, int max) =>
        CheckedWhole(evaluator.Value(entry, default), entry.Place, what, min, max);

    /// <summary>The value of a whole number, which every point of this model must then share.</summary>
    public int Fixed(HostNode whole)
    {
        Parameters.Fix(whole);
        own?.Parameters.Fix(whole);
        return (int)Graph.Values[whole][0];
    }

    /// <summary>A date or a day's number, as days from the start.</summary>
    public int DayOf(Entry entry) => Whole(entry, "the day", -10 * Calendar.MaxDays, 10 * Calendar.MaxDays) - Calendar.FirstNumber;

    /// <summary>A level's properties: those before, with the ones that a table gives.</summary>
    public Dictionary<string, Node> Properties(Dictionary<string, Node> before, TableEntry changes)
    {
        var properties = new Dictionary<string, Node>(before);
        foreach ((string name, Entry given) in changes.Allow([.. before.Keys]).Items)
        {
            properties[name] = ByAge(given);
        }
        return properties;
    }

    /// <summary>Does some work, refusing it if it turns out to need its own result.</summary>
    public T Acyclic<T>(object key, string name, Entry entry, Func<T> work)
    {
        if (!inProgress.TryAdd(key, (name, entry)))
        {
            // The built-in files have no loop, so the link to mend is the user's.
            (string Name, Entry Entry)[] loop = [.. inProgress.Values.Skip(inProgress.IndexOf(key)), (name, entry)];
            Entry link = loop.Select(link => link.Entry).FirstOrDefault(link => !BuiltIns.Holds(link.Place)) ?? entry;
            throw link.Error(
                $"the definition is circular: {Spelling.Shorten(string.Join(" -> ", loop.Select(link => link.Name)))}. " +
                "For yesterday's value of x, write lag(x, 1).");
        }
        try
        {
            return work();
        }
        finally
        {
            inProgress.RemoveAt(inProgress.Count - 1);
        }
    }

    private static Compiler Start(Scenario scenario, Overrides overrides, bool deterministic, Dictionary<int, Along> lagAxes)
    {
        var graph = new Graph(scenario.Axes, scenario.Calendar.Days, deterministic) { Place = scenario.Document.Place };
        var compiler = new Compiler(scenario, overrides, graph, new Checks(graph, scenario.Calendar), lagAxes);
        graph.LeadInDays = compiler.ReadLeadInDays();
        return compiler;
    }

    private HostNode CheckedWhole(Node value, Place place, string what, int min, int max)
    {
        if (value is not HostNode { Shape: Shape.Single, Varies: not Varies.ByDay })
        {
            throw new InputException(place, $"{what} must be one number, the same for all ages and days.");
        }
        var whole = (HostNode)Checks.Within(value, new Allowed(min, max, Whole: true), what, place);

        // Refused now, if at all, so that no structure is built from it.
        _ = Graph.Values[whole];
        return whole;
    }

    /// <summary>False if a lag turns out to be by age, and the model must be built again.</summary>
    private bool Build()
    {
        _ = Mixing;
        new StructureReader(this).Read();
        var stores = new Stores(this);
        Dictionary<Store, Node> leadIn = Graph.LeadInDays > 0 ? new Day(this, stores).AdvanceLeadIn() : [];
        var day = new Day(this, stores);
        Updates = new Updates(leadIn, day.Advance());

        ReadOutcomes(day);
        evaluator.CheckTheRest(day.Anywhere());
        GuardAgainstOverflow(day);
        new StructureNotes(this).Add(day.FirstStep);
        return evaluator.Lags.Remember(day, Updates.Day);
    }

    private int ReadLeadInDays()
    {
        if (Document.Section("rollout")["from"] is not { } from)
        {
            return 0;
        }
        int days = Math.Max(0, -DayOf(from));
        if (days > MaxLeadInDays)
        {
            throw from.Error($"dosing may start at most {MaxLeadInDays:N0} days before the run.");
        }
        return days;
    }

    private void ReadOutcomes(Day day)
    {
        if (Document.Section("outcomes").Items.Count == 0)
        {
            throw Document.Error("the model has no [outcomes], so there is nothing to report.");
        }
        foreach (string section in (string[])["outcomes", "series"])
        {
            foreach ((string name, Entry entry) in Document.Section(section).Items)
            {
                if (Outcomes.Count == MaxOutcomes || Outcomes.ContainsKey(name))
                {
                    throw entry.Error($"'{name}' is already an outcome, or there are more than the limit of {MaxOutcomes}.");
                }
                Outcomes[name] = OutcomeNodes.Read(name, entry.AsTable(), dailyOnly: section == "series", day, this);
            }
        }
    }

    /// <summary>Ageing can gather everyone in one group, so the limit applies to all ages together, births included.</summary>
    private void GuardAgainstOverflow(Day day)
    {
        if (Graph.Deterministic)
        {
            return;
        }
        var ages = new AgeMaths(Graph);
        Node everyone = ages.Total(Population);
        if (day.Inflows.Count > 0)
        {
            Node known = Graph.Sum(day.Inflows.Where(inflow => inflow is HostNode));
            everyone = Graph.Add(everyone, OverTime.Cumulative(ages.Total(known), Graph));
        }
        Checks.Within(
            everyone, new Allowed(0, Parameter.MaxPeople), "the total population", PlaceOfPopulation,
            " Counts would overflow; use --deterministic, or a smaller population.");
        if (day.Inflows.Any(inflow => inflow is not HostNode))
        {
            Node present = Graph.Sum(Structure.Cells.Select(cell => Counts.ToReal(day.People(cell))));
            Headcount = ages.Total(Graph.Add(present, Graph.Sum(day.Inflows)));
        }
    }
}
