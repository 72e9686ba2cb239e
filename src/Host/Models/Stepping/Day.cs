using SvEir.Host.Models.Graphs;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Models.Stepping;

/// <summary>
/// One day, in order: the steps of the flows with a rate, the ends of fixed stays, doses, and flows of a given number of people.
/// As a moment it holds the people at its start and each flow's total.
/// </summary>
internal sealed class Day(Compiler compiler, Stores stores) : Moment
{
    /// <summary>Fewer expected people than this count as none, which keeps slow, subnormal numbers out.</summary>
    private const double Negligible = 1e-100;

    private readonly Dictionary<Cell, Node> morning = stores.PeopleAtStart();
    private readonly List<Step> steps = [];
    private readonly Dictionary<Transition, Node> totals = [];
    private readonly Dictionary<Transition, Node[]> divided = [];
    private Dictionary<Cell, Node> people = [];
    private Evening? evening;

    public override Moment? End => evening;

    private Graph Graph => compiler.Graph;

    private Counts Counts => compiler.Counts;

    public override Node People(Cell cell) => morning[cell];

    public override Node? Carried(Flow flow, Compartment? target, Level? level)
    {
        if (flow.HasRate)
        {
            return Graph.Divide(Graph.Sum(steps.Select(step => step.MeanOf(flow, target, level))), Graph.Literal(steps.Count));
        }
        Node?[] parts = [.. PartsOf(flow, target, level).Select(part =>
            part.Branch is { } branch ? divided.GetValueOrDefault(part.Transition)?[branch] : totals.GetValueOrDefault(part.Transition))];
        return parts.Contains(null) ? null : Counts.ToReal(Counts.Sum(parts!));
    }

    /// <summary>What each store holds afterwards. A day of the lead-in moves only those who are given doses.</summary>
    public Dictionary<Store, Node> Advance(bool leadIn)
    {
        people = new Dictionary<Cell, Node>(morning);
        for (int index = 0; index < (leadIn ? 0 : compiler.Scheme.StepsPerDay); index++)
        {
            steps.Add(compiler.Scheme.Name == Scheme.RungeKutta ? new RungeKuttaStep(compiler, people)
                : new DiscreteStep(compiler, people, index));
            people = steps[^1].Advance();
        }

        Flow[] flows = leadIn ? [] : [.. compiler.Structure.Flows.Values];
        Transition[] stays = [.. flows.Where(flow => flow.Kind == FlowKind.AfterDays).SelectMany(flow => flow.Transitions)];
        foreach (Transition stay in stays)
        {
            totals[stay] = EndStay(stay.Source!);
        }
        Array.ForEach(stays, Deliver);
        GiveDoses();
        foreach (Flow flow in flows.Where(flow => flow.Kind == FlowKind.People))
        {
            MoveNumber(flow);
        }
        return Settle([.. leadIn ? compiler.Structure.Dosed.SelectMany(compartment => compartment.Cells) : compiler.Structure.Cells]);
    }

    private Node EndStay(Cell cell)
    {
        Store ring = stores.RingOf(cell);
        Node[] operands = cell.LosesPeople ? [Graph.InLanes(people[cell], Shape.ByAge)] : [];
        return Take(cell, Graph.Lane(cell.LosesPeople ? Op.Release : Op.Recall, Shape.ByAge, operands, ring, Counts.KeyOf(cell.Name)));
    }

    private void GiveDoses()
    {
        Cell[] cells = [.. compiler.Structure.Dosed.SelectMany(compartment => compartment.Cells)];
        Cell After(Cell cell) => cell.Compartment.CellAt(cell.Compartment.Stratum!.After(cell.Level!), cell.Stage);
        foreach (Cell cell in cells.Where(cell => cell.Days > 0))
        {
            Put(After(cell), EndStay(cell));
        }
        foreach (Rollout.Course course in compiler.Campaign.Courses)
        {
            foreach (Cell cell in cells.Where(cell => cell.Level == course.Overdue))
            {
                Put(After(cell), Take(cell, Counts.Portion(people[cell], course.ShareCompleting!, cell.Name)));
            }
            Cell[] unvaccinated = [.. cells.Where(cell => cell.Level == compiler.Campaign.Unvaccinated)];
            Node pool = Counts.Sum(unvaccinated.Select(cell => people[cell]));
            if (course.Candidates is { } candidates)
            {
                pool = Counts.Plus(pool, Counts.Minus(Counts.Of(candidates), Counts.Lesser(Counts.Of(candidates), pool)));
            }
            foreach ((Cell cell, Node dosed) in Select(Counts.Of(course.FirstDoses), unvaccinated, pool, course.Name))
            {
                Put(cell.Compartment.CellAt(course.First, cell.Stage), dosed);
            }
        }
    }

    private void MoveNumber(Flow flow)
    {
        Node amount = compiler.Checks.Within(
            compiler.ByAge(flow.Amount, new Scope(this)), 0, Scenarios.Parameter.MaxPeople, $"the people of {flow.Name}",
            flow.Amount.Place);
        Node wanted = Counts.Round(amount, flow.Name);
        if (flow.Transitions is [{ Source: null } inflow])
        {
            totals[inflow] = wanted;
            stores.Inflows.Add(amount);
        }
        else
        {
            Cell[] cells = [.. flow.Transitions.Select(transition => transition.Source!)];
            var taken = Select(wanted, cells, Counts.Sum(cells.Select(cell => people[cell])), flow.Name);
            flow.Transitions.ForEach(transition => totals[transition] = taken[transition.Source!]);
        }
        flow.Transitions.ForEach(Deliver);
    }

    /// <summary>
    /// Takes people at random from a pool, of which the cells are a part or all. Each draw is a binomial held to the range of
    /// the hypergeometric that it stands for, so it is exact when all of the pool is taken, or all of it is in one cell.
    /// </summary>
    private Dictionary<Cell, Node> Select(Node wanted, Cell[] cells, Node pool, string stream)
    {
        Dictionary<Cell, Node> taken = [];
        wanted = Counts.Lesser(wanted, pool);
        foreach (Cell cell in cells)
        {
            Node here = people[cell], elsewhere = Counts.Minus(pool, here);
            Node drawn = Counts.Draw(wanted, Graph.Divide(Counts.ToReal(here), Counts.ToReal(pool)), $"{stream} from {cell.Name}");
            Node others = Counts.Lesser(Counts.Minus(wanted, drawn), elsewhere);
            taken[cell] = Take(cell, Counts.Lesser(Counts.Minus(wanted, others), here));
            (wanted, pool) = (Counts.Minus(wanted, taken[cell]), elsewhere);
        }
        return taken;
    }

    private void Deliver(Transition transition)
    {
        divided[transition] = Branching.Divide(totals[transition], transition, "", this, compiler);
        foreach ((Branch branch, Node moved) in transition.Branches.Zip(divided[transition]).Where(part => part.First.Target is not null))
        {
            Put(branch.Target!, moved);
        }
    }

    private Node Take(Cell cell, Node moved)
    {
        people[cell] = Counts.Minus(people[cell], moved);
        return moved;
    }

    private void Put(Cell cell, Node moved) => people[cell.Entrants ?? cell] = Counts.Plus(people[cell.Entrants ?? cell], moved);

    private Dictionary<Store, Node> Settle(Cell[] cells)
    {
        Dictionary<Store, Node> updates = [];
        foreach (Cell cell in cells)
        {
            Node settled = people[cell];
            if (cell.Entrants is { } entrants)
            {
                Node entering = Graph.InLanes(people[entrants], Shape.ByAge);
                Store ring = stores.RingOf(cell);
                settled = cell.LosesPeople ? Graph.Lane(Op.Admit, Shape.ByAge, [settled, entering], ring) : Counts.Plus(settled, entering);
                updates[ring] = cell.LosesPeople ? settled : Graph.Lane(Op.Remember, Shape.ByAge, [entering], ring);
                people[entrants] = Graph.Zero;
            }
            if (Graph.Deterministic && settled != morning[cell])
            {
                settled = Graph.IfLess(settled, Graph.Literal(Negligible), Graph.Zero, settled);
            }
            updates[stores.RowOf(cell)] = people[cell] = Graph.InLanes(settled, Shape.ByAge);
        }
        evening = new Evening(this);
        return updates;
    }

    private sealed class Evening(Day day) : Moment
    {
        public override Moment Start => day;

        public override Moment End => this;

        public override Node People(Cell cell) => day.people[cell];

        public override Node? Carried(Flow flow, Compartment? target, Level? level) => day.Carried(flow, target, level);
    }
}
