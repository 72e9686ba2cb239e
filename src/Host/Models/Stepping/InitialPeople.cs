using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models.Graphs;
using SvEir.Host.Models.Structures;
using SvEir.Host.Scenarios;
using SvEir.Host.Text;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Models.Stepping;

/// <summary>Who is in each compartment at the start. In a stochastic run they are whole people.</summary>
internal sealed class InitialPeople(Compiler compiler)
{
    /// <summary>The initial numbers may exceed the population by this many people, as shares that add up to 1 can in rounding.</summary>
    private const double Slack = 1e-6;

    private Graph Graph => compiler.Graph;

    public List<(Compartment Compartment, Node People)> ByCompartment()
    {
        Compartment[] seeded = [.. compiler.Structure.Compartments.Values.Where(compartment => compartment.Entry["initial"] is not null)];
        if (seeded.Where(compartment => compartment.Entry["initial"] is TextEntry { Value: Structure.Rest }).ToArray() is not [var rest])
        {
            throw compiler.Document["compartments"]!.Error(
                $"exactly one compartment needs initial = \"{Structure.Rest}\", to hold everyone else.");
        }

        List<(Compartment, Node)> placed = [];
        Node exactlyLeft = compiler.Population;
        Node left = WholePopulation();
        foreach (Compartment compartment in seeded.Where(compartment => compartment != rest))
        {
            Node exact = Given(compartment);
            Node people = Graph.Deterministic ? exact : Apportioned(compartment, exact, left);
            placed.Add((compartment, people));
            exactlyLeft = Graph.Subtract(exactlyLeft, exact);
            left = Graph.Subtract(left, people);
        }
        compiler.Checks.Within(
            exactlyLeft, Allowed.NotNegative with { Slack = Slack }, $"the number left for {rest.Name}", rest.Entry.Place,
            " The initial numbers in the other compartments exceed the population.");
        placed.Add((rest, Graph.Apply(Op.Max, left, Graph.Zero)));
        return placed;
    }

    /// <summary>In a fixed stay, those who leave on each of its days: they have just arrived, or are spread evenly through it.</summary>
    public Node[] ByDayDue(Compartment compartment, Node people)
    {
        Cell first = compartment.Cells[0];
        int days = compartment.CountedDays?[first] ?? first.Days;
        bool spread = compartment.Entry["spread"]?.AsFlag() ?? false;
        if (spread && days == 0)
        {
            throw compartment.Entry["spread"]!.Error("'spread' needs a flow out with 'after_days'.");
        }

        var due = new Node[days];
        Node gone = Graph.Zero;
        for (int day = 1; day <= days; day++)
        {
            double share = spread ? (double)day / days : 0;
            Node goneTonight = day == days ? people : Nearest(Graph.Multiply(people, Graph.Literal(share)));
            due[day - 1] = Graph.Subtract(goneTonight, gone);
            gone = goneTonight;
        }
        return due;
    }

    /// <summary>Whole people with the nearest total, by the largest remainders, and no more in a group than it has room for.</summary>
    private static double[] Apportion(double[] exact, double[] room)
    {
        double[] whole = [.. exact.Zip(room, (people, most) => Math.Min(Math.Floor(people), most))];
        double left = Math.Floor(exact.Sum() + 0.5) - whole.Sum();
        int[] claims = [.. Enumerable.Range(0, exact.Length).Where(age => whole[age] < Math.Min(exact[age], room[age]))
            .OrderByDescending(age => exact[age] - whole[age])];
        foreach (int age in claims.Take((int)Math.Min(left, claims.Length)))
        {
            whole[age]++;
        }
        return whole;
    }

    private Node Given(Compartment compartment)
    {
        Entry initial = compartment.Entry["initial"]!;
        IEnumerable<string> levels = compartment.Stratum?.Levels.Select(level => level.Name) ?? [];
        if (initial is TableEntry table && table.Items.Keys.Intersect(levels).FirstOrDefault() is { } level
            && !Inputs.AgeBand.TryParse(level, out _))
        {
            throw initial.Error(
                $"'initial' is by age, not by level such as '{level}': everyone starts in the first level. To move some at once, " +
                "add a flow with to_level and people = \"if(day == 1, NUMBER, 0)\".");
        }
        string what = $"the initial number in {compartment.Name}";
        Node people = compiler.Checks.Within(compiler.Constant(initial, "initial"), Allowed.NotNegative, what, initial.Place);
        return compiler.Groups.SharedOut(people, what, initial.Place);
    }

    /// <summary>Each age group keeps its total, however finely groups divide it.</summary>
    private Node WholePopulation()
    {
        PopulationAxes axes = Graph.Axes;
        if (Graph.Deterministic || !axes.HasGroups)
        {
            return Nearest(compiler.Population);
        }
        return Graph.Host(null, Shape.ByAge, Varies.Never, [compiler.Population], x =>
        {
            double[] whole = new double[axes.Count];
            for (int age = 0; age < axes.Ages.Count; age++)
            {
                int[] subgroups = axes.From(age, axes.AllSets);
                double[] exact = Array.ConvertAll(subgroups, subgroup => x[0][subgroup]);
                foreach ((int subgroup, double people) in subgroups.Zip(Apportion(exact, Array.ConvertAll(exact, Math.Ceiling))))
                {
                    whole[subgroup] = people;
                }
            }
            return whole;
        });
    }

    private HostNode Apportioned(Compartment compartment, Node exact, Node room)
    {
        compiler.Notes.Add(compartment.Entry["initial"]!.Place, values => values[exact].Sum() is > 0 and < 0.5 and var total
            ? $"the {Figures.Readable(total)} people who start in {compartment.Name} round to nobody in a stochastic run. Give at least 1."
            : null);
        return Graph.Host(null, Shape.ByAge, Varies.Never, [exact, room], x => Apportion(x[0], x[1]));
    }

    private Node Nearest(Node people) => Graph.Deterministic ? people : Graph.Apply(Op.Floor, Graph.Add(people, Graph.Literal(0.5)));
}
