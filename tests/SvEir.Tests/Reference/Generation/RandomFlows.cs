namespace SvEir.Tests.Reference.Generation;

/// <summary>The flows. The rates out of a compartment add up to under 2/3 a day, so that rk4 keeps every count positive.</summary>
internal sealed class RandomFlows(Draft draft)
{
    private const double StayRate = 0.3, OtherRate = 0.09, AgeingRate = 0.04;
    private const int MostOtherFlows = 3;

    private readonly Random random = draft.Random;
    private readonly Dictionary<Compartment, int> otherFlows = draft.Compartments.ToDictionary(compartment => compartment, _ => 0);

    /// <summary>The flows of a step that another may read. Reading only compartments that come earlier keeps clear of circles.</summary>
    private readonly List<(FlowName Flow, int LastSource)> stepped = [];

    /// <summary>Whether flows lead only to later compartments, so that people never come back.</summary>
    private bool oneWay;

    public void Add()
    {
        oneWay = random.Chance(0.5);
        List<Compartment> fixedStays = [];
        foreach (Compartment compartment in draft.Compartments)
        {
            int stay = random.Next(compartment == draft.Compartments[0] ? 12 : 4);
            if (stay == 0 && !draft.StartsPartlyDosed(compartment))
            {
                fixedStays.Add(compartment);
            }
            if (stay == 1)
            {
                AddStages(compartment);
            }
            if (stay > 1 || random.Chance(0.5))
            {
                AddRate([compartment]);
            }
        }
        Repeat(random.Pick(0, 0, 1), () => AddRate(random.Some(draft.Compartments, 2)));
        draft.Strata.ForEach(stratum => Repeat(random.Next(stratum.IsDosed ? 2 : 3), () => AddLevelMove(stratum)));
        Repeat(draft.AgeUse == AgeUse.Any && draft.Ages > 1 ? random.Pick(0, 0, 1, 1) : 0, AddAgeing);
        Repeat(random.Pick(0, 0, 1), AddDeaths);
        fixedStays.ForEach(AddFixedStay);
        Repeat(random.Pick(0, 0, 1, 2, 3), AddPeople);
        Repeat(draft.AgeUse == AgeUse.Divisible ? 0 : random.Pick(0, 0, 0, 1), AddBirths);
    }

    private static void Repeat(int times, Action add)
    {
        for (int time = 0; time < times; time++)
        {
            add();
        }
    }

    private static Stratum? Shared(Compartment[] compartments) =>
        compartments.DistinctBy(each => each.Across).Count() == 1 ? compartments[0].Across : null;

    private static Table From(Compartment[] sources) =>
        new() { ["from"] = sources.Length == 1 ? sources[0].Name : sources.Select(source => source.Name).ToArray() };

    private static Site At(Compartment[] sources) =>
        new() { HasState = true, InFlow = true, Levels = Shared(sources) };

    private Site InStep(Compartment[] sources)
    {
        int first = sources.Min(draft.Compartments.IndexOf);
        FlowName[] earlier = [.. stepped.Where(each => sources.Length == 1 && each.LastSource < first).Select(each => each.Flow)];
        return At(sources) with { InStep = true, Flows = earlier };
    }

    private Site AfterSteps(Compartment[] sources) => At(sources) with { Flows = [.. draft.Flows] };

    private string AnyLevel(Stratum stratum) => random.Pick<string>(stratum.IsDosed ? draft.SettledLevels : stratum.Levels);

    private string AnySourceLevel(Stratum stratum) =>
        stratum.IsDosed ? random.Pick([.. draft.SettledLevels, .. draft.SourceLevels]) : AnyLevel(stratum);

    private bool TakeRoom(Compartment[] sources)
    {
        if (sources.Any(source => otherFlows[source] == MostOtherFlows))
        {
            return false;
        }
        Array.ForEach(sources, source => otherFlows[source]++);
        return true;
    }

    private void AddRate(Compartment[] sources)
    {
        if (TakeRoom(sources))
        {
            Table keys = WithRate(From(sources), InStep(sources), OtherRate);
            if (Shared(sources) is { } stratum)
            {
                draft.Maybe(0.15, keys, "from_level", () => AnySourceLevel(stratum));
            }
            Finish(keys, sources, InStep(sources));
        }
    }

    private Table WithRate(Table keys, Site site, double most)
    {
        string unit = draft.Terms.Unit(site);
        (string key, string amount) = random.Next(keys.ContainsKey("stages") ? 3 : 4) switch
        {
            0 => ("mean_days", $"{Math.Ceiling(1 / most)} * (1 + {unit})"),
            3 => ("chance", $"{0.9 * most:0.###} * {unit}"),
            _ => ("rate", $"{most:0.###} * {unit}"),
        };
        keys[key] = amount;
        return keys;
    }

    private void AddStages(Compartment source)
    {
        Table keys = From([source]);
        keys["stages"] = draft.Values.Whole(2, 3);
        Finish(WithRate(keys, InStep([source]), StayRate / 3), [source], InStep([source]));
    }

    private void AddLevelMove(Stratum stratum)
    {
        Compartment[] sources = random.Some(draft.Compartments.Where(each => each.Across == stratum), random.Next(1, 4));
        if (!TakeRoom(sources))
        {
            return;
        }
        Table keys = WithRate(From(sources), InStep(sources), OtherRate);
        keys["to_level"] = stratum.IsDosed ? AnyLevel(stratum) : random.Pick(AnyLevel(stratum), "next");
        draft.Maybe(0.5, keys, "from_level", () => AnySourceLevel(stratum));
        Register(draft.NewName('f'), keys, sources);
    }

    private void AddAgeing()
    {
        bool all = random.Chance(0.6);
        Compartment[] sources = all ? [.. draft.Compartments] : random.Some(draft.Compartments, 2);
        Table keys = all ? new Table { ["from"] = "all" } : From(sources);
        draft.Maybe(0.3, keys, "rate", () => "1 / age_width_days");
        keys = keys.ContainsKey("rate") ? keys : WithRate(keys, new Site(), AgeingRate);
        keys["to_age"] = "next";
        draft.Maybe(all ? 0 : 0.3, keys, "to", () => random.Pick(draft.Compartments).Name);
        Register(draft.NewName('f'), keys, sources);
    }

    /// <summary>Of the kind that the planner follows.</summary>
    private void AddDeaths()
    {
        Compartment[] sources = [draft.Compartments[0], .. random.Some(draft.Compartments.Skip(1), random.Next(3))];
        if (TakeRoom(sources))
        {
            Register(draft.NewName('f'), WithRate(From(sources), new Site { Depth = 2 }, AgeingRate), sources);
        }
    }

    /// <summary>Of the kind that the planner follows, if they land where doses will reach them.</summary>
    private void AddBirths()
    {
        Table keys = new()
        {
            ["people"] = random.Chance(0.5) ? FewPeople() : $"0.02 * population * {draft.Terms.Unit(new Site { Depth = 2 })}",
            ["to"] = random.Pick(draft.Compartments[0], random.Pick(draft.Compartments)).Name,
        };
        Register(draft.NewName('f'), keys, []);
    }

    private object FewPeople()
    {
        ByAge Few() => draft.Values.ByAge(age => Math.Round(random.Between(0, 0.02) * (40 + draft.Population[age]), 2), areCounts: true);
        return draft.Sets.Count > 0 && random.Chance(0.4) ? draft.Values.ByGroup(Few) : Few();
    }

    private void AddFixedStay(Compartment source)
    {
        Table keys = From([source]), compartment = draft.File.Section("compartments").Section(source.Name);
        keys["after_days"] = draft.Values.Whole(1, 6);
        draft.Maybe(compartment.ContainsKey("initial") ? 0.5 : 0, compartment, "spread", () => true);
        Finish(keys, [source], AfterSteps([source]));
    }

    private void AddPeople()
    {
        Compartment[] sources = random.Some(draft.Compartments, random.Pick(0, 1, 1, 2, 3));
        Table keys = sources.Length == 0 ? [] : From(sources);
        Site site = AfterSteps([]) with { Depth = 2 };

        // The planner rounds down the births that it follows, in each age group.
        bool mayBeKnown = sources.Length > 0 || draft.AgeUse != AgeUse.Divisible;
        keys["people"] = random.Next(3) switch
        {
            0 when mayBeKnown => FewPeople(),
            1 when mayBeKnown => $"0.03 * population * {draft.Terms.Unit(site)}",
            _ => $"min(0.04 * population, {random.Between(0, 0.2)} * {draft.Terms.Count(site)})",
        };
        if (Shared(sources) is { } stratum)
        {
            draft.Maybe(0.3, keys, "from_level", () => AnySourceLevel(stratum));
        }
        if (Shared(sources) is { } across && random.Chance(0.2))
        {
            keys["to_level"] = AnyLevel(across);
            Register(draft.NewName('f'), keys, sources);
            return;
        }
        Finish(keys, sources, AfterSteps(sources));
    }

    /// <summary>Gives a flow its destination, and adds it.</summary>
    private void Finish(Table keys, Compartment[] sources, Site site)
    {
        string name = draft.NewName('f');
        int last = sources.Select(source => draft.Compartments.IndexOf(source)).DefaultIfEmpty(-1).Max();
        IEnumerable<Compartment> allowed = oneWay ? draft.Compartments.Skip(last + 1) : draft.Compartments;
        Compartment[] targets = random.Some(allowed, sources.Length > 0 && random.Chance(0.1) ? 0 : random.Pick(1, 1, 1, 2, 2, 3));
        if (targets.Length == 1)
        {
            keys["to"] = targets[0].Name;
        }
        if (targets.Length > 1)
        {
            // A share may read the flow that it divides, as where beds are rationed.
            Site ofShares = site.Deeper with { Flows = [.. site.Flows, new FlowName(name, Shared(sources))] };
            int rest = random.Next(targets.Length);
            foreach ((int index, Compartment target) in targets.Index())
            {
                keys.Section("to")[target.Name] = index == rest ? "rest" : $"{draft.Terms.Unit(ofShares)} / {targets.Length - 1}";
            }
        }
        if (Shared(targets) is { } stratum)
        {
            draft.Maybe(0.25, keys, "to_level", () => AnyLevel(stratum));
        }
        Register(name, keys, sources);
    }

    private void Register(string name, Table keys, Compartment[] sources)
    {
        draft.File.Section("flows")[name] = keys;
        IEnumerable<string> branches = keys.GetValueOrDefault("to") is Table to ? to.Keys.Select(branch => $"{name}.{branch}") : [];
        FlowName[] names = [.. branches.Prepend(name).Select(each => new FlowName(each, Shared(sources)))];
        draft.Flows.AddRange(names);
        if (!keys.ContainsKey("after_days") && !keys.ContainsKey("people"))
        {
            stepped.AddRange(names.Select(each => (each, sources.Max(draft.Compartments.IndexOf))));
        }
    }
}
