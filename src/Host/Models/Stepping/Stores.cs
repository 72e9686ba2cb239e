using SvEir.Host.Models.Graphs;
using SvEir.Host.Models.Structures;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Models.Stepping;

/// <summary>Where each cell's people are kept from day to day.</summary>
internal sealed class Stores
{
    /// <summary>Fewer expected people than this count as none, which keeps slow, subnormal numbers out.</summary>
    private const double Negligible = 1e-100;

    private readonly Compiler compiler;
    private readonly Dictionary<Cell, StateNode> rows = [], cohorts = [];
    private readonly Dictionary<Cell, Store> rings = [];
    private readonly Dictionary<Compartment, Node> initialPeople = [];

    public Stores(Compiler compiler)
    {
        this.compiler = compiler;
        foreach (Cell cell in compiler.Structure.Cells)
        {
            rows[cell] = Graph.State(new Store(Shape.ByAge));
            if (cell.Days > 0)
            {
                rings[cell] = new Store(Shape.ByAge, cell.Days + (cell.LosesPeople ? StageRows.Cohorts : 0), cell.Days)
                {
                    DaysInUse = cell.Compartment.KeepsTime ? cell.Level!.DaysAtPoint : null,
                };
            }
            if (cell.Cohorts > 0)
            {
                cohorts[cell] = Graph.State(new Store(Shape.ByAge, cell.Cohorts));
            }
        }
        var initial = new InitialPeople(compiler);
        foreach ((Compartment compartment, Node people) in initial.ByCompartment())
        {
            initialPeople[compartment] = people;
            Place(compartment, people, initial.ByDayDue(compartment, people));
        }
        if (compiler.Campaign.Courses.Any(course => course.Schedule.Already.Length > 0))
        {
            PlaceDosed();
        }
    }

    private Graph Graph => compiler.Graph;

    private Counts Counts => compiler.Counts;

    /// <summary>
    /// The people among whom a dose that is blind to infection falls: the eligible. If more people start where doses are given, the
    /// eligible are a fair sample of those, and a dose misses as often as it would among them all.
    /// </summary>
    public Node BlindCandidates()
    {
        Node inReach = Graph.Apply(Op.Min, compiler.Population, InitialWhereDosed());
        return Graph.Apply(Op.Floor, Graph.Apply(Op.Max, compiler.Campaign.Eligible(), inReach));
    }

    public Census AtStart() => new(
        Graph,
        compiler.Structure.Cells.SelectMany(cell => cell.Parts)
            .ToDictionary(cell => cell, cell => rows.GetValueOrDefault(cell) ?? Graph.Zero),
        cohorts.ToDictionary(cell => cell.Key, Node (cell) => cell.Value));

    /// <summary>Takes those whose days in a ring are over.</summary>
    public Movers TakeDue(Cell cell, Census census)
    {
        long key = Counts.KeyOf(cell.Name);
        Node due = cell.LosesPeople
            ? Graph.Lane(Op.Release, Shape.ByAge, [Graph.InLanes(census.People[cell], Shape.ByAge)], rings[cell], key)
            : Graph.Lane(Op.Recall, Shape.ByAge, [], rings[cell], key);
        return census.Take(cell, due);
    }

    /// <summary>Ends the day in some cells, and returns what their stores then hold.</summary>
    public Dictionary<Store, Node> Settle(IEnumerable<Cell> cells, Census census)
    {
        Dictionary<Store, Node> updates = [];
        foreach (Cell cell in cells)
        {
            Node settled = cell.Entrants is null ? census.People[cell] : Admit(cell, census, updates);
            if (Graph.Deterministic && settled != rows[cell])
            {
                settled = Graph.IfLess(settled, Graph.Literal(Negligible), Graph.Zero, settled);
            }
            census.People[cell] = Graph.InLanes(settled, Shape.ByAge);
            updates[rows[cell].Store] = census.People[cell];
            if (cohorts.TryGetValue(cell, out StateNode? weights))
            {
                updates[weights.Store] = new CohortMaths(Graph).NextDay(census.Cohorts[cell]);
            }
        }
        return updates;
    }

    /// <summary>Adds today's entrants to a ring, and returns all who are then in it.</summary>
    private Node Admit(Cell cell, Census census, Dictionary<Store, Node> updates)
    {
        Store ring = rings[cell];
        Node entering = Graph.InLanes(census.People[cell.Entrants!], Shape.ByAge);
        census.People[cell.Entrants!] = Graph.Zero;
        if (cell.LosesPeople)
        {
            return updates[ring] = Graph.Lane(Op.Admit, Shape.ByAge, [Graph.InLanes(census.People[cell], Shape.ByAge), entering], ring);
        }
        Node all = Counts.Plus(census.People[cell], entering);
        updates[ring] = Graph.Lane(Op.Remember, Shape.ByAge, [entering], ring);
        return all;
    }

    private Node InitialWhereDosed() =>
        Graph.Sum(compiler.Structure.Dosed.Select(compartment => initialPeople.GetValueOrDefault(compartment, Graph.Zero)));

    /// <summary>Takes those who had a dose before the run out of the first level, and puts them part-way through their phases.</summary>
    private void PlaceDosed()
    {
        Node present = InitialWhereDosed();
        var dosed = new InitiallyDosed(compiler, compiler.Campaign.IsBlind ? Graph.Apply(Op.Max, present, BlindCandidates()) : present);
        foreach (Compartment compartment in compiler.Structure.Dosed.Where(initialPeople.ContainsKey))
        {
            Node unvaccinated = initialPeople[compartment];
            foreach (InitialLevel level in dosed.In(compartment, initialPeople[compartment]))
            {
                PlacePartWay(compartment.CellAt(level.Level, 0), level);
                unvaccinated = Graph.Subtract(unvaccinated, level.People);
            }
            rows[compartment.Cells[0]].Store.Initial[0] = Counts.Of(Graph.Apply(Op.Max, unvaccinated, Graph.Zero));
        }
    }

    private void PlacePartWay(Cell cell, InitialLevel level)
    {
        rows[cell].Store.Initial[0] = Counts.Of(level.People);
        if (cohorts.TryGetValue(cell, out StateNode? weights))
        {
            foreach ((int row, Node values) in level.CohortRows(cell.Cohorts, Graph).Index())
            {
                weights.Store.Initial[row] = Graph.InLanes(values, Shape.ByAge);
            }
        }
        if (cell.Days > 0)
        {
            FillRing(cell, level.People, level.ByDaysSpent.Select(cohort => (cell.Days - 1 - cohort.Key, cohort.Value)));
        }
    }

    /// <summary>People start in the first level and stage.</summary>
    /// <param name="due">In a fixed stay: those who leave on each of its days.</param>
    private void Place(Compartment compartment, Node people, Node[] due)
    {
        Cell cell = compartment.Cells[0];
        if (compartment.CountedDays is not null)
        {
            for (int daysLeft = 0; daysLeft < due.Length; daysLeft++)
            {
                rows[compartment.CellAt(cell.Level, daysLeft)].Store.Initial[0] = Counts.Of(due[daysLeft]);
            }
            return;
        }
        rows[cell].Store.Initial[0] = Counts.Of(people);
        if (cell.Days > 0)
        {
            FillRing(cell, people, due.Select((leaving, day) => (Graph.LeadInDays + day, leaving)));
        }
    }

    /// <param name="due">Those who leave on some steps.</param>
    private void FillRing(Cell cell, Node people, IEnumerable<(int Step, Node People)> due)
    {
        // A ring that loses people holds weights, which are reals.
        Store ring = rings[cell];
        Node Row(Node value) => cell.LosesPeople ? Graph.InLanes(value, Shape.ByAge) : Counts.Of(value);
        int lastStep = 0;
        foreach ((int step, Node leaving) in due)
        {
            ring.Initial[ring.Rows - cell.Days + step % cell.Days] = Row(leaving);
            lastStep = Math.Max(lastStep, step);
        }
        if (cell.LosesPeople)
        {
            ring.Initial[StageRows.Weight] = Row(people);
            ring.Initial[StageRows.EmptyOn] = Row(Graph.Literal(lastStep));
        }
    }
}
