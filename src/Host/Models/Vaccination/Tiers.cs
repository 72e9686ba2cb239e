using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models.Graphs;
using SvEir.Host.Models.Language;
using SvEir.Host.Rollout;
using SvEir.Host.Scenarios;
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
    private readonly bool everyoneIsEligible;

    public Tiers(Compiler compiler, TableEntry rollout)
    {
        (this.compiler, everyoneIsEligible) = (compiler, rollout["eligible"] is null);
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
            foreach (int[] row in tiers[name].Rows)
            {
                Queues.Add(new DoseQueue(row, Members, SharingOneWeight(row, entry.AsTable()["weights"])));
            }
        }
    }

    public IReadOnlyList<string> Names => tiers.Keys;

    /// <summary>One for each row of each tier.</summary>
    public List<DoseQueue> Queues { get; } = [];

    /// <summary>Whether any tier's condition varies by day.</summary>
    public bool OpenByDay => tiers.Values.Any(tier => tier.When.Varies == Varies.ByDay);

    /// <summary>What the planner reads.</summary>
    public IEnumerable<Node> Inputs =>
        tiers.Values.SelectMany(tier => (Node?[])[tier.When, tier.Uptake, tier.People, tier.Weights]).OfType<Node>();

    private Graph Graph => compiler.Graph;

    private int Members => Queues.Count == 0 ? 0 : Queues[^1].Start + Queues[^1].Ages.Length;

    /// <summary>The places of a tier's queues among all queues.</summary>
    public IEnumerable<int> QueuesOf(Entry name)
    {
        Tier tier = tiers[name.AsOneOf("tier", Names)];
        return Enumerable.Range(tier.FirstQueue, tier.Rows.Length);
    }

    /// <param name="weights">Receives those of each queue.</param>
    public void ReadWeights(HostValues values, double[]?[] weights)
    {
        for (int index = 0; index < tiers.Count; index++)
        {
            Tier tier = tiers.GetAt(index).Value;
            weights.AsSpan(tier.FirstQueue, tier.Rows.Length).Fill(tier.Weights is null ? null : values[tier.Weights]);
        }
    }

    /// <summary>The people in each member of a queue, if that is the same on all days.</summary>
    public HostNode Willing(Node eligible) => Graph.HostVarying(
        null, Shape.ByAge, Varies.ByPoint, [eligible, .. Inputs], (values, x, result) => Fill(values, x[0], day: 0, result), Members);

    /// <summary>By day: the stretch of its age group's line that each member of a queue holds.</summary>
    /// <param name="rounds">Whether every stretch is a whole number of the first day's people.</param>
    public TierStretches[] Stretches(HostValues values, double[] population, double[] eligible, bool rounds)
    {
        Dictionary<string, TierStretches> layouts = [];
        var byDay = new TierStretches[Graph.Steps];
        char[] open = new char[tiers.Count];
        for (int day = 0; day < byDay.Length; day++)
        {
            for (int index = 0; index < open.Length; index++)
            {
                open[index] = IsOpen(tiers.GetAt(index).Value, values, day) ? 'y' : 'n';
            }
            if (!layouts.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(open, out TierStretches? layout))
            {
                layout = StretchesOn(day, values, population, eligible, rounds);
                layouts[new string(open)] = layout;
            }
            byDay[day] = layout;
        }
        return byDay;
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
            Node uptake = Graph.IfLess(Graph.Zero, tier.When, tier.Uptake, Graph.Zero);
            foreach (int[] row in tier.Rows)
            {
                Node member = Graph.Host($"ages {string.Join(',', row)}", Shape.ByAge, Varies.Never, [], _ =>
                    [.. Enumerable.Range(0, Graph.Subgroups).Select(age => row.Contains(age) ? 1.0 : 0)]);
                target = Graph.Apply(Op.Max, target, Graph.Multiply(member, uptake));
                Node gap = Graph.Subtract(target, coverage);
                gaps.Add(Graph.IfLess(Graph.Literal(CoverageSlack), gap, gap, Graph.Zero));
            }
        }
        return gaps.AsEnumerable().Reverse()
            .Aggregate((later, gap) => Graph.IfLess(Graph.Zero, new AgeMaths(Graph).Largest(gap), gap, later));
    }

    /// <summary>Subgroups that differ only along axes that the weights are not by, such as the ages of one region.</summary>
    private int[]? SharingOneWeight(int[] row, Entry? weights)
    {
        if (weights is null)
        {
            return null;
        }
        Along along = Graph.AxesOf(compiler.Input(weights));
        if (along == Graph.Axes.All)
        {
            return null;
        }
        PopulationAxis[] axes = [.. Graph.Axes.In(along)];
        Dictionary<int, int> firstMembers = [];
        int[] sharing = new int[row.Length];
        foreach ((int member, int subgroup) in row.Index())
        {
            int key = axes.Sum(axis => axis.IndexOf(subgroup) * axis.Stride);
            firstMembers.TryAdd(key, member);
            sharing[member] = firstMembers[key];
        }
        return sharing;
    }

    private bool IsOpen(Tier tier, HostValues values, int day) => HostMaths.OnStep(Graph, tier.When, values[tier.When], day)[0] > 0;

    /// <summary>A tier holds those who will accept a dose and are in no earlier tier, up to its number of people.</summary>
    private void Fill(HostValues values, double[] eligible, int day, double[] members)
    {
        Array.Clear(members);
        long[] claimed = new long[Graph.Subgroups];
        foreach (Tier tier in tiers.Values.Where(tier => IsOpen(tier, values, day)))
        {
            long places = tier.People?.Shape == Shape.Single ? Planner.Whole(values[tier.People][0]) : long.MaxValue;
            foreach (DoseQueue queue in Queues.GetRange(tier.FirstQueue, tier.Rows.Length))
            {
                long[] people = Array.ConvertAll(queue.Ages, age => WillingAt(age, tier, values, eligible[age], claimed[age]));
                if (people.Sum() > places)
                {
                    long[] willing = [.. people];
                    double[] weights = new double[people.Length];
                    queue.Weigh(tier.Weights is null ? null : values[tier.Weights], willing, weights, totals: people);
                    DoseSplit.Share(places, willing, weights, people);
                }
                places -= people.Sum();
                foreach ((int member, int age) in queue.Ages.Index())
                {
                    claimed[age] += people[member];
                    members[queue.Start + member] = people[member];
                }
            }
        }
    }

    private static long WillingAt(int age, Tier tier, HostValues values, double eligible, long claimed)
    {
        if (IsLeftOut(age, tier, values))
        {
            return 0;
        }
        long willing = Math.Max(Planner.Whole(values[tier.Uptake][age] * eligible) - claimed, 0);
        return tier.People?.Shape == Shape.ByAge ? Math.Min(willing, Planner.Whole(values[tier.People][age])) : willing;
    }

    private static bool IsLeftOut(int age, Tier tier, HostValues values) => tier.Weights is not null && values[tier.Weights][age] == 0;

    private TierStretches StretchesOn(int day, HostValues values, double[] population, double[] eligible, bool rounds)
    {
        double[] people = new double[Members], claimed = new double[Graph.Subgroups], reached = new double[Graph.Subgroups];
        Fill(values, eligible, day, people);
        var stretches = new TierStretches(new double[Members], new double[Members]);
        foreach (Tier tier in tiers.Values.Where(tier => IsOpen(tier, values, day)))
        {
            int member = Queues[tier.FirstQueue].Start;
            foreach (int age in tier.Rows.SelectMany(row => row))
            {
                claimed[age] += people[member];
                double end = people[member] > 0 ? claimed[age] / population[age] : 0;
                if (!rounds && tier.People is null && !IsLeftOut(age, tier, values))
                {
                    end = values[tier.Uptake][age] * ShareEligible(eligible[age], population[age]);
                }
                stretches.From[member] = reached[age];
                reached[age] = Math.Clamp(end, reached[age], 1);
                stretches.To[member] = reached[age];
                member++;
            }
        }
        return stretches;
    }

    private double ShareEligible(double eligible, double population)
    {
        if (population > 0)
        {
            return eligible / population;
        }
        return everyoneIsEligible ? 1 : 0;
    }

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
        Node applies = tier["when"] is { } when ? compiler.PlanCondition(when) : Graph.One;
        if (applies.Shape != Shape.Single)
        {
            throw tier["when"]!.Error("a tier's 'when' is one condition for all its people; give those who differ a tier of their own.");
        }
        bool isTotal = tier["people"] is { } people && compiler.Input(people).Shape == Shape.Single;
        Node? limit = Read(tier, "people", 1e15, isTotal ? Shape.Single : Shape.ByAge);
        if (limit is not null && compiler.Groups.IsByGroupAlone(limit))
        {
            throw tier["people"]!.Error("'people' by group must be by age too. For a group's total, give that group a tier of its own.");
        }
        return new Tier(
            Queues.Count, rows.Length > 0 ? rows : [[]], applies, HostMaths.Widen(Graph, uptake, Shape.ByAge),
            isTotal || limit is null ? limit : compiler.Groups.SharedOut(limit),
            Read(tier, "weights", double.MaxValue));
    }

    /// <param name="Rows">The age groups that are served together, in order.</param>
    /// <param name="People">A limit for the whole tier, or by age.</param>
    private sealed record Tier(int FirstQueue, int[][] Rows, Node When, Node Uptake, Node? People, Node? Weights);
}
