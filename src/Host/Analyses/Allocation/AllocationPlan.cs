using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Text;

namespace SvEir.Host.Analyses.Allocation;

/// <summary>A kind of population, which is simulated once for all that are of it.</summary>
/// <param name="People">How many are simulated.</param>
/// <param name="Levels">By subgroup, the coverage of an age group that is chosen.</param>
/// <param name="Eligible">By subgroup, the share of all people who could be vaccinated.</param>
internal sealed record PopulationSetting(string Name, IReadOnlyList<Setting> Settings, double People, double[] Levels, double[] Eligible)
{
    /// <summary>The courses per person that reaching some coverage by age would take.</summary>
    public double CostOf(double[] coverage) => Eligible.Select((share, age) => share * coverage[age % coverage.Length]).Sum();

    public double[] CoverageOf(AgeOption option) =>
        [.. Levels.Select((level, subgroup) => option.Chosen[subgroup % option.Chosen.Length] ? level : 0)];

    /// <summary>The coverage of an age group that is chosen: where its groups differ, their mean over those who are eligible.</summary>
    public double LevelAt(int age, PopulationAxes axes)
    {
        int[] subgroups = axes.From(age, axes.AllSets);
        double eligible = subgroups.Sum(subgroup => Eligible[subgroup]);
        bool differ = eligible > 0 && subgroups.Any(subgroup => Levels[subgroup] != Levels[age]);
        return differ ? subgroups.Sum(subgroup => Eligible[subgroup] * Levels[subgroup]) / eligible : Levels[age];
    }
}

/// <summary>A fixed way to share out doses: the coverage in each setting.</summary>
internal sealed record Strategy(string Name, string About, Entry[] Coverage);

/// <summary>A scenario's [allocate] section, read and checked.</summary>
internal sealed class AllocationPlan : IPlan
{
    public const string Section = "allocate";
    private const string Deaths = "deaths", LifeYears = "life_years_lost", Other = "other";
    private const int MaxSettings = 1000, MaxStrategies = 1000;

    private readonly TableEntry section;

    /// <param name="simulator">Of a scenario that has been through <see cref="Resolve"/>.</param>
    public AllocationPlan(Simulator simulator)
    {
        (Simulator, Scenario scenario) = (simulator, simulator.Scenario);
        section = scenario.Document.Section(Section).Allow(
            "parameter", "coverage", "cuts", "cut_at", "minimize", "period", "doses", "wastage", "doses_per_course", "courses_given",
            "settings", Allocation.Populations.Key, "strategies");
        Policy = SinglePolicy.Of(simulator, Section);
        Parameter = ReadParameter();
        Period = new MeasureRule(simulator, section).Period;
        Outcomes = ReadOutcomes();
        CoursesGiven = section["courses_given"] is { } given ? Total(given) : null;

        static int DosesOf(Entry schedule) =>
            schedule.AsTable()["second_dose"] is null ? 1 : 2 + (schedule.AsTable()["later_doses"]?.AsList().Count ?? 0);
        int mostDoses = scenario.Document.Section("schedules").Items.Values.Select(DosesOf).Append(1).Max();
        (Doses, Wastage) = (Number("doses", 0, 1e15), Number("wastage", 0, 1) ?? 0);
        DosesPerCourse = Number("doses_per_course", 0.01, 100) ?? mostDoses;

        Settings = [.. SettingsOf(scenario).Items.Select(item => ReadSetting(item.Key, item.Value.AsTable()))];
        CostsByPlan = Settings.Any(setting => IsCampaign(simulator.Inputs(new Point(Policy, setting.Settings)), scenario.Axes));
        Populations = section[Allocation.Populations.Key] is { } listed
            ? Allocation.Populations.Read(listed.AsTable(), [.. Settings.Select(setting => setting.Name)])
            : [.. Settings.Select((setting, index) => new Population(setting.Name, index, setting.People, Included: true))];
        bool IsOpen(int age) => Settings.Any(setting => setting.LevelAt(age, scenario.Axes) > 0);
        bool[] open = [.. Enumerable.Range(0, scenario.Ages.Count).Select(IsOpen)];
        if (!open.Contains(true))
        {
            throw (section["coverage"] ?? Parameter.Value).Error(
                $"the coverage of a chosen age group would be 0. Give it with --coverage 0.8 (under [{Section}], coverage = 0.8).");
        }
        Targeting = Targeting.Read(section, scenario.Ages, open);
        TableEntry strategies = Limited(section.Section("strategies"), MaxStrategies);
        Strategies = [.. strategies.Items.Select(item => ReadStrategy(item.Key, item.Value.AsTable()))];
    }

    public Simulator Simulator { get; }

    public string Policy { get; }

    /// <summary>The one that holds the coverage by age.</summary>
    public Parameter Parameter { get; }

    public Period Period { get; }

    /// <summary>The one to minimise first.</summary>
    public IReadOnlyList<Outcome> Outcomes { get; }

    /// <summary>The outcome that counts the courses that a fixed strategy gives; if null, they are worked out from its coverage.</summary>
    public Outcome? CoursesGiven { get; }

    /// <summary>Null if there is no limit.</summary>
    public double? Doses { get; }

    public double Wastage { get; }

    public double DosesPerCourse { get; }

    /// <summary>Whether an option costs the doses that its plan gives, since its coverage does not tell how many those are.</summary>
    public bool CostsByPlan { get; }

    /// <summary>In courses.</summary>
    public double Budget => Doses * (1 - Wastage) / DosesPerCourse ?? double.PositiveInfinity;

    public IReadOnlyList<PopulationSetting> Settings { get; }

    public IReadOnlyList<Population> Populations { get; }

    public Targeting Targeting { get; }

    public IReadOnlyList<Strategy> Strategies { get; }

    /// <summary>The scenario with the table of populations inside it.</summary>
    public static Scenario Resolve(Scenario scenario)
    {
        Entry Inline(string name, Entry value) =>
            name == "about" ? value : scenario.Tables.InlineParameter(name, value, scenario.ParameterOf(name, value.Place).Table);
        TableEntry section = scenario.Document.Section(Section);
        TableEntry settings = SettingsOf(scenario).Map((_, setting) => setting.AsTable().Map(Inline));
        TableEntry? populations = section[Allocation.Populations.Key] is { } given
            ? Allocation.Populations.Inline(given.AsTable(), scenario.Tables, settings.Items.Keys)
            : null;
        return scenario.With(Section, section.With("settings", settings).With(Allocation.Populations.Key, populations));
    }

    /// <summary>Refuses a value for a parameter that the search would overrule.</summary>
    public void CheckFree(string name, Place place)
    {
        string Root(string setting) => Simulator.Scenario.ParameterOf(setting, place).Name;
        if (Root(name) == Parameter.Name && section["coverage"] is not null)
        {
            throw new InputException(place, $"the search sets {Parameter.Name}; give the coverage of a chosen age group with --coverage.");
        }
        if (Settings.FirstOrDefault(setting => setting.Settings.Any(own => own.Name == name || own.Name == Root(name))) is { } holder)
        {
            throw new InputException(place, $"the setting '{holder.Name}' sets {Root(name)} itself; change it under [{Section}.settings].");
        }
    }

    public Point PointOf(PopulationSetting setting, Entry coverage) =>
        new(Policy, setting.Settings) { Decisions = [new Setting(Parameter.Name, coverage)] };

    /// <summary>The value by age that a setting's coverage comes to.</summary>
    public double[] CoverageAt(PopulationSetting setting, Entry coverage) =>
        Simulator.Inputs(PointOf(setting, coverage)).ByAge(new TextEntry(Parameter.Name, coverage.Place));

    /// <summary>By subgroup: the courses that the plan of a point gives there, for each person of the setting.</summary>
    public double[] PlannedCourses(PopulationSetting setting, Point point)
    {
        double[] doses = Simulator.Inputs(point).DosesGiven(), totals = new double[Simulator.Scenario.Axes.Count];
        for (int i = 0; i < doses.Length; i++)
        {
            totals[i % totals.Length] += doses[i];
        }
        return Array.ConvertAll(totals, total => total / DosesPerCourse / setting.People);
    }

    /// <summary>Whether any key of campaigns or groups bears on the doses. Groups with no schedules and no tier do not.</summary>
    private bool IsCampaign(InputValues inputs, PopulationAxes axes)
    {
        TableEntry document = inputs.Document;
        bool AnyHas(string section, IEnumerable<string> keys) =>
            document.Section(section).Items.Values.Any(entry => keys.Any(entry.AsTable().Items.ContainsKey));
        bool hasSchedules = document.Section("schedules").Items.Count > 0;
        bool hasStocks = document.Section("stocks").Items.Count > 0;

        // Someone who gives the doses per course has allowed for their size.
        bool hasSizes = section["doses_per_course"] is null && AnyHas("schedules", ["dose_size", "second_dose_size"]);
        return AnyHas("schedules", ["follows", "already", "later_doses", "uptake", "when"]) || AnyHas("tiers", axes.SetNames)
            || hasStocks || hasSizes || (hasSchedules && (axes.HasGroups || inputs.PlansForTurnover));
    }

    /// <summary>With none given, the scenario as it stands is the only one.</summary>
    private static TableEntry SettingsOf(Scenario scenario)
    {
        TableEntry given = Limited(scenario.Document.Section(Section).Section("settings"), MaxSettings);
        Place place = scenario.Document.Place;
        return given.Items.Count > 0 ? given : new TableEntry(place, (scenario.Name, new TableEntry(place)));
    }

    private static TableEntry Limited(TableEntry table, int most)
    {
        if (table.Items.Count > most)
        {
            throw table.Error($"{table.Items.Count:N0} entries are over the limit of {most:N0}.");
        }
        return table;
    }

    private double? Number(string key, double min, double max) => section[key] switch
    {
        null => null,
        NumberEntry number when number.Value >= min && number.Value <= max => number.Value,
        var other => throw other.Expected($"a number from {Figures.Exact(min)} to {Figures.Exact(max)}"),
    };

    private Parameter ReadParameter()
    {
        Scenario scenario = Simulator.Scenario;
        if (section["parameter"] is { } named)
        {
            return scenario.Parameters[named.AsOneOf("parameter", scenario.Parameters.Keys)];
        }
        string uptake = (scenario.Document.Section("rollout")["uptake"] as TextEntry)?.Value ?? "";
        return scenario.Parameters.GetValueOrDefault(uptake) ?? throw section.Error(
            "allocate needs a parameter that holds the share of each age group to vaccinate, the same on all days. Name it with "
            + $"--parameter NAME (in a scenario, parameter = \"NAME\" under [{Section}]). If there is none, add one, such as target = 0.8 "
            + "under [parameters], and use it where doses are planned: uptake = \"target\" under [rollout] and in tiers with their own, "
            + "or as the last value of a coverage over time.");
    }

    private Outcome[] ReadOutcomes()
    {
        Outcome[] usual = [.. Simulator.Outcomes.Where(outcome => outcome is { Name: Deaths or LifeYears, DailyOnly: false })];
        Outcome? first = section["minimize"] is { } named ? Total(named) : usual.FirstOrDefault(outcome => outcome.Name == Deaths);
        if (first is null)
        {
            throw section.Error(
                $"the model has no outcome named {Deaths}. Add one that counts people, as in {Deaths} = {{ value = \"FLOW\" }} under "
                + "[outcomes], or name another count (not a rate per head) with --minimize NAME (in a scenario, minimize = \"NAME\").");
        }
        return [.. usual.Prepend(first).Distinct()];
    }

    private Outcome Total(Entry name)
    {
        Outcome[] totals = [.. Simulator.Outcomes.Where(outcome => outcome is { Reduction: Reduction.Sum, DailyOnly: false })];
        string chosen = name.AsOneOf("outcome that adds up", [.. totals.Select(outcome => outcome.Name)]);
        return totals.First(outcome => outcome.Name == chosen);
    }

    private PopulationSetting ReadSetting(string name, TableEntry table)
    {
        Setting[] settings = [.. table.Without("about").Items.Select(item => new Setting(item.Key, item.Value))];
        Entry level = section["coverage"] ?? new TextEntry(Parameter.Name, Parameter.Value.Place);
        var point = new Point(Policy, settings);
        Simulator.Model(point);
        InputValues inputs = Simulator.Inputs(point);
        (double people, double[] levels) = (inputs.Population.Sum(), inputs.ByAge(level));
        Entry whoMay = inputs.Document.Section("rollout")["eligible"] ?? new TextEntry(Parameter.Population, table.Place);
        double[] eligible = inputs.People(whoMay);
        if (Array.FindIndex(levels, share => share is not (>= 0 and <= 1)) is >= 0 and int age)
        {
            throw level.Error($"the coverage must be a share from 0 to 1, but is {Figures.Exact(levels[age])}.");
        }
        if (people <= 0)
        {
            throw table.Error($"the setting '{name}' has no people.");
        }
        return new PopulationSetting(name, settings, people, levels, [.. eligible.Select(count => count / people)]);
    }

    private Strategy ReadStrategy(string name, TableEntry table)
    {
        table.Allow([.. Settings.Select(setting => setting.Name), Other, "about"]);
        return new Strategy(
            name, table["about"]?.AsText() ?? "",
            [.. Settings.Select(setting => table[setting.Name] ?? table[Other] ?? new NumberEntry(0, table.Place))]);
    }
}
