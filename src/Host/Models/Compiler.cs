using SvEir.Host.Inputs;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models.Graphs;
using SvEir.Host.Models.Language;
using SvEir.Host.Models.Stepping;
using SvEir.Host.Rollout;
using SvEir.Host.Scenarios;

namespace SvEir.Host.Models;

/// <summary>
/// Builds the graph of a scenario at one point, and is the compiled model afterwards: points with the same structure are
/// bound to it in turn.
/// </summary>
internal sealed class Compiler
{
    private const int MaxLeadInDays = 3660, MaxOutcomes = 200;

    private readonly OrderedDictionary<object, (string Name, Entry Entry)> inProgress = [];
    private readonly Evaluator evaluator;
    private Scheme? scheme;

    private Compiler(Scenario scenario, Dictionary<string, Entry> overrides, bool deterministic, HashSet<int> lagsByAge)
    {
        (Scenario, LagsByAge) = (scenario, lagsByAge);
        Graph = new Graph(scenario.Ages.Count, Calendar.Days, deterministic) { Place = scenario.Document.Place };
        (Counts, Checks) = (new Counts(Graph), new Checks(Graph, scenario.Ages, Calendar));
        Parameters = new ParameterNodes(Graph, scenario, overrides);
        Document = Parameters.Chosen(scenario.Document.Without("parameters", "policies", Parameter.Population, Parameter.Contacts))
            .AsTable();
        (Structure, Campaign, evaluator) = (new StructureReader(this), new Campaign(this), new Evaluator(this));
    }

    public Scenario Scenario { get; }

    /// <summary>The scenario's sections, with the choices of this structure made.</summary>
    public TableEntry Document { get; }

    public Calendar Calendar => Scenario.Calendar;

    public Graph Graph { get; }

    public Counts Counts { get; }

    public Checks Checks { get; }

    public ParameterNodes Parameters { get; }

    public StructureReader Structure { get; }

    public Campaign Campaign { get; }

    public Scheme Scheme => scheme ??= Guarded(this, "[stepping]", Document, () => Scheme.Read(Document.Section("stepping"), this));

    /// <summary>The lags, by order of first use, that hold one value per age. The others hold a single value.</summary>
    public HashSet<int> LagsByAge { get; }

    public OrderedDictionary<string, OutcomeNodes> Outcomes { get; } = [];

    public Dictionary<Store, Node> LeadInUpdates { get; private set; } = [];

    public Dictionary<Store, Node> DayUpdates { get; private set; } = [];

    /// <summary>If people enter at a rate that depends on state: everyone in the model, to be watched for overflow.</summary>
    public Node? Headcount { get; private set; }

    public Node Population => evaluator.Parameter(Parameter.Population) is { Varies: not Varies.ByDay, Shape: not Shape.Matrix } people
        ? HostMaths.Widen(Graph, people, Shape.ByAge)
        : throw new InputException(
            Parameters.PlaceOf(Parameter.Population), "the population must be one number per age group, at the start.");

    /// <summary>The number of each day, as files count them.</summary>
    public Node Today => Graph.Host("day", Shape.Single, Varies.ByDay, [], _ =>
        [.. Enumerable.Range(Calendar.FirstNumber - Graph.LeadInDays, Graph.Steps).Select(day => (double)day)]);

    public Node AllButOldest =>
        Graph.Host("all but the oldest", Shape.ByAge, Varies.Never, [], _ => [.. Enumerable.Repeat(1.0, Graph.Ages - 1), 0]);

    public static Compiler Compile(Scenario scenario, Dictionary<string, Entry> overrides, bool deterministic)
    {
        HashSet<int> lagsByAge = [];
        while (true)
        {
            var compiler = new Compiler(scenario, overrides, deterministic, lagsByAge);
            if (compiler.Build())
            {
                return compiler;
            }
        }
    }

    /// <summary>A value that does not depend on state.</summary>
    public HostNode Input(Entry entry) => (HostNode)evaluator.Value(entry, default);

    /// <summary>One number, or one per age group.</summary>
    public Node ByAge(Entry entry, Scope scope = default) => evaluator.Value(entry, scope) is { Shape: not Shape.Matrix } value
        ? value
        : throw entry.Error("this is a matrix, but one value per age group is needed; use mix(matrix, value).");

    /// <summary>An input that is the same on all days, filling a shape.</summary>
    public Node Lasting(Entry entry, string what, Shape shape = Shape.ByAge) =>
        Input(entry) is { Varies: not Varies.ByDay } value && value.Shape <= shape
            ? HostMaths.Widen(Graph, value, shape)
            : throw entry.Error(
                $"'{what}' must be one number{(shape == Shape.ByAge ? " or one per age group" : "")}, the same on all days.");

    /// <summary>A whole number that the structure is built from.</summary>
    public int Whole(Entry entry, string what, int min, int max, Level? level = null) =>
        Whole(evaluator.Value(entry, new Scope(Level: level)), entry.Place, what, min, max);

    public int Whole(Node value, Place place, string what, int min, int max) =>
        (int)Parameters.Fixed(Checks.Within(value, min, max, whole: true, what, () => place), place, what);

    /// <summary>A date or a day's number, as days from the start.</summary>
    public int DayOf(Entry entry) => Whole(entry, "the day", -10 * Calendar.MaxDays, 10 * Calendar.MaxDays) - Calendar.FirstNumber;

    /// <summary>A level's properties: those before, with the ones that a table gives.</summary>
    public Dictionary<string, Node> Properties(Dictionary<string, Node> before, TableEntry changes) =>
        changes.Allow([.. before.Keys]) is var allowed && allowed.Items.Count == 0
            ? before
            : before.ToDictionary(property => property.Key, property => allowed[property.Key] is { } given ? ByAge(given) : property.Value);

    /// <summary>Does some work, refusing it if it turns out to need its own result.</summary>
    public T Guarded<T>(object key, string name, Entry entry, Func<T> work)
    {
        if (!inProgress.TryAdd(key, (name, entry)))
        {
            // The built-in files have no loop, so the link to mend is the user's.
            (string Name, Entry Entry)[] loop = [.. inProgress.Values.Skip(inProgress.IndexOf(key)), (name, entry)];
            throw (loop.Select(link => link.Entry).FirstOrDefault(link => !BuiltIns.Holds(link.Place)) ?? entry).Error(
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

    private bool Build()
    {
        if (Document.Section("rollout")["from"] is { } from)
        {
            Graph.LeadInDays = Math.Max(0, -DayOf(from)) is var days and <= MaxLeadInDays
                ? days
                : throw from.Error($"dosing may start at most {MaxLeadInDays:N0} days before the run.");
        }
        Structure.Read(Document, Campaign);
        var stores = new Stores(this);
        LeadInUpdates = Graph.LeadInDays > 0 ? new Day(this, stores).Advance(leadIn: true) : [];
        var day = new Day(this, stores);
        DayUpdates = day.Advance(leadIn: false);

        ReadOutcomes(day);
        evaluator.CheckTheRest(day);
        GuardAgainstOverflow(stores.Inflows, day);
        return evaluator.Lags.Remember(day, DayUpdates);
    }

    private void ReadOutcomes(Day day)
    {
        foreach (string section in (string[])["outcomes", "series"])
        {
            foreach ((string name, Entry entry) in Document.Section(section).Items)
            {
                if (Outcomes.Count == MaxOutcomes
                    || !Outcomes.TryAdd(name, OutcomeNodes.Read(name, entry.AsTable(), section == "series", day, this)))
                {
                    throw entry.Error($"'{name}' is already an outcome, or there are more than the limit of {MaxOutcomes}.");
                }
            }
            if (Outcomes.Count == 0)
            {
                throw Document.Error("the model has no [outcomes], so there is nothing to report.");
            }
        }
    }

    /// <summary>Ageing can gather everyone in one group, so the limit applies to all ages together, births included.</summary>
    private void GuardAgainstOverflow(List<Node> inflows, Day day)
    {
        if (Graph.Deterministic)
        {
            return;
        }
        var ages = new AgeMaths(Graph);
        Node entered = OverTime.Cumulative(ages.Total(Graph.Sum(inflows.Where(inflow => inflow is HostNode))), Graph);
        Checks.Within(
            inflows.Count == 0 ? ages.Total(Population) : Graph.Add(ages.Total(Population), entered), 0, Parameter.MaxPeople,
            "the total population", Parameters.PlaceOf(Parameter.Population),
            " Counts would overflow; use --deterministic, or a smaller population.");
        if (inflows.Any(inflow => inflow is not HostNode))
        {
            Node present = Graph.Sum(Structure.Cells.Select(cell => Counts.ToReal(day.People(cell))));
            Headcount = ages.Total(Graph.Add(present, Graph.Sum(inflows)));
        }
    }
}
