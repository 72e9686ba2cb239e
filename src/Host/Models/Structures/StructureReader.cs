using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models.Graphs;

namespace SvEir.Host.Models.Structures;

/// <summary>Reads a model's strata, compartments and flows.</summary>
internal sealed class StructureReader(Compiler compiler)
{
    private const int MaxStages = 50;

    private static readonly string[] AmountKeys = ["rate", "mean_days", "chance", "after_days", "people"];

    private Structure Structure => compiler.Structure;

    private TableEntry Document => compiler.Document;

    /// <summary>The levels come last, because those of a schedule depend on whether the flows move vaccinated people.</summary>
    public void Read()
    {
        ReadCompartmentsAndFlows();
        var clocks = new Clocks(Structure);
        clocks.Start();
        foreach (Stratum stratum in Structure.Strata.Values)
        {
            stratum.Levels.AddRange(ReadLevels(stratum, clocks));
        }
        new CellBuilder(compiler).Build();
        RefuseArrivalsInTimedPools();
    }

    /// <summary>All but the levels and cells, which is enough for the planner to find births and ageing.</summary>
    public void ReadCompartmentsAndFlows()
    {
        foreach ((string name, Entry entry) in Document.Section("strata").Items)
        {
            DeclareStratum(name, entry.AsTable());
        }
        foreach (string section in (string[])["schedules", "stocks"])
        {
            if (Structure.Vaccine is null && Document.Section(section).Items.Count > 0)
            {
                throw Document[section]!.Error($"{section} need a model with a stratum that has 'doses_move'.");
            }
        }
        foreach ((string name, Entry entry) in Document.Required("compartments").AsTable().Items)
        {
            Structure.Compartments[name] = ReadCompartment(name, entry.AsTable());
        }
        ReadDosed();
        foreach ((string name, Entry entry) in Document.Section("flows").Items)
        {
            Structure.Flows[name] = ReadFlow(name, entry.AsTable());
        }
    }

    /// <summary>The plan says when a pool's people pass to their next phase, and it knows nothing of those whom a flow brings.</summary>
    private void RefuseArrivalsInTimedPools()
    {
        foreach (Flow flow in Structure.Flows.Values.Where(flow => flow.SetsLevel))
        {
            IEnumerable<Cell?> targets = flow.Transitions.SelectMany(transition => transition.Branches).Select(branch => branch.Target);
            foreach (Cell target in targets.OfType<Cell>().Where(cell => cell.Compartment.KeepsTime))
            {
                IEnumerable<Level> onwards = Structure.Vaccine!.Levels.SkipWhile(level => level != target.Level);
                if (onwards.First(level => level.Days == 0) is { ShareEnding: not null } pool)
                {
                    throw flow.Entry["to_level"]!.Error(
                        $"{flow.Name} would bring people to '{pool.Name}', a phase that ends when the dose plan says, since a next dose " +
                        "can take effect during it. The plan does not know of them. Send them to a schedule that no other follows.");
                }
            }
        }
    }

    private TableEntry EntryOf(Stratum stratum) => Document.Section("strata").Section(stratum.Name);

    private void DeclareStratum(string name, TableEntry table)
    {
        table.Allow("properties", "levels", "doses_move");
        (Entry? levels, Entry? dosesMove) = (table["levels"], table["doses_move"]);
        if (levels is not null && dosesMove is not null)
        {
            throw levels.Error(
                $"the stratum '{name}' has both 'levels' and 'doses_move', but with 'doses_move' its levels come from the schedules. " +
                "Add a phase to a schedule, or set doses_move = false to list the levels yourself.");
        }
        if (levels is null && dosesMove is null)
        {
            throw table.Error($"the stratum '{name}' needs 'levels', or 'doses_move' to take them from the schedules.");
        }
        if (dosesMove is not null && Structure.Vaccine is not null)
        {
            throw dosesMove.Error($"only one stratum can have 'doses_move', and '{Structure.Vaccine.Name}' already has.");
        }
        Structure.Strata[name] = new Stratum(name);
        if (dosesMove is not null)
        {
            Structure.Vaccine = Structure.Strata[name];
        }
    }

    private Compartment ReadCompartment(string name, TableEntry table)
    {
        table.Allow("across", "initial", "spread", "keeps_time", "about");
        if (table["across"] is ListEntry list)
        {
            throw list.Error(
                $"a compartment lies across one stratum, so 'across' is a name in quotes, not a list. To split '{name}' in two ways, " +
                "make a compartment for each level of one of them.");
        }
        string? across = table["across"]?.AsOneOf("stratum", [.. Structure.Strata.Keys]);
        var compartment = new Compartment(name, table, across is null ? null : Structure.Strata[across]);
        compartment.KeepsTime = table["keeps_time"]?.AsFlag() ?? false;
        if (compartment.KeepsTime && (across is null || compartment.Stratum != Structure.Vaccine))
        {
            throw table["keeps_time"]!.Error(
                $"'{name}' can keep the time since a dose only if it lies across the stratum with 'doses_move'.");
        }
        return compartment;
    }

    private void ReadDosed()
    {
        if (Structure.Vaccine is not { } vaccine)
        {
            return;
        }
        foreach (Entry name in EntryOf(vaccine).Required("doses_move").AsList())
        {
            Compartment compartment = Named(name);
            if (compartment.Stratum != vaccine)
            {
                throw name.Error($"doses can move '{compartment.Name}' only if it lies across this stratum.");
            }
            if (!Structure.Dosed.Contains(compartment))
            {
                Structure.Dosed.Add(compartment);
            }
        }
    }

    private IReadOnlyList<Level> ReadLevels(Stratum stratum, Clocks clocks)
    {
        TableEntry table = EntryOf(stratum);
        Dictionary<string, Node> defaults =
            table.Section("properties").Items.ToDictionary(item => item.Key, item => compiler.ByAge(item.Value));
        if (stratum == Structure.Vaccine)
        {
            return compiler.Campaign.Levels(defaults, clocks.PeopleMove());
        }
        TableEntry levels = table.Section("levels");
        if (levels.Items.Count == 0)
        {
            throw levels.Error("a stratum needs at least one level.");
        }
        return [.. levels.Items.Select(item => new Level(item.Key, compiler.Properties(defaults, item.Value.AsTable())))];
    }

    private Compartment Named(Entry name) => Structure.Compartments[name.AsOneOf("compartment", Structure.Compartments.Keys)];

    private Flow ReadFlow(string name, TableEntry table)
    {
        table.Allow(["from", "to", .. AmountKeys, "stages", "from_level", "to_level", "to_age", "about"]);
        if (AmountKeys.Where(table.Items.ContainsKey).ToArray() is not [string key])
        {
            throw table.Error(
                $"the flow '{name}' needs exactly one of {string.Join(", ", AmountKeys)}. Set one from a base to false to remove it.");
        }
        var kind = (FlowKind)Array.IndexOf(AmountKeys, key);
        var flow = new Flow(name, table, kind, table[key]!)
        {
            Stages = table["stages"] is { } count ? compiler.Whole(count, "stages", 1, MaxStages) : 1,
            Sources = ReadSources(name, table, kind),
            To = ReadDestinations(table["to"]),
            Ages = table["to_age"]?.AsOneOf("age", "next") is not null,
        };
        if (flow.Stages > 1 && kind is not (FlowKind.Rate or FlowKind.MeanDays))
        {
            throw table["stages"]!.Error("'stages' goes with 'rate' or 'mean_days'.");
        }
        if (flow.Ages && !flow.HasRate)
        {
            throw table["to_age"]!.Error("'to_age' goes with 'rate', 'mean_days' or 'chance'.");
        }
        if (flow.Stages > 1 || kind == FlowKind.AfterDays)
        {
            SetStay(flow);
        }
        return flow;
    }

    private Compartment[] ReadSources(string flow, TableEntry table, FlowKind kind)
    {
        if (kind == FlowKind.People && table["from"] is null)
        {
            table.Required("to");
            return [];
        }
        Entry from = table.Required("from");
        Compartment[] sources = from is TextEntry { Value: "all" }
            ? [.. Structure.Compartments.Values.Where(compartment => compartment.Stratum is not null || table["to_level"] is null)]
            : [.. from.AsList().Select(Named).Distinct()];
        if (sources.Length == 0)
        {
            throw from.Error($"the flow '{flow}' comes from no compartment.");
        }
        return sources;
    }

    /// <summary>Sorted by name, so that the order in the file changes no draw.</summary>
    private Destination[] ReadDestinations(Entry? to)
    {
        if (to is not TableEntry shares)
        {
            return to is null ? [] : [new Destination(Named(to), null)];
        }
        static bool IsRest(Entry share) => share is TextEntry { Value: Structure.Rest };
        if (shares.Items.Values.Count(IsRest) != 1)
        {
            throw shares.Error($"exactly one of the shares in 'to' must be \"{Structure.Rest}\".");
        }
        return [.. shares.Items.OrderBy(item => IsRest(item.Value)).ThenBy(item => item.Key, StringComparer.Ordinal)
            .Select(item => new Destination(Named(new TextEntry(item.Key, item.Value.Place)), IsRest(item.Value) ? null : item.Value))];
    }

    private static void SetStay(Flow flow)
    {
        string key = flow.Kind == FlowKind.AfterDays ? "after_days" : "stages";
        if (flow.Entry["from_level"] is { } level)
        {
            string lengths = flow.Kind == FlowKind.AfterDays ? "after_days" : "the rate or mean_days";
            throw level.Error(
                $"a flow with '{key}' applies to all levels, so '{flow.Name}' cannot have 'from_level'. " +
                $"For stays that differ by level, give {lengths} as a property of the stratum.");
        }
        foreach (Compartment source in flow.Sources)
        {
            if (source.Stay is { } other)
            {
                throw flow.Entry.Error(
                    $"'{source.Name}' can have only one flow out with 'stages' or 'after_days', but has {other.Name} and {flow.Name}.");
            }
            source.Stay = flow;
        }
    }
}
