using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models.Graphs;
using SvEir.Host.Models.Language;
using SvEir.Host.Rollout;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Models.Vaccination;

/// <summary>The priority tiers, in order. They give the planner its queues, and a model that vaccinates by coverage its targets.</summary>
internal sealed class Tiers
{
    private const int MaxTiers = 200;

    /// <summary>A target this nearly reached counts as reached; otherwise a rate that shrinks with the gap would never finish it.</summary>
    private const double CoverageSlack = 1e-5;

    private readonly Compiler compiler;
    private readonly OrderedDictionary<string, Tier> tiers = [];

    public Tiers(Compiler compiler, TableEntry rollout)
    {
        this.compiler = compiler;
        TableEntry declared = compiler.Document.Section("tiers");
        if (declared.Items.Count > MaxTiers)
        {
            throw declared.Error($"{declared.Items.Count} tiers are over the limit of {MaxTiers}.");
        }
        string[] keys = ["ages", "people", "uptake", "order", "weights", "when", "about", .. Graph.Axes.SetNames];
        foreach ((string name, Entry entry) in declared.Items.Count > 0 ? declared.Items
            : new() { ["everyone"] = new TableEntry(declared.Place) })
        {
            tiers[name] = Read(entry.AsTable().Allow(keys), rollout);
        }
    }

    public IReadOnlyList<string> Names => tiers.Keys;

    /// <summary>What <see cref="Queues"/> reads.</summary>
    public IEnumerable<Node> Inputs => tiers.Values.SelectMany(tier => (Node?[])[tier.Uptake, tier.People, tier.Weights]).OfType<Node>();

    private Graph Graph => compiler.Graph;

    /// <summary>The places of a tier's queues among all queues.</summary>
    public IEnumerable<int> QueuesOf(Entry name)
    {
        int index = tiers.IndexOf(name.AsOneOf("tier", Names));
        return Enumerable.Range(tiers.Values.Take(index).Sum(tier => tier.Rows.Length), tiers.GetAt(index).Value.Rows.Length);
    }

    /// <summary>A tier holds those who will accept a dose and are in no earlier tier, up to its number of people.</summary>
    public DoseQueue[] Queues(double[] eligible, HostValues values)
    {
        List<DoseQueue> queues = [];
        long[] claimed = new long[Graph.Ages];
        foreach (Tier tier in tiers.Values)
        {
            double[]? weights = tier.Weights is null ? null : values[tier.Weights];
            double[]? limit = tier.People is null ? null : values[tier.People];
            long places = tier.People?.Shape == Shape.Single ? Whole(limit![0]) : long.MaxValue;
            foreach (int[] row in tier.Rows)
            {
                long[] people = new long[Graph.Ages];
                foreach (int age in row.Where(age => weights?[age] != 0))
                {
                    long willing = Math.Max(Whole(values[tier.Uptake][age] * eligible[age]) - claimed[age], 0);
                    people[age] = tier.People?.Shape == Shape.ByAge ? Math.Min(willing, Whole(limit![age])) : willing;
                }
                if (people.Sum() > places)
                {
                    long[] willing = [.. people];
                    DoseSplit.Share(places, willing, weights ?? [.. willing.Select(count => (double)count)], people);
                }
                places -= people.Sum();
                foreach (int age in row)
                {
                    claimed[age] += people[age];
                }
                queues.Add(new DoseQueue(people, weights));
            }
        }
        return [.. queues];
    }

    /// <summary>
    /// By age, the coverage still missing from the first row of targets that is not met. Each row includes those before it.
    /// </summary>
    public Node Shortfall(Node coverage)
    {
        List<Node> gaps = [];
        Node target = Graph.Zero;
        foreach ((string name, Tier tier) in tiers)
        {
            if (tier.People is not null || tier.Weights is not null)
            {
                throw new InputException(
                    Graph.Place, $"shortfall() works from each tier's uptake, so '{name}' cannot have 'people' or 'weights'.");
            }
            foreach (int[] row in tier.Rows)
            {
                Node member = Graph.Host($"ages {string.Join(',', row)}", Shape.ByAge, Varies.Never, [], _ =>
                    [.. Enumerable.Range(0, Graph.Ages).Select(age => row.Contains(age) ? 1.0 : 0)]);
                target = Graph.Apply(Op.Max, target, Graph.Multiply(member, tier.Uptake));
                Node gap = Graph.Subtract(target, coverage);
                gaps.Add(Graph.IfLess(Graph.Literal(CoverageSlack), gap, gap, Graph.Zero));
            }
        }
        return gaps.AsEnumerable().Reverse()
            .Aggregate((later, gap) => Graph.IfLess(Graph.Zero, new AgeMaths(Graph).Largest(gap), gap, later));
    }

    private static long Whole(double people) => (long)Math.Min(people + Planner.Slack, 1e15);

    private Tier Read(TableEntry tier, TableEntry rollout)
    {
        Node? Read(TableEntry table, string key, double max, Shape shape = Shape.ByAge) => table[key] is { } entry
            ? compiler.Checks.Within(compiler.Constant(entry, key, shape), new Allowed(0, max), key, entry.Place)
            : null;

        int[] ages = Graph.Axes.Within(tier);
        int[][] byAge = [.. ages.GroupBy(Graph.Axes.AgeOf).Select(subgroups => subgroups.ToArray())];
        string order = tier["order"] is { } given
            ? compiler.Parameters.Word(given, "order", "together", "oldest-first", "youngest-first")
            : "together";
        int[][] rows = order switch
        {
            "together" => [ages],
            "oldest-first" => [.. byAge.Reverse()],
            _ => byAge,
        };
        Node uptake = Read(tier, "uptake", 1) ?? Read(rollout, "uptake", 1) ?? Graph.One;
        Node applies = tier["when"] is { } when ? compiler.Constant(when, "when", Shape.Single) : Graph.One;
        bool isTotal = tier["people"] is { } people && compiler.Input(people).Shape == Shape.Single;
        Node? limit = Read(tier, "people", 1e15, isTotal ? Shape.Single : Shape.ByAge);
        return new Tier(
            rows.Length > 0 ? rows : [[]], HostMaths.Widen(Graph, Graph.IfLess(Graph.Zero, applies, uptake, Graph.Zero), Shape.ByAge),
            isTotal || limit is null ? limit : compiler.Groups.SharedOut(limit),
            Read(tier, "weights", double.MaxValue) is { } weights ? compiler.Groups.SharedOut(weights) : null);
    }

    /// <param name="Rows">The age groups that are served together, in order.</param>
    /// <param name="People">A limit for the whole tier, or by age.</param>
    private sealed record Tier(int[][] Rows, Node Uptake, Node? People, Node? Weights);
}
