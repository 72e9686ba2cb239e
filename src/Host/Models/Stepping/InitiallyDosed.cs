using SvEir.Host.Models.Graphs;
using SvEir.Host.Models.Structures;
using SvEir.Host.Models.Vaccination;
using SvEir.Host.Text;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Models.Stepping;

/// <summary>The people of one compartment who start in a level that a dose leads to.</summary>
/// <param name="ByDaysSpent">Those people, by the days that they have been there; all under 0 if the level has no clock.</param>
internal sealed record InitialLevel(Level Level, Node People, SortedList<int, Node> ByDaysSpent)
{
    /// <summary>A store's rows, each as wide as the ages, although the cohorts of one age lie side by side in it.</summary>
    public IEnumerable<Node> CohortRows(int cohorts, Graph graph)
    {
        int[] slots = [.. ByDaysSpent.Keys.Select(days => days + 1)];
        void Interleave(HostValues values, double[][] people, double[] weights)
        {
            for (int cohort = 0; cohort < slots.Length; cohort++)
            {
                for (int age = 0; age < graph.Subgroups; age++)
                {
                    weights[age * cohorts + slots[cohort]] = people[cohort][age];
                }
            }
        }

        Node all = graph.HostVarying(null, Shape.ByAge, Varies.ByPoint, [.. ByDaysSpent.Values], Interleave, cohorts * graph.Subgroups);
        return Enumerable.Range(0, cohorts).Select(row => InitiallyDosed.RowOf(all, row, graph));
    }
}

/// <summary>Divides the people that the schedules' 'already' names between levels, and between the days of each.</summary>
internal sealed class InitiallyDosed
{
    /// <summary>Fewer people than this share of those named may be missing without a note, as when a few start infected.</summary>
    private const double MostMissing = 0.01;

    private readonly Compiler compiler;

    /// <summary>By age: the share of a compartment's people that stands for the whole population.</summary>
    private readonly Node scale;

    /// <summary>For each level and the days spent in it: the shares of the population that go there, and how much of each.</summary>
    private readonly Dictionary<(Level Level, int Days), Dictionary<Node, double>> cohorts = [];

    /// <param name="pool">The people from whom they are drawn.</param>
    public InitiallyDosed(Compiler compiler, Node pool)
    {
        this.compiler = compiler;
        Node wanted = Graph.Multiply(compiler.Campaign.PriorShare, compiler.Population);
        scale = Graph.Divide(compiler.Population, Graph.Apply(Op.Max, pool, wanted));
        foreach (Course course in compiler.Campaign.Courses)
        {
            Array.ForEach(course.Schedule.Already, prior => Add(course, prior));
        }
        Node missing = Graph.Apply(Op.Max, Graph.Zero, Graph.Subtract(wanted, pool));
        Schedule first = compiler.Campaign.Schedules.First(schedule => schedule.Already.Length > 0);
        compiler.Notes.Add(first.Entry["already"]!.Place, values => TooFew(values[missing].Sum(), values[wanted].Sum()));
    }

    private Graph Graph => compiler.Graph;

    public static Node RowOf(Node table, int row, Graph graph) => graph.HostInPlace(
        null, Shape.ByAge, Varies.Never, [table], (_, x, result) => x[0].AsSpan(row * result.Length, result.Length).CopyTo(result));

    /// <param name="people">All who start in the compartment.</param>
    public List<InitialLevel> In(Compartment compartment, Node people)
    {
        if (compartment.CountedDays is not null)
        {
            throw compartment.Entry["initial"]!.Error(
                $"'already' cannot draw people from {compartment.Name}, which has a stay of fixed length. Start them elsewhere.");
        }
        List<Level> levels = compartment.Stratum!.Levels;
        (Level Level, int Days)[] order = [.. cohorts.Keys.OrderBy(cohort => levels.IndexOf(cohort.Level)).ThenBy(cohort => cohort.Days)];
        Node[] inputs = [HostMaths.Widen(Graph, people, Shape.ByAge), scale, .. cohorts.Values.SelectMany(terms => terms.Keys).Distinct()];
        void Fill(HostValues values, double[][] x, double[] result) => Divide(order, x[0], values, result);
        Node table = Graph.HostVarying(null, Shape.ByAge, Varies.ByPoint, inputs, Fill, order.Length * Graph.Subgroups);

        List<InitialLevel> placed = [];
        foreach (IGrouping<Level, (int Index, (Level Level, int Days) Item)> level in order.Index().GroupBy(cohort => cohort.Item.Level))
        {
            SortedList<int, Node> byDays = new(level.ToDictionary(cohort => cohort.Item.Days, cohort => RowOf(table, cohort.Index, Graph)));
            placed.Add(new InitialLevel(level.Key, Total([.. byDays.Values]), byDays));
        }
        return placed;
    }

    private static string? TooFew(double missing, double wanted) => missing > MostMissing * wanted
        ? $"'already' names {Figures.Readable(wanted)} people, but {Figures.Readable(missing)} of them cannot be found in the " +
            "compartments of doses_move. Add to those, or set rollout.blind_to_infection = true if some of them are immune."
        : null;

    /// <summary>One node, since a chain of thousands of additions would be too deep to work out.</summary>
    private HostNode Total(Node[] rows) => Graph.Host(
        null, Shape.ByAge, Varies.Never, rows, x => [.. Enumerable.Range(0, Graph.Subgroups).Select(age => x.Sum(row => row[age]))]);

    private void Add(Course course, PriorCoverage prior)
    {
        Schedule schedule = course.Schedule;
        Node responders = Graph.Multiply(prior.Share, schedule.Take ?? Graph.One);
        if (course.Unprotected is { } unprotected)
        {
            Add(unprotected, 0, Graph.Subtract(prior.Share, responders), 1);
        }
        for (int daysAgo = prior.FewestDays; daysAgo <= prior.MostDays; daysAgo++)
        {
            (int dose, int days) = (prior.Dose, daysAgo);
            for (; dose > 0 && days < schedule.Doses[dose].Delay; dose--)
            {
                days += schedule.Doses[dose].FixGap();
            }
            (int after, Level level) = course.Doses[dose].At(days);
            Add(level, level.Days > 0 ? days - after : 0, responders, 1.0 / (prior.MostDays - prior.FewestDays + 1));
        }
    }

    private void Add(Level level, int days, Node share, double part)
    {
        if (!cohorts.TryGetValue((level, days), out Dictionary<Node, double>? terms))
        {
            cohorts[(level, days)] = terms = [];
        }
        Node byAge = HostMaths.Widen(Graph, share, Shape.ByAge);
        terms[byAge] = terms.GetValueOrDefault(byAge) + part;
    }

    /// <summary>Rounding the running total keeps both the sum and the spread over days.</summary>
    private void Divide((Level Level, int Days)[] order, double[] people, HostValues values, double[] table)
    {
        double[] shares = new double[Graph.Subgroups], placed = new double[Graph.Subgroups], perShare = values[scale];
        foreach ((int row, (Level, int) cohort) in order.Index())
        {
            foreach ((Node share, double part) in cohorts[cohort])
            {
                double[] byAge = values[share];
                for (int age = 0; age < shares.Length; age++)
                {
                    shares[age] += byAge[age] * part;
                }
            }
            for (int age = 0; age < shares.Length; age++)
            {
                double exact = people[age] * Math.Min(1, shares[age] * perShare[age]);
                double total = Graph.Deterministic ? exact : Math.Floor(exact + 0.5);
                table[row * shares.Length + age] = total - placed[age];
                placed[age] = total;
            }
        }
    }
}
