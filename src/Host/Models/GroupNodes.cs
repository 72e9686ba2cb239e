using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models.Graphs;
using SvEir.Host.Models.Language;
using SvEir.Host.Models.Structures;
using SvEir.Host.Scenarios;
using SvEir.Host.Text;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Models;

/// <summary>How the people, and any other count, are divided between groups.</summary>
internal sealed class GroupNodes(Compiler compiler)
{
    public const string ShareName = "group_share";

    /// <summary>Shares that were typed to six places pass for adding up to 1.</summary>
    private const double ShareSlack = 1e-5;

    /// <summary>Each subgroup's share of the people of its age. It is by age even where there are no groups.</summary>
    public Node Shares => Graph.AtLeast(Shape.ByAge, SharesAlong(Axes.AllSets));

    private Graph Graph => compiler.Graph;

    private PopulationAxes Axes => compiler.Scenario.Axes;

    /// <summary>The people of each subgroup, from the population as it was given.</summary>
    public Node Divided(Node population, Place place)
    {
        foreach (PopulationAxis set in Axes.Sets)
        {
            Entry? shares = compiler.Document.Section(GroupSets.Section).Section(set.Name)[GroupSets.Shares];
            if (population.Along.HasFlag(set.Along) == (shares is not null) && !population.Is(0))
            {
                throw new InputException(place, shares is null
                    ? $"the population must be by {set.Name}, since that set has no 'shares'."
                    : $"the population is already by {set.Name}, so the set cannot have 'shares' too.");
            }
            population = shares is null ? population : Graph.Multiply(population, SharesOf(set, shares.AsTable()));
        }
        return Graph.Over(Axes.HasGroups ? Along.Everything : Along.None, population);
    }

    /// <summary>The people at the start, added up along all axes but some.</summary>
    public Node PeopleBy(Along kept) => new AgeMaths(Graph).TotalIn(kept, compiler.Population);

    /// <summary>A number of people, divided by population along the sets that it is not by.</summary>
    public Node SharedOut(Node people)
    {
        Along missing = Axes.AllSets & ~people.Along;
        if (missing == Along.None || people.Is(0))
        {
            return people;
        }
        return Graph.Over(Along.Everything, Graph.Multiply(people, SharesAlong(missing)));
    }

    /// <summary>As <see cref="SharedOut(Node)"/>, with a note if what may be each group's total is repeated at every age.</summary>
    public Node SharedOut(Node people, string what, Place place)
    {
        if (IsByGroupAlone(people))
        {
            compiler.Notes.Add(place, $"{what} is by group but not by age, so it is that many in each of the {Axes.Ages.Count} age groups. "
                + "To spread a group's total over its ages, multiply it by population / total_in(SET, population).");
        }
        return SharedOut(people);
    }

    /// <summary>Whether a value differs between groups, and is the same at each of several ages.</summary>
    public bool IsByGroupAlone(Node value) => Axes.Ages.Count > 1 && !value.Is(0) && !Graph.AxesOf(value).HasFlag(Along.Age);

    /// <summary>Each subgroup's share of the people who differ from it only along some sets.</summary>
    public Node SharesAlong(Along sets)
    {
        if (sets == Along.None)
        {
            return Graph.One;
        }
        var maths = new AgeMaths(Graph);
        Node people = compiler.Population;
        Node ofAllAges = PeopleBy(Axes.AllSets);
        Node weights = Graph.One;
        foreach (Node better in (Node[])[ofAllAges, people])
        {
            weights = Graph.IfLess(Graph.Zero, maths.TotalIn(~sets, better), better, weights);
        }
        return Graph.Divide(weights, maths.TotalIn(~sets, weights));
    }

    /// <summary>Whether a parameter is the whole of a compartment's initial number, and so counts people.</summary>
    public bool CountsPeople(string parameter) => Axes.HasGroups && compiler.Document.Section("compartments").Items.Values
        .Any(compartment => (compartment as TableEntry)?["initial"] is TextEntry initial && initial.Value.Trim() == parameter);

    /// <summary>In each subgroup, the value of its own group along an axis.</summary>
    public Node ByGroup(PopulationAxis set, Node[] values)
    {
        Shape shape = values.Any(value => value.Shape >= Shape.Matrix) ? Shape.MatrixByGroup : Shape.ByAge;
        Along along = values.Aggregate(set.Along, (others, value) => others | value.Along);
        if (values.Any(value => value is not HostNode))
        {
            Node Holds(Node value) => ByGroup(set, [.. values.Select(own => own == value ? Graph.One : Graph.Zero)]);
            Node chosen = values.Distinct().Aggregate(Graph.Zero, (others, value) => Graph.IfLess(Graph.Zero, Holds(value), value, others));
            return Graph.Over(along, chosen);
        }
        if (shape >= Shape.Matrix && Axes.Ages.Count > 1 && values.Any(value => value.Shape < Shape.Matrix))
        {
            throw new InputException(Graph.Place, $"some groups of {set.Name} have a matrix here, so all must.");
        }
        int columns = Graph.WidthOf(shape) / Axes.Count;
        HostNode result = HostMaths.EachDay(Graph, $"a value by {set.Name}", shape, values, x =>
        {
            double[] picked = new double[Axes.Count * columns];
            for (int i = 0; i < picked.Length; i++)
            {
                double[] own = x[set.IndexOf(i / columns)];
                picked[i] = own[i % own.Length];
            }
            return picked;
        });
        result.Along = along;
        return result;
    }

    private Node SharesOf(PopulationAxis set, TableEntry table)
    {
        string[] rest = [.. table.Items.Where(item => item.Value is TextEntry { Value: Structure.Rest }).Select(item => item.Key)];
        if (rest.Length > 1)
        {
            throw table[rest[1]]!.Error($"only one group of {set.Name} can be \"{Structure.Rest}\", but {Spelling.List(rest)} are.");
        }
        Node[] given = [.. table.Items.Select(item => rest.Contains(item.Key) ? Graph.Zero : Share(set, item.Key, item.Value))];
        Node shares = ByGroup(set, given);
        Node sum = new AgeMaths(Graph).TotalIn(shares.Along & ~set.Along, shares);
        var allowed = new Allowed(rest.Length == 0 ? 1 : 0, 1, Slack: ShareSlack);
        string advice = rest.Length == 0 ? $" One group may be \"{Structure.Rest}\"." : "";
        sum = compiler.Checks.Within(sum, allowed, $"the sum of the shares of {set.Name}", table.Place, advice);
        if (rest.Length == 0)
        {
            return Graph.Divide(shares, sum);
        }
        Node isRest = ByGroup(set, [.. set.Labels.Select(label => label == rest[0] ? Graph.One : Graph.Zero)]);
        Node whole = Graph.Apply(Op.Max, sum, Graph.One);
        return Graph.Divide(Graph.IfLess(Graph.Zero, isRest, Graph.Subtract(whole, sum), shares), whole);
    }

    private Node Share(PopulationAxis set, string group, Entry entry)
    {
        Node share = compiler.Input(entry);
        if (share.Varies == Varies.ByDay || share.Shape >= Shape.Matrix)
        {
            throw entry.Error($"the share of {group} must be one number or one per age group, the same on all days.");
        }
        PopulationAxis? later = Axes.Sets.SkipWhile(other => other != set).FirstOrDefault(other => share.Along.HasFlag(other.Along));
        if (later is not null && !share.Is(0))
        {
            throw entry.Error($"a share of {set.Name} can be by age and by the sets before it, but not by {later.Name}.");
        }
        return compiler.Checks.Within(share, Allowed.Share, $"the share of {group}", entry.Place);
    }
}
