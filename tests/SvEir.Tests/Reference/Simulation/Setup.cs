using SvEir.Tests.Reference.Language;
using SvEir.Tests.Reference.Planning;
using Tomlyn.Model;

namespace SvEir.Tests.Reference.Simulation;

/// <summary>A scenario in one file, under one policy and in one mode. Days are known by their numbers.</summary>
internal sealed class Setup
{
    private readonly TomlTable settings;
    private readonly TomlTable policy;
    private readonly Dictionary<(int Day, string Name), Value> parameters = [];

    /// <param name="settings">As --set takes them.</param>
    public Setup(string toml, string? policy, bool stochastic, params string[] settings)
        : this(Documents.Parse(toml), Documents.Parse(string.Join('\n', settings)), policy, stochastic)
    {
    }

    private Setup(TomlTable file, TomlTable settings, string? policyName, bool stochastic)
    {
        File = file;
        this.settings = settings;
        policy = policyName is null ? [] : file.Table("policies").Table(policyName);
        IsStochastic = stochastic;
        WithoutPolicy = policyName is null ? this : new Setup(file, settings, null, stochastic);

        string[] labels = file.ContainsKey("ages") ? file.Words("ages") : [.. file.Table("population").Keys];
        Ages = new AgeBands(labels);
        Axes = new Axes(labels, [.. file.Members("groups").Select(set => (set.Name, GroupsOf(set.Keys)))]);

        TomlTable time = file.Table("time");
        FirstDay = (int)(long)(time.Find("first_day") ?? 1L);
        LastDay = time.Find("end") is { } end ? DayOf(Documents.DateOf(end)) : FirstDay + (int)Start.Number(time, "days") - 1;
        FirstDoseDay = (int)Start.Number(file.Table("rollout"), "from", FirstDay);
        Population = Axes.Sets.Aggregate(Start.BySubgroup(file["population"]), DividedBetween);

        TomlTable stepping = file.Table("stepping");
        TomlTable overrides = stochastic ? stepping.Table("stochastic") : [];
        string scheme = Start.Word(overrides, "scheme", Start.Word(stepping, "scheme", "exponential"));
        Scheme = stochastic && scheme == "rk4" ? "exponential" : scheme;
        StepsPerDay = (int)Start.Number(overrides, "steps_per_day", Start.Number(stepping, "steps_per_day", 1));
    }

    public TomlTable File { get; }

    public bool IsStochastic { get; }

    /// <summary>With the scenario's own values.</summary>
    public Setup WithoutPolicy { get; }

    public AgeBands Ages { get; }

    public Axes Axes { get; }

    public int FirstDay { get; }

    public int LastDay { get; }

    public int FirstDoseDay { get; }

    public int EarliestDay => Math.Min(FirstDay, FirstDoseDay);

    public double[] Population { get; }

    public string Scheme { get; }

    public int StepsPerDay { get; }

    public double StepDays => 1.0 / StepsPerDay;

    /// <summary>For values that are the same on all days.</summary>
    public Scope Start => new(this, FirstDay);

    /// <summary>The values on other days of what does not depend on state.</summary>
    public Dictionary<(Scope, Syntax), Value> Remembered { get; } = [];

    public Mixing Mixing => field ??= new Mixing(this);

    public Flow[] Flows => field ??= [.. File.Members("flows").Select(member => new Flow(this, member.Name, member.Keys))];

    public Model Model => field ??= new Model(this);

    public Schedule[] Schedules => field ??= [.. File.Members("schedules").Select(member => new Schedule(this, member.Name, member.Keys))];

    /// <summary>By schedule, then by number.</summary>
    public Dose[] Doses => field ??= [.. Schedules.SelectMany(schedule => schedule.Doses)];

    public PriorDoses[] PriorDoses => field ??= Planning.PriorDoses.AllOf(this);

    public Tier[] Tiers => field ??=
        [.. File.Members("tiers").DefaultIfEmpty((Name: "everyone", Keys: [])).Select(tier => new Tier(this, tier.Name, tier.Keys))];

    public bool IsBlind => Start.Number(File.Table("rollout"), "blind_to_infection", 0) > 0;

    public Demography Demography => field ??= new Demography(this);

    public Line Line => field ??= new Line(this);

    public Plan Plan => field ??= Planner.PlanOf(this);

    public Pools Pools => field ??= new Pools(this);

    /// <summary>The schedules that are open to people after a dose, or to the unvaccinated.</summary>
    public IEnumerable<Schedule> Following(Dose? dose) => Schedules.Where(schedule => schedule.Follows.Contains(dose));

    /// <summary>A subgroup's share of the people of its age, within some sets.</summary>
    public double ShareOf(int subgroup, By within)
    {
        double People(By shared) => Axes.Alike(subgroup, shared).Sum(other => Population[other]);
        if (People(within | By.Age) > 0)
        {
            return Population[subgroup] / People(within | By.Age);
        }
        double ofAllAges = People(within & ~By.Age);
        return ofAllAges > 0 ? People(~By.Age) / ofAllAges : 1.0 / Axes.Alike(subgroup, within | By.Age).Length;
    }

    public Value SharedOut(Value people) => Axes.Each(subgroup => people[subgroup] * ShareOf(subgroup, people.By));

    public DateOnly DateOf(int day) => Documents.DateOf(File.Table("time")["start"]).AddDays(day - FirstDay);

    public int DayOf(DateOnly date) => FirstDay + date.DayNumber - Documents.DateOf(File.Table("time")["start"]).DayNumber;

    /// <summary>Null if there is no such parameter.</summary>
    public Value? ParameterOn(int day, string name)
    {
        if (name == "population")
        {
            return Population;
        }
        if (!parameters.TryGetValue((day, name), out Value? value) && FormOf(name) is { } form)
        {
            value = IsWord(name) ? Value.OfWord((string)form) : new Scope(this, day).Read(form);
            bool isInitial = File.Members("compartments").Any(compartment => name.Equals(compartment.Keys.Find("initial")));
            value = parameters[(day, name)] = isInitial ? SharedOut(value) : value;
        }
        return value;
    }

    /// <summary>Whether a name is a compartment, a flow or a branch.</summary>
    public bool IsCounted(string name) =>
        File.Table("compartments").ContainsKey(name) || File.Table("flows").ContainsKey(name.Split('.')[0]);

    private string[] GroupsOf(TomlTable set) =>
        [.. (set.Find("shares") as TomlTable ?? File.Table("population")).Keys.Where(key => key != "by")];

    /// <summary>The people of a set with no shares are by group as they are given.</summary>
    private double[] DividedBetween(double[] people, Axis set)
    {
        if (File.Table("groups").Table(set.Name).Find("shares") is not TomlTable shares)
        {
            return people;
        }
        Value rest = Value.Sum(shares.Values.Where(share => share is not "rest").Select(share => Start.Read(share))).Map(sum => 1 - sum);
        Value own = Axes.Stacked(set, [.. shares.Values.Select(share => share is "rest" ? rest : Start.Read(share))]);
        return Axes.Each(subgroup => people[subgroup] * own[subgroup]);
    }

    /// <summary>A setting overrides the policy, which overrides the file.</summary>
    private object? FormOf(string name)
    {
        object? own = name is "contacts" ? File.Find(name) : File.Table("parameters").Find(name);
        if (own is TomlTable described && described.ContainsKey("value"))
        {
            own = described["value"];
        }
        if (settings.Find(name) is TomlTable { Count: 1 } oneGroup && Axes.Sets.Any(set => set.Labels.Intersect(oneGroup.Keys).Any()))
        {
            return Documents.Overridden((TomlTable)own!, oneGroup);
        }
        return settings.Find(name) ?? policy.Find(name) ?? own;
    }

    private bool IsWord(string parameter) => File.Table("parameters").Find(parameter) is TomlTable keys && keys.ContainsKey("choices");

    /// <summary>The expression of a variable or an outcome, or null.</summary>
    public string? Formula(string name) =>
        (File.Table("variables").Find(name) ?? File.Table("outcomes").Table(name).Find("value")) as string;
}
