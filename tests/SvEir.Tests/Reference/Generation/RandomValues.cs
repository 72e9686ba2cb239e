namespace SvEir.Tests.Reference.Generation;

/// <summary>Numbers in each form that the manual allows, and the parameters that hold them.</summary>
internal sealed class RandomValues(Draft draft)
{
    private static readonly string[] Words = ["low", "middling", "high"];

    private readonly Random random = draft.Random;
    private string? word;

    /// <summary>The parameters that a policy or a setting may change, each with a way to draw another valid value.</summary>
    public OrderedDictionary<string, Func<object>> Changeable { get; } = [];

    /// <summary>The name of the one parameter that is a word.</summary>
    public string Word
    {
        get
        {
            if (word is null)
            {
                word = draft.NewName('w');
                draft.File.Section("parameters")[word] = new Table { ["value"] = AnyWord(), ["choices"] = Words };
                Changeable[word] = AnyWord;
            }
            return word;
        }
    }

    public string AnyWord() => random.Pick(Words);

    public string WordIsNot() => $"{Word} != '{AnyWord()}'";

    /// <summary>Adds a parameter, and gives its name.</summary>
    public string Parameter(Func<object> draw, Table? description = null)
    {
        string name = draft.NewName('p');
        object value = draw();
        description?.Insert(0, "value", value);
        draft.File.Section("parameters")[name] = description ?? value;
        Changeable[name] = draw;
        return name;
    }

    /// <summary>A parameter from 0 to 1, by any axes or by day. A policy's value for it need not have the same form.</summary>
    public string UnitParameter()
    {
        Table description = new() { ["min"] = 0, ["max"] = 1, ["source"] = "illustrative", ["about"] = "A share", ["table"] = "ages" };
        return Parameter(() => Unit(), random.Chance(0.2) ? description : null);
    }

    /// <summary>One number for all ages and days: as it is, or through a parameter.</summary>
    public object Single(Func<object> draw) => random.Chance(0.25) ? Parameter(draw) : draw();

    public object Whole(int least, int most) => random.Chance(0.25)
        ? Parameter(() => random.Next(least, most + 1), new Table { ["whole"] = true })
        : random.Next(least, most + 1);

    public ByAge ByAge(Func<int, double> draw, bool areCounts = false)
    {
        double[] values = new double[draft.Ages];
        for (int age = 0; age < values.Length; age++)
        {
            values[age] = draw(age);
        }
        return new ByAge(values, areCounts, random.Pick(Enum.GetValues<AgeStyle>()));
    }

    /// <summary>By one of the sets that have been drawn so far.</summary>
    public Table ByGroup(Func<object> draw)
    {
        SetOfGroups set = random.Pick(draft.Sets);
        Table table = new() { ["by"] = set.Name };
        string left = random.Pick([.. set.Groups, ""]);
        foreach (string group in set.Groups)
        {
            table[group == left ? "other" : group] = draw();
        }
        return table;
    }

    /// <summary>One number, or numbers by any of the axes.</summary>
    public object BySubgroup(Func<double> draw) => random.Next(5) switch
    {
        0 or 1 => ByAge(_ => draw()),
        2 or 3 when draft.Sets.Count > 0 => ByGroup(() => random.Chance(0.3) ? ByOneAxis(draw) : draw()),
        _ => draw(),
    };

    /// <summary>Within a factor of 2.5 of each other, so that 32 rounds of power iteration are as good as exact.</summary>
    public Contacts Contacts()
    {
        double scale = random.Between(0.3, 1);
        double[][] rows = Dice.Times(draft.Ages, () => Dice.Times(draft.Ages, () => Math.Round(scale * random.Between(2, 5), 3)));
        return new Contacts(rows, random.Chance(0.5));
    }

    public Table OverTime(Func<object> draw, bool mayInterpolate = true)
    {
        Table table = [];
        bool startsLate = random.Chance(0.4);
        int day = startsLate ? draft.FirstDay + random.Next(1, 5) : draft.FirstDay - RandomDoses.MostDaysBefore;
        table[draft.DayKey(day)] = draw();
        foreach (int later in random.Some(Enumerable.Range(draft.FirstDay + 5, draft.Days - 5), random.Next(1, 4)).Order())
        {
            table[draft.DayKey(later)] = draw();
        }
        draft.Maybe(startsLate ? 1 : 0, table, "before", draw);
        draft.Maybe(mayInterpolate ? 0.4 : 0, table, "interpolate", () => "linear");
        return table;
    }

    public Table Choice(Func<object> draw) => new() { ["choose"] = Word, [AnyWord()] = draw(), ["other"] = draw() };

    private object ByOneAxis(Func<double> draw) => random.Chance(0.5) ? ByAge(_ => draw()) : ByGroup(() => draw());

    private object Unit() => random.Next(10) switch
    {
        0 or 1 => OverTime(SteadyUnit),
        2 when word is not null => Choice(Unit),
        3 => $"{random.Between(0, 1)} * {random.Between(0.5, 1)}",
        4 when draft.AgeUse == AgeUse.Any && draft.Ages > 2 => new Table
        {
            [(draft.Groups[1] with { From = 0 }).Label] = random.Between(0, 1),
            [(draft.Groups[2] with { Until = null }).Label] = random.Between(0, 1),
            ["regroup"] = "average",
        },
        5 or 6 or 7 when draft.Sets.Count > 0 => ByGroup(() => random.Chance(0.3) ? OverTime(SteadyUnit) : SteadyUnit()),
        _ => SteadyUnit(),
    };

    private object SteadyUnit() => random.Next(10) switch
    {
        < 4 => ByAge(_ => random.Between(0, 1)),
        4 => 0,
        5 => 1,
        6 when draft.Sets.Count > 0 => ByGroup(() => random.Between(0, 1)),
        _ => random.Between(0, 1),
    };
}
