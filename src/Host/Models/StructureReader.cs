using SvEir.Host.Inputs;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models.Graphs;
using SvEir.Host.Rollout;

namespace SvEir.Host.Models;

/// <summary>Reads a model's strata, compartments and flows, and crosses them into cells and transitions.</summary>
internal sealed class StructureReader
{
    public const string Rest = "rest";
    public const int MaxStay = 3660;
    private const string Next = "next";
    private const int MaxStages = 50, MaxCells = 5000, MaxTransitions = 100_000;

    private static readonly string[] AmountKeys = ["rate", "mean_days", "chance", "after_days", "people"];

    private readonly Compiler compiler;
    private readonly Dictionary<Compartment, Flow> staged = [];
    private int cellCount, transitionCount;

    public StructureReader(Compiler compiler) => this.compiler = compiler;

    public OrderedDictionary<string, Stratum> Strata { get; } = [];

    public OrderedDictionary<string, Compartment> Compartments { get; } = [];

    public OrderedDictionary<string, Flow> Flows { get; } = [];

    /// <summary>The compartments whose people change level when they are given a planned dose.</summary>
    public List<Compartment> Dosed { get; } = [];

    public IEnumerable<Cell> Cells => Compartments.Values.SelectMany(compartment => compartment.Cells);

    public void Read(TableEntry document, Campaign campaign)
    {
        Entry? dosed = null;
        foreach ((string name, Entry entry) in document.Section("strata").Items)
        {
            TableEntry stratum = entry.AsTable().Allow("properties", "levels", "doses_move");
            if (stratum["levels"] is null == stratum["doses_move"] is null || (dosed is not null && stratum["doses_move"] is not null))
            {
                throw entry.Error(
                    $"the stratum '{name}' needs 'levels'; or, for one stratum only, 'doses_move', to take them from the schedules.");
            }
            dosed ??= stratum["doses_move"];
            Strata[name] = new Stratum(name, ReadLevels(stratum, campaign));
        }
        if (dosed is null && document.Section("schedules").Items.Count > 0)
        {
            throw document["schedules"]!.Error("schedules need a model with a stratum that has 'doses_move'.");
        }

        foreach ((string name, Entry entry) in document.Required("compartments").AsTable().Items)
        {
            TableEntry table = entry.AsTable().Allow("across", "initial", "spread", "about");
            Compartments[name] =
                new Compartment(name, table, table["across"] is { } across ? Strata[across.AsOneOf("stratum", [.. Strata.Keys])] : null);
        }
        Dosed.AddRange(dosed?.AsList().Select(name => ReadDosed(name, campaign)).Distinct() ?? []);

        var flows = document.Section("flows").Items.Select(item => ReadFlow(item.Key, item.Value.AsTable())).ToList();
        foreach (Compartment compartment in Compartments.Values)
        {
            AddCells(compartment);
        }
        foreach ((Flow flow, TableEntry table, Compartment[] sources) in flows)
        {
            AddTransitions(flow, table, sources);
        }
    }

    private IReadOnlyList<Level> ReadLevels(TableEntry stratum, Campaign campaign)
    {
        TableEntry properties = stratum.Section("properties");
        Dictionary<string, Node> defaults = properties.Items.ToDictionary(item => item.Key, item => compiler.ByAge(item.Value));
        if (stratum["levels"]?.AsTable() is not { } levels)
        {
            return campaign.Levels(defaults);
        }
        return levels.Items.Count > 0
            ? [.. levels.Items.Select(item => new Level(item.Key, compiler.Properties(defaults, item.Value.AsTable())))]
            : throw levels.Error("a stratum needs at least one level.");
    }

    private Compartment ReadDosed(Entry name, Campaign campaign) =>
        Named(name) is var compartment && compartment.Stratum?.Levels[0] == campaign.Unvaccinated
            ? compartment
            : throw name.Error($"doses can move '{compartment.Name}' only if it lies across this stratum.");

    private Compartment Named(Entry name) => Compartments[name.AsOneOf("compartment", [.. Compartments.Keys])];

    private (Flow, TableEntry, Compartment[]) ReadFlow(string name, TableEntry table)
    {
        table.Allow(["from", "to", .. AmountKeys, "stages", "from_level", "to_level", "to_age", "about"]);
        if (AmountKeys.Where(table.Items.ContainsKey).ToArray() is not [string key])
        {
            throw table.Error(
                $"the flow '{name}' needs exactly one of {string.Join(", ", AmountKeys)}. Set one from a base to false to remove it.");
        }
        int stages = table["stages"] is { } count ? compiler.Whole(count, "stages", 1, MaxStages) : 1;
        var flow = Flows[name] = new Flow(name, (FlowKind)Array.IndexOf(AmountKeys, key), table[key]!, stages);
        if (stages > 1 && flow.Kind is not (FlowKind.Rate or FlowKind.MeanDays))
        {
            throw table["stages"]!.Error("'stages' goes with 'rate' or 'mean_days'.");
        }

        Compartment[] sources = (flow.Kind == FlowKind.People ? table["from"] : table.Required("from")) switch
        {
            null => [],
            TextEntry { Value: "all" } =>
                [.. Compartments.Values.Where(compartment => compartment.Stratum is not null || table["to_level"] is null)],
            var from => [.. from.AsList().Select(Named).Distinct()],
        };
        foreach (Compartment source in sources.Where(_ => stages > 1 || flow.Kind == FlowKind.AfterDays))
        {
            if (!staged.TryAdd(source, flow) || table["from_level"] is not null)
            {
                throw table.Error(
                    $"'{source.Name}' can have only one flow out with 'stages' or 'after_days', and it applies to all levels.");
            }
            if (flow.Kind == FlowKind.AfterDays && Dosed.Contains(source))
            {
                throw table.Error($"doses move the people in '{source.Name}', so it cannot also have a flow out with 'after_days'.");
            }
        }
        return (flow, table, sources);
    }

    private void AddCells(Compartment compartment)
    {
        Flow? flow = staged.GetValueOrDefault(compartment);
        bool dosed = Dosed.Contains(compartment);
        foreach (Level? level in compartment.Stratum?.Levels ?? [null!])
        {
            int days = flow?.Kind == FlowKind.AfterDays ? compiler.Whole(flow.Amount, "after_days", 1, MaxStay, level) : dosed ? level.Days
                : 0;
            for (int stage = 0; stage < (flow?.Stages ?? 1); stage++)
            {
                var cell = new Cell(compartment, level, stage);
                compartment.Cells.Add(++cellCount <= MaxCells ? cell : throw compartment.Entry.Error(
                    $"compartments times levels times stages come to more than the limit of {MaxCells:N0}."));
                if (days > 0)
                {
                    cell.FixStay(days);
                }
            }
        }
    }

    private void AddTransitions(Flow flow, TableEntry table, Compartment[] sources)
    {
        bool ages = table["to_age"]?.AsOneOf("age", Next) is not null;
        if (ages && !flow.HasRate)
        {
            throw table["to_age"]!.Error("'to_age' goes with 'rate', 'mean_days' or 'chance'.");
        }
        if (sources.Length == 0 && table["from"] is { } none)
        {
            throw none.Error($"the flow '{flow.Name}' comes from no compartment.");
        }
        if (sources.Length == 0)
        {
            table.Required("to");
            flow.Transitions.Add(new Transition(flow, null, Branches(table, null)));
        }
        foreach (Cell cell in sources.SelectMany(source => source.Cells))
        {
            if (table["from_level"] is { } from && LevelNamed(from, cell.Compartment, null) != cell.Level)
            {
                continue;
            }
            bool inner = flow.Stages > 1 && cell.Stage + 1 < flow.Stages;
            Branch[] branches = inner ? [new Branch(cell.Compartment.CellAt(cell.Level, cell.Stage + 1), null)] : Branches(table, cell);
            if (branches.Length == 0)
            {
                continue;
            }
            cell.LosesPeople |= flow.Kind != FlowKind.AfterDays;
            foreach (Cell part in flow.HasRate ? cell.Parts : [cell])
            {
                var transition = ++transitionCount <= MaxTransitions
                    ? new Transition(flow, part, branches, ages && !inner)
                    : throw table.Error($"flows times the cells that they leave come to more than the limit of {MaxTransitions:N0}.");
                part.Exits.AddRange(flow.HasRate ? [transition] : []);
                flow.Transitions.AddRange(inner ? [] : [transition]);
            }
        }
    }

    /// <summary>None for a move to the next level from the last.</summary>
    private Branch[] Branches(TableEntry table, Cell? source)
    {
        (Compartment Target, Entry? Share)[] targets = table["to"] switch
        {
            null when table["to_level"] is null && table["to_age"] is null => [],
            null => [(source!.Compartment, null)],
            TableEntry shares when shares.Items.Values.Count(IsRest) == 1 => [.. shares.Items
                .OrderBy(item => IsRest(item.Value)).ThenBy(item => item.Key, StringComparer.Ordinal)
                .Select(item => (Named(new TextEntry(item.Key, item.Value.Place)), IsRest(item.Value) ? null : item.Value))],
            TableEntry shares => throw shares.Error($"exactly one of the shares in 'to' must be \"{Rest}\"."),
            var name => [(Named(name), null)],
        };
        if (targets.Length == 0)
        {
            return [new Branch(null, null)];
        }

        List<Branch> branches = [];
        foreach ((Compartment target, Entry? share) in targets)
        {
            Level? level = table["to_level"] is { } to ? LevelNamed(to, target, source?.Level) : source?.Level;
            if (level is null && table["to_level"] is not null)
            {
                return [];
            }
            branches.Add(new Branch(target.CellAt(level, table["to"] is null ? source!.Stage : 0), share));
        }
        return [.. branches];

        static bool IsRest(Entry share) => share is TextEntry { Value: Rest };
    }

    private static Level? LevelNamed(Entry name, Compartment compartment, Level? current)
    {
        Stratum stratum = compartment.Stratum ?? throw name.Error($"'{compartment.Name}' has no levels: it lies across no stratum.");
        return name.AsText() == Next && current is not null && stratum.Levels.Contains(current)
            ? stratum.After(current)
            : stratum.Levels.FirstOrDefault(level => level.Name == name.AsText())
                ?? throw Spelling.Unknown(name.Place, "level", name.AsText(), stratum.Levels.Select(level => level.Name));
    }
}
