namespace SvEir.Tests.Reference.Generation;

/// <summary>A valid scenario with a model of its own, the same for the same seed.</summary>
internal sealed class RandomScenario
{
    private readonly Draft draft;
    private readonly Random random;

    public RandomScenario(int seed, AgeUse ageUse = AgeUse.Any)
    {
        Seed = seed;
        draft = new Draft(seed, ageUse);
        random = draft.Random;
        Groups = draft.Groups;

        AddPeopleAndTime();
        new RandomGroups(draft).Add();
        AddContacts();
        AddStepping();
        new RandomCompartments(draft).Add();
        if (draft.HasDoses)
        {
            new RandomDoses(draft).Add();
        }
        new RandomFlows(draft).Add();
        new RandomOutcomes(draft).Add();
        AddPolicies();
        AddWhatChangesNoResult();
    }

    public int Seed { get; }

    public Table File => draft.File;

    /// <summary>The age groups that it is written for.</summary>
    public AgeGroup[] Groups { get; set; }

    public double[] Population => draft.Population;

    /// <summary>Values to give as --set does.</summary>
    public Table Settings { get; } = [];

    public string[] Policies => [.. File.Section("policies").Keys];

    public Written Write()
    {
        var writer = new TomlWriter(Groups);
        return new Written(writer.Write(File), [.. Settings.Select(setting => $"{setting.Key}={writer.Text(setting.Value)}")]);
    }

    private void AddPeopleAndTime()
    {
        ByAge population = draft.Values.ByAge(age => draft.Population[age], areCounts: true);
        File["population"] = population;
        draft.Maybe(population.Style == AgeStyle.Keyed ? 0.5 : 1, File, "ages", () => new AgeLabels());
        if (File.ContainsKey("ages") && random.Chance(0.1))
        {
            File["population"] = new Table { ["data"] = "people.csv", ["otherwise"] = population };
        }
        bool mayRegroup = File.ContainsKey("ages") && draft.AgeUse == AgeUse.Any && Groups.All(group => group.From is 0 or > 60);
        draft.Maybe(mayRegroup ? 0.1 : 0, File, "population", PopulationInFinerBands);

        Table time = File.Section("time");
        draft.Maybe(draft.FirstDay == 1 ? 0.1 : 1, time, "first_day", () => draft.FirstDay);
        draft.Maybe(draft.Start is null ? 0 : 1, time, "start", () => draft.Start!);
        draft.Maybe(draft.Start is null ? 0 : 0.5, time, "end", () => draft.Start!.Value.AddDays(draft.Days - 1));
        draft.Maybe(time.ContainsKey("end") ? 0 : 1, time, "days", () => draft.Days);
    }

    private void AddContacts()
    {
        RandomValues values = draft.Values;
        object Steady() => draft.Sets.Count > 0 && random.Chance(0.3) ? values.ByGroup(values.Contacts) : values.Contacts();
        object Contacts() => random.Chance(0.3) ? values.OverTime(Steady) : Steady();
        File["contacts"] = Contacts();
        values.Changeable["contacts"] = Contacts;
    }

    private Table PopulationInFinerBands()
    {
        Table bands = [];
        foreach ((AgeGroup group, double people) in Groups.Zip(draft.Population))
        {
            bands[(group with { Until = group.From + 24 }).Label] = Math.Floor(people / 3);
            bands[(group with { From = group.From + 24 }).Label] = people - Math.Floor(people / 3);
        }
        bands["regroup"] = "sum";
        return bands;
    }

    private void AddStepping()
    {
        Table stepping = File.Section("stepping");
        draft.Maybe(0.85, stepping, "scheme", () => random.Pick("exponential", "euler", "rk4"));
        draft.Maybe(0.5, stepping, "steps_per_day", () => random.Pick(1, 2, 2, 3));
        draft.Maybe(0.25, stepping, "stochastic", () => new Table
        {
            ["scheme"] = random.Pick("exponential", "euler"),
            ["steps_per_day"] = random.Pick(1, 2),
        });
    }

    private void AddPolicies()
    {
        for (int count = 0; count < 2; count++)
        {
            Table policy = File.Section("policies").Section(draft.NewName('y'));
            Change(policy, count == 0 ? random.Pick(0, 1) : random.Next(2, 9));
            draft.Maybe(0.2, policy, "about", () => "A policy");
        }
        Change(Settings, random.Pick(0, 0, 1, 3));
        SetOneGroup();
    }

    /// <summary>In a parameter by group that nothing else changes, to the value of another group.</summary>
    private void SetOneGroup()
    {
        IEnumerable<string> changed = File.Section("policies").Values.Cast<Table>().Append(Settings).SelectMany(changes => changes.Keys);
        foreach (string name in draft.Values.Changeable.Keys.Except(changed).Except(["contacts"]))
        {
            Table table = File.Section("parameters")[name] as Table ?? [];
            if (table.TryGetValue("by", out object? set) && table.GetAt(1).Value is double value)
            {
                Settings[$"{name}.{draft.Sets.Single(each => each.Name.Equals(set)).Groups[^1]}"] = value;
                return;
            }
        }
    }

    private void Change(Table changes, int count)
    {
        foreach ((string name, Func<object> draw) in random.Some(draft.Values.Changeable, count))
        {
            changes[name] = draw();
        }
    }

    private void AddWhatChangesNoResult()
    {
        draft.Maybe(0.3, File, "format", () => 1);
        draft.Maybe(0.2, File, "title", () => "A random model");
        draft.Maybe(0.2, File, "about", () => "Of nothing in particular");
        draft.Maybe(0.2, File, "reference", () => Policies[^1]);
        draft.Maybe(0.2, File, "stand_ins", () => new[] { "contacts" });
        draft.Maybe(0.2, File, "run", () => new Table
        {
            ["replicates"] = 10,
            ["seed"] = random.Next(1000),
            ["deterministic"] = random.Chance(0.5),
            ["policies"] = Policies,
            ["period"] = File.GetValueOrDefault("periods") is Table periods ? periods.GetAt(0).Key : "total",
        });
    }
}

/// <param name="Settings">As --set takes them.</param>
internal sealed record Written(string Toml, params string[] Settings)
{
    public (string Name, string Text)[] OtherFiles { get; init; } = [];

    public override string ToString() => Toml + string.Concat(Settings.Select(setting => $"# --set {setting}\n"));
}
