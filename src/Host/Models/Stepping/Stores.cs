using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models.Graphs;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Models.Stepping;

/// <summary>Where each cell's people are kept from day to day, and who is there at the start.</summary>
internal sealed class Stores
{
    private readonly Compiler compiler;
    private readonly Dictionary<Cell, StateNode> rows = [];
    private readonly Dictionary<Cell, Store> rings = [];

    public Stores(Compiler compiler)
    {
        this.compiler = compiler;
        foreach (Cell cell in compiler.Structure.Cells)
        {
            rows[cell] = Graph.State(new Store(Shape.ByAge));
            if (cell.Days > 0)
            {
                rings[cell] = new Store(Shape.ByAge, cell.Days + (cell.LosesPeople ? StageRows.Cohorts : 0), cell.Days);
            }
        }
        PlaceInitialPeople();
    }

    /// <summary>The people a day who enter the population.</summary>
    public List<Node> Inflows { get; } = [];

    private Graph Graph => compiler.Graph;

    public Store RowOf(Cell cell) => rows[cell].Store;

    public Store RingOf(Cell cell) => rings[cell];

    public Dictionary<Cell, Node> PeopleAtStart() => compiler.Structure.Cells.SelectMany(cell => cell.Parts)
        .ToDictionary(cell => cell, cell => rows.GetValueOrDefault(cell) ?? Graph.Zero);

    private void PlaceInitialPeople()
    {
        Compartment[] seeded = [.. compiler.Structure.Compartments.Values.Where(compartment => compartment.Entry["initial"] is not null)];
        if (seeded.Where(compartment => compartment.Entry["initial"] is TextEntry { Value: StructureReader.Rest })
            .ToArray() is not [var rest])
        {
            throw compiler.Document["compartments"]!.Error(
                $"exactly one compartment needs initial = \"{StructureReader.Rest}\", to hold everyone else.");
        }
        Node others = Whole(compiler.Population);
        foreach (Compartment compartment in seeded.Where(compartment => compartment != rest))
        {
            Entry initial = compartment.Entry["initial"]!;
            Node people = Whole(compiler.Checks.Within(
                compiler.Lasting(initial, "initial"), 0, double.MaxValue, $"the initial number in {compartment.Name}", initial.Place));
            Place(compartment, people);
            others = Graph.Subtract(others, people);
        }
        Place(rest, compiler.Checks.Within(
            others, 0, double.MaxValue, $"the number left for {rest.Name}", rest.Entry.Place,
            " The initial numbers in the other compartments exceed the population."));
    }

    /// <summary>
    /// People start in the first level and stage. In a fixed stay they have just arrived, or are spread evenly through it.
    /// </summary>
    private void Place(Compartment compartment, Node people)
    {
        Cell cell = compartment.Cells[0];
        RowOf(cell).Initial[0] = compiler.Counts.Of(people);
        bool spread = compartment.Entry["spread"]?.AsFlag() ?? false;
        if (cell.Days == 0)
        {
            if (spread)
            {
                throw compartment.Entry["spread"]!.Error("'spread' needs a flow out with 'after_days'.");
            }
            return;
        }

        Store ring = rings[cell];
        Node Row(Node value) => cell.LosesPeople ? Graph.InLanes(value, Shape.ByAge) : compiler.Counts.Of(value);
        Node DueWithin(int days) => days == cell.Days
            ? people
            : Whole(Graph.Multiply(people, Graph.Literal(spread ? (double)days / cell.Days : 0)));
        for (int day = 0; day < cell.Days; day++)
        {
            ring.Initial[ring.Rows - cell.Days + (Graph.LeadInDays + day) % cell.Days] =
                Row(Graph.Subtract(DueWithin(day + 1), DueWithin(day)));
        }
        if (cell.LosesPeople)
        {
            ring.Initial[StageRows.Weight] = Row(people);
            ring.Initial[StageRows.EmptyOn] = Row(Graph.Literal(Graph.LeadInDays + cell.Days - 1));
        }
    }

    private Node Whole(Node people) => Graph.Deterministic ? people : Graph.Apply(Op.Floor, Graph.Add(people, Graph.Literal(0.5)));
}
