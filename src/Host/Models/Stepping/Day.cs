using SvEir.Host.Models.Graphs;
using SvEir.Host.Models.Structures;

namespace SvEir.Host.Models.Stepping;

/// <summary>
/// One day, in order: the steps of the flows with a rate, the ends of fixed stays, doses, and flows of a given number of people.
/// As a moment it holds the people at its start and each flow's total.
/// </summary>
internal sealed class Day(Compiler compiler, Stores stores) : Moment
{
    private readonly Census morning = stores.AtStart();
    private readonly List<Step> steps = [];
    private readonly Dictionary<Transition, Node> totals = [];
    private readonly Dictionary<Transition, Node[]> divided = [];
    private Census now = stores.AtStart();
    private Moment? evening;

    public override Moment? End => evening;

    /// <summary>The people a day who enter the population.</summary>
    public List<Node> Inflows { get; } = [];

    /// <summary>Where any flow's rate can be evaluated.</summary>
    public Moment FirstStep => steps[0];

    private Graph Graph => compiler.Graph;

    private Counts Counts => compiler.Counts;

    private IEnumerable<Flow> Flows => compiler.Structure.Flows.Values;

    public override Node People(Cell cell) => morning.People[cell];

    public override Node? Carried(Flow flow, Compartment? target, Level? level)
    {
        if (flow.HasRate)
        {
            return Graph.Divide(Graph.Sum(steps.Select(step => step.MeanOf(flow, target, level))), Graph.Literal(steps.Count));
        }
        Node moved = Graph.Zero;
        foreach ((Transition transition, int? branch) in PartsOf(flow, target, level))
        {
            Node? part = branch is { } taken ? divided.GetValueOrDefault(transition)?[taken] : totals.GetValueOrDefault(transition);
            if (part is null)
            {
                return null;
            }
            moved = Counts.Plus(moved, part);
        }
        return Counts.ToReal(moved);
    }

    /// <summary>Once the day is over: a moment at which whatever a flow or an outcome may say can be evaluated.</summary>
    public Moment Anywhere() => new Meanwhile(this, evening!);

    /// <summary>A day before the run, which moves only those who are given doses. Returns what each store holds afterwards.</summary>
    public Dictionary<Store, Node> AdvanceLeadIn()
    {
        new Dosing(compiler, stores, now).Advance();
        return stores.Settle(compiler.Structure.Timekeeping, now);
    }

    /// <summary>Returns what each store holds afterwards.</summary>
    public Dictionary<Store, Node> Advance()
    {
        for (int index = 0; index < compiler.Scheme.StepsPerDay; index++)
        {
            bool continuous = compiler.Scheme.Name == Scheme.RungeKutta;
            steps.Add(continuous ? new RungeKuttaStep(compiler, now, opensDay: index == 0) : new DiscreteStep(compiler, now, index));
            now = steps[^1].Advance();
        }
        EndStays();
        new Dosing(compiler, stores, now).Advance();
        foreach (Flow flow in Flows.Where(flow => flow.Kind == FlowKind.People))
        {
            MoveNumber(flow);
        }
        CountDown();

        Dictionary<Store, Node> updates = stores.Settle(compiler.Structure.Cells, now);
        evening = new Snapshot(this, now);
        return updates;
    }

    private void EndStays()
    {
        var moment = new Meanwhile(this, new Snapshot(this, now.Copy()));
        List<(Transition Stay, Movers Movers)> ending = [];
        foreach (Transition stay in Flows.Where(flow => flow.Kind == FlowKind.AfterDays).SelectMany(flow => flow.Transitions))
        {
            Cell cell = stay.Source!;
            Movers due = cell.Days > 0 ? stores.TakeDue(cell, now) : now.Take(cell, now.People[cell]);
            totals[stay] = due.People;
            ending.Add((stay, due));
        }
        foreach ((Transition stay, Movers movers) in ending)
        {
            Deliver(stay, movers, moment);
        }
    }

    private void MoveNumber(Flow flow)
    {
        var moment = new Meanwhile(this, new Snapshot(this, now.Copy()));
        var allowed = new Allowed(0, Scenarios.Parameter.MaxPeople, Slack: 1e-9);
        var scrutiny = new Scrutiny(compiler.Guards.Anyone, Refuses: false);
        Node amount = compiler.Amount(flow.Amount, new Scope(moment), allowed, $"the number of people of {flow.Name}", scrutiny);
        amount = compiler.Groups.SharedOut(amount, $"the number of people of {flow.Name}", flow.Amount.Place);
        Node wanted = Counts.Round(amount, flow.Name);
        if (flow.Transitions is [{ Source: null } inflow])
        {
            Inflows.Add(amount);
            totals[inflow] = wanted;
            Deliver(inflow, new Movers(wanted), moment);
            return;
        }

        Cell[] cells = [.. flow.Transitions.Select(transition => transition.Source!)];
        Node pool = Counts.Sum(cells.Select(cell => now.People[cell]));
        Dictionary<Cell, Movers> taken = Picking.Take(now, wanted, cells, pool, flow.Name, Graph);
        foreach (Transition transition in flow.Transitions)
        {
            totals[transition] = taken[transition.Source!].People;
        }
        foreach (Transition transition in flow.Transitions)
        {
            Deliver(transition, taken[transition.Source!], moment);
        }
    }

    private void Deliver(Transition transition, Movers movers, Moment moment)
    {
        divided[transition] = new Branching(compiler).Divide(movers.People, transition, "", moment);
        foreach ((Branch branch, Node people) in transition.Branches.Zip(divided[transition]))
        {
            if (branch.Target is { } target)
            {
                now.Put(target, movers with { People = people }, branch.KeepsLevel);
            }
        }
    }

    /// <summary>In a stay whose days are counted, everyone has a day less left.</summary>
    private void CountDown()
    {
        foreach (Cell cell in compiler.Structure.Cells.Where(cell => cell.Compartment.CountedDays is not null && cell.Stage > 0))
        {
            now.Put(cell.Compartment.CellAt(cell.Level, cell.Stage - 1), now.Take(cell, now.People[cell]), keepingLevel: true);
        }
    }

    /// <summary>What a flow at the end of the day sees: the day so far, and through current(), the people as they stand.</summary>
    private sealed class Meanwhile(Day day, Moment current) : Moment
    {
        public override Moment? End => day.End;

        public override Moment Current => current;

        public override Node People(Cell cell) => day.People(cell);

        public override Node? Carried(Flow flow, Compartment? target, Level? level) => day.Carried(flow, target, level);
    }

    private sealed class Snapshot(Day day, Census census) : Moment
    {
        public override Moment Start => day;

        public override Moment? End => day.End;

        public override Moment? Current => this == day.End ? null : this;

        public override Node People(Cell cell) => census.People[cell];

        public override Node? Carried(Flow flow, Compartment? target, Level? level) => day.Carried(flow, target, level);
    }
}
