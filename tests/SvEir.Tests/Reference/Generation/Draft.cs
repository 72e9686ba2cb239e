namespace SvEir.Tests.Reference.Generation;

/// <summary>What a change to the age groups may rely on.</summary>
internal enum AgeUse
{
    Any,

    /// <summary>Age groups are only labels: nobody ages, and outcomes are people, while rates and shares are per head.</summary>
    LabelsOnly,

    /// <summary>As well, everyone waiting gets a dose or nobody does, so that no dose is rounded to one half of a group.</summary>
    Divisible,
}

internal sealed record Stratum(string Name, string[] Properties, string[] Levels, bool IsDosed);

internal sealed record SetOfGroups(string Name, string[] Groups);

internal sealed record Compartment(string Name, Stratum? Across);

/// <param name="Name">A flow, or one of its branches.</param>
/// <param name="Across">The stratum that all its sources lie across, if there is one.</param>
internal sealed record FlowName(string Name, Stratum? Across);

/// <summary>A random scenario while it is being drawn. A name is a letter for its kind and a number, so that it is easy to find.</summary>
internal sealed class Draft
{
    private int names;

    public Draft(int seed, AgeUse ageUse)
    {
        Random = new Random(seed);
        AgeUse = ageUse;
        SetSizes = ageUse != AgeUse.Divisible && Random.Chance(0.4) ? Random.Pick<int[]>([2], [2], [3], [2, 2], [2, 2], [3, 2]) : [];
        int[] months = ageUse == AgeUse.Any && Random.Chance(0.3) ? [6, 9, 10, 12, 60] : [72, 216, 360, 528, 840];
        int cuts = SetSizes.Length > 0 ? Random.Pick(0, 1, 1, 1, 2) : Random.Pick(0, 1, 1, 2, 2, 2, 4);
        int[] starts = [0, .. Random.Some(months, cuts).Order()];
        Groups = [.. starts.Select((from, age) => new AgeGroup(from, age + 1 < starts.Length ? starts[age + 1] : null, age))];
        FirstDay = Random.Pick(1, 1, 1, 0, 40);
        Days = Random.Next(12, 36);
        Start = Random.Pick<DateOnly?>(null, null, new DateOnly(2024, 2, 20), new DateOnly(2024, 12, 22));

        int size = Random.Pick(SetSizes.Length > 0 ? 640 : 64, 640, 6400, 64_000);
        Population = Dice.Times(Ages, () => DrawPeople(size));
        if (Ages > 1 && Random.Chance(0.25))
        {
            Population[Random.Next(Ages)] = 0;
        }
        Values = new RandomValues(this);
        Terms = new RandomTerms(this);
    }

    public Random Random { get; }

    public AgeUse AgeUse { get; }

    public Table File { get; } = [];

    public AgeGroup[] Groups { get; }

    public int Ages => Groups.Length;

    public double[] Population { get; }

    /// <summary>The number of groups in each set.</summary>
    public int[] SetSizes { get; }

    public List<SetOfGroups> Sets { get; } = [];

    /// <summary>Whether a group has nobody of an age that others have.</summary>
    public bool HasEmptySubgroups { get; set; }

    /// <summary>Whether groups keep to themselves so much that 32 rounds of power iteration do not settle.</summary>
    public bool HasUnevenMixing { get; set; }

    public int FirstDay { get; }

    public int Days { get; }

    public DateOnly? Start { get; }

    public RandomValues Values { get; }

    public RandomTerms Terms { get; }

    public List<Stratum> Strata { get; } = [];

    public List<Compartment> Compartments { get; } = [];

    public List<FlowName> Flows { get; } = [];

    /// <summary>The levels of the doses' stratum that a flow may lead to: no dose is due there, and no pool has a next phase.</summary>
    public List<string> SettledLevels { get; } = ["unvaccinated"];

    /// <summary>Other levels of it, which a flow may only lead from.</summary>
    public List<string> SourceLevels { get; } = [];

    public string[] Stocks => File.GetValueOrDefault("stocks") is Table stocks ? [.. stocks.Keys] : [];

    public bool HasDoses => Strata.Any(stratum => stratum.IsDosed);

    public bool HasTierLimits => File.GetValueOrDefault("tiers") is Table tiers
        && tiers.Values.Cast<Table>().Any(tier => tier.ContainsKey("people") || tier.ContainsKey("weights"));

    /// <summary>Whether `already` draws on a compartment, which may then have no fixed stay.</summary>
    public bool StartsPartlyDosed(Compartment compartment) =>
        File.GetValueOrDefault("schedules") is Table schedules
        && schedules.Values.Cast<Table>().Any(schedule => schedule.ContainsKey("already"))
        && ((string[])File.Section("strata").Section(Strata[0].Name)["doses_move"]).Contains(compartment.Name);

    public string NewName(char kind) => $"{kind}{++names}";

    /// <summary>Sets a key with some probability.</summary>
    public void Maybe(double probability, Table table, string key, Func<object> value)
    {
        if (Random.Chance(probability))
        {
            table[key] = value();
        }
    }

    public int AnyDay() => FirstDay + Random.Next(Days);

    /// <summary>A day's number, or its date.</summary>
    public object Dated(int day) => Start is { } start && Random.Chance(0.6) ? start.AddDays(day - FirstDay) : day;

    public string DayKey(int day) => Dated(day) is DateOnly date ? date.ToString("yyyy-MM-dd") : $"day {day}";

    private double DrawPeople(int size) =>
        AgeUse == AgeUse.Divisible ? size * Random.Next(1, 4) : size + Random.Next(2 * size) + Random.Pick(0, 0, 0, 0, 0.3, 0.8);
}
