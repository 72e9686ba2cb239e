using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models.Graphs;
using SvEir.Host.Models.Structures;
using SvEir.Host.Rollout;

namespace SvEir.Host.Models.Vaccination;

/// <summary>One way of vaccinating: its doses, whom it is open to, and its claim on a stock.</summary>
internal sealed class Schedule
{
    public const string Unvaccinated = "unvaccinated";

    public static readonly string[] Keys =
    [
        "gap_days", "first_dose", "second_dose", "later_doses", "dose_size", "second_dose_size", "share", "share_of", "stock", "tiers",
        "skips", "opens_after", "when", "follows", "wait_days", "uptake", "already", "take", "about",
    ];

    private const int MaxDoses = 20, MaxPriorEntries = 100;

    private static readonly string[] Sources = ["stock", "delivery-left", "half-delivery"];

    private readonly Compiler compiler;
    private readonly int[] queues;
    private readonly (HostNode When, int[] Queues)[] skips;

    public Schedule(string name, TableEntry entry, StockInput[] stocks, Tiers tiers, Compiler compiler)
    {
        (Name, Entry, this.compiler, Newcomers) = (name, entry, compiler, compiler.Graph.Zero);
        Doses = ReadDoses();
        Already = ReadAlready();
        Stock = ReadStock(stocks);
        if (entry["share"] is { } share)
        {
            Node value = OneNumberADay(compiler.Input(share), share, "a schedule's share is one number for all ages.");
            Share = HostMaths.Daily(compiler.Graph, compiler.Checks.Within(value, Allowed.Share, $"the share of {name}", share.Place));
        }
        if (entry["when"] is { } when)
        {
            const string Refusal = "a schedule's 'when' is one condition for everyone; to open it to some first, give their tier a 'when'.";
            Open = HostMaths.Daily(compiler.Graph, OneNumberADay(compiler.PlanCondition(when), when, Refusal));
        }
        Source = entry["share_of"] is { } of
            ? (DoseSource)Array.IndexOf(Sources, compiler.Parameters.Word(of, "source of doses", Sources))
            : default;

        queues = [.. (entry["tiers"] ?? ListEntry.Of(tiers.Names, entry.Place)).AsList().SelectMany(tiers.QueuesOf).Distinct()];
        OpensAfter = [.. entry["opens_after"]?.AsList().SelectMany(tiers.QueuesOf) ?? []];
        skips = [.. entry.Section("skips").Items.Select(skip => (
            (HostNode)compiler.Constant(skip.Value, "skips", Shape.Single),
            tiers.QueuesOf(new TextEntry(skip.Key, skip.Value.Place)).ToArray()))];

        (Uptake, Take) = (ShareByAge("uptake"), ShareByAge("take"));
        Follows = ReadFollows();
        WaitDays = ReadWait();
    }

    public string Name { get; }

    public TableEntry Entry { get; }

    public IReadOnlyList<ScheduledDose> Doses { get; }

    /// <summary>Its place among the stocks.</summary>
    public int Stock { get; }

    public DoseSource Source { get; }

    public HostNode? Share { get; }

    /// <summary>By day; null if it is always open.</summary>
    public HostNode? Open { get; }

    public int[] OpensAfter { get; }

    public Node? Uptake { get; }

    public Node? Take { get; }

    /// <summary>The names of schedules, and null for the unvaccinated.</summary>
    public string?[] Follows { get; }

    public int WaitDays { get; }

    public PriorCoverage[] Already { get; }

    /// <summary>Whether it only describes the past, and so needs no stock and no share.</summary>
    public bool GivesNoDoses => Entry["when"] is FlagEntry { Value: false } && Already.All(prior => prior.Dose == Doses.Count - 1);

    public bool IsOpenToUnvaccinated => Follows.Contains(null);

    public bool FollowsAnother => Follows is not [null];

    /// <summary>The unvaccinated who start it, by day and age, once planned.</summary>
    public Node Newcomers { get; set; }

    /// <summary>What the planner reads.</summary>
    public IEnumerable<Node> Inputs => ((Node?[])[Share, Open, Uptake, Take]).OfType<Node>()
        .Concat(Doses.SelectMany(dose => (Node[])[dose.Size, dose.Gap]))
        .Concat(skips.Select(skip => skip.When)).Concat(Already.Select(prior => prior.Share));

    /// <summary>Whether the two draw on one stock for the same people.</summary>
    public bool CompetesWith(Schedule other) =>
        Stock == other.Stock && queues.Intersect(other.queues).Any() && Follows.Intersect(other.Follows).Any();

    public ScheduleRule Rule(HostValues values)
    {
        double[]? ValuesOf(Node? node) => node is null ? null : values[node];

        int[] served = queues;
        foreach ((Node when, int[] skipped) in skips)
        {
            served = values[when][0] > 0 ? [.. served.Except(skipped)] : served;
        }
        return new ScheduleRule(served, ValuesOf(Share), ValuesOf(Open), ValuesOf(Uptake), ValuesOf(Take));
    }

    private static HostNode OneNumberADay(HostNode value, Entry entry, string refusal)
    {
        if (value.Shape != Shape.Single)
        {
            throw entry.Error(refusal);
        }
        return value;
    }

    private List<ScheduledDose> ReadDoses()
    {
        if (Entry["gap_days"] is null != Entry["second_dose"] is null)
        {
            throw Entry.Error($"the schedule '{Name}' needs both 'gap_days' and 'second_dose', or neither.");
        }
        IReadOnlyList<Entry> later = Entry["later_doses"]?.AsList() ?? [];
        if (later.Count > 0 && Entry["second_dose"] is null)
        {
            throw Entry["later_doses"]!.Error($"'later_doses' starts with the third, so the schedule '{Name}' needs a 'second_dose' too.");
        }
        if (later.Count + 2 > MaxDoses)
        {
            throw Entry["later_doses"]!.Error($"{later.Count + 2} doses are over the limit of {MaxDoses} for one schedule.");
        }

        List<ScheduledDose> doses = [];
        void Add(TableEntry table, string phases, string size)
        {
            HostNode gap = doses.Count == 0
                ? compiler.Graph.Literal(0)
                : compiler.CheckedWhole(table.Required("gap_days"), "gap_days", 1, Structure.MaxStay);
            Node sizeBefore = doses.Count == 0 ? compiler.Graph.One : doses[^1].Size;
            doses.Add(new ScheduledDose(doses.Count + 1, gap, Size(table, size) ?? sizeBefore, table.Required(phases), compiler));
        }

        Add(Entry, "first_dose", "dose_size");
        if (Entry["second_dose"] is not null)
        {
            Add(Entry, "second_dose", "second_dose_size");
        }
        foreach (Entry dose in later)
        {
            Add(dose.AsTable().Allow("gap_days", "phases", "dose_size"), "phases", "dose_size");
        }
        return doses;
    }

    private Node? Size(TableEntry table, string key) => table[key] is { } size
        ? compiler.Checks.Within(compiler.Constant(size, key, Shape.Single), new Allowed(0.001, 10), key, size.Place)
        : null;

    private Node? ShareByAge(string key) => Entry[key] is { } share
        ? compiler.Checks.Within(compiler.Constant(share, key), Allowed.Share, $"the {key} of {Name}", share.Place)
        : null;

    private int ReadStock(StockInput[] stocks)
    {
        string[] names = [.. stocks.Select(stock => stock.Name).OfType<string>()];
        if (Entry["stock"] is { } given)
        {
            if (names.Length == 0)
            {
                throw given.Error($"the schedule '{Name}' names the stock '{given.AsText()}', but there are no [stocks].");
            }
            string name = compiler.Parameters.Word(given, "stock", names);
            return Array.FindIndex(stocks, stock => stock.Name == name);
        }
        if (stocks[0].Name is not null && !GivesNoDoses)
        {
            throw Entry.Error($"the schedule '{Name}' needs a 'stock', as [rollout] has no supply. Allowed: {string.Join(", ", names)}.");
        }
        return 0;
    }

    private string?[] ReadFollows()
    {
        if (Entry["follows"] is not { } follows)
        {
            return [null];
        }
        TableEntry declared = compiler.Document.Section("schedules");
        if (declared[Unvaccinated] is { } namesake)
        {
            throw namesake.Error($"in 'follows', \"{Unvaccinated}\" means those with no dose, so no schedule can have that name.");
        }
        if (follows.AsList().Count == 0)
        {
            throw follows.Error($"the schedule '{Name}' follows nothing, so nobody can get it. Name a schedule, or \"{Unvaccinated}\".");
        }
        string[] allowed = [Unvaccinated, .. declared.Items.Keys];
        IEnumerable<string> names = follows.AsList().Select(name => name.AsOneOf("schedule", allowed)).Distinct();
        return [.. names.Select(name => name == Unvaccinated ? null : name)];
    }

    private int ReadWait()
    {
        if (Entry["wait_days"] is not { } wait)
        {
            return 0;
        }
        if (!FollowsAnother)
        {
            throw wait.Error($"'wait_days' counts from an earlier dose, but '{Name}' follows no schedule. To open it later, use 'when'.");
        }
        return compiler.Whole(wait, "wait_days", 0, Structure.MaxStay);
    }

    private PriorCoverage[] ReadAlready()
    {
        IReadOnlyList<Entry> entries = Entry["already"]?.AsList() ?? [];
        if (entries.Count > MaxPriorEntries)
        {
            throw Entry["already"]!.Error($"{entries.Count} entries are over the limit of {MaxPriorEntries}.");
        }
        return [.. entries.Select(entry => PriorCoverage.Read(entry, Doses.Count, compiler))];
    }
}
