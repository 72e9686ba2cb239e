namespace SvEir.Tests.Reference.Generation;

/// <summary>The rollout, the stocks and the tiers.</summary>
internal sealed class RandomDoses(Draft draft)
{
    public const int MostDaysBefore = 12;

    private readonly Random random = draft.Random;
    private readonly RandomValues values = draft.Values;
    private readonly double people = draft.Population.Sum();
    private readonly bool divisible = draft.AgeUse == AgeUse.Divisible;

    public void Add()
    {
        Table rollout = draft.File.Section("rollout");
        int daysBefore = random.Chance(0.4) ? random.Next(-5, MostDaysBefore + 1) : 0;
        draft.Maybe(daysBefore == 0 ? 0.1 : 1, rollout, "from", () => draft.Dated(draft.FirstDay - daysBefore));
        draft.Maybe(0.3, rollout, "eligible", Eligible);
        draft.Maybe(0.5, rollout, "uptake", () => values.Single(Uptake));
        draft.Maybe(divisible ? 1 : 0.4, rollout, "keep_unused", () => !divisible && random.Chance(0.3));
        draft.Maybe(0.5, rollout, "blind_to_infection", () => random.Chance(0.8));

        string[] tiers = Dice.Times(random.Pick(0, 1, 2, 3), AddTier);
        new RandomSchedules(draft, tiers, daysBefore).Add();
        IEnumerable<Table> schedules = draft.File.Section("schedules").Values.Cast<Table>();
        foreach (string? stock in schedules.Select(schedule => schedule.GetValueOrDefault("stock") as string).Distinct())
        {
            Table keys = stock is null ? rollout : draft.File.Section("stocks").Section(stock);
            keys["supply"] = random.Chance(0.5) ? values.Parameter(Supply) : Supply();
            draft.Maybe(stock is null ? 0 : 0.6, keys, "shelf_life_days", () => values.Whole(1, 7));
            draft.Maybe(stock is null ? 0 : 0.5, keys, "wastage", () => values.Single(() => random.Between(0, 0.4)));
        }
    }

    private object Eligible() => random.Next(3) switch
    {
        0 when !divisible => values.ByAge(age => Math.Round(draft.Population[age] * random.Between(0.4, 0.99), 1), areCounts: true),
        1 => "population / 2",
        _ => "0.75 * population",
    };

    private object Supply()
    {
        double Plenty() => Math.Round(people * random.Between(0.005, 0.06), random.Pick(0, 0, 1));
        if (divisible)
        {
            return values.OverTime(() => random.Pick(0, 0, 1e8), mayInterpolate: false);
        }
        return random.Next(6) switch
        {
            0 => random.Between(0.2, 4),
            1 => Dice.Times(random.Next(1, 4), () => Delivery(8 * Plenty())),
            2 => values.OverTime(() => random.Pick(0, Math.Round(Plenty() / 8), Plenty(), 2 * Plenty())),
            3 => $"if(day < {draft.FirstDay + random.Next(2, 8)}, {2 * Plenty()}, {Plenty() / 4})",
            _ => Plenty(),
        };
    }

    private Table Delivery(double doses)
    {
        int from = draft.FirstDay + random.Next(-6, draft.Days - 5);
        return new Table { ["from"] = draft.Dated(from), ["to"] = draft.Dated(from + random.Next(9)), ["doses"] = doses };
    }

    private object Uptake()
    {
        double Share() => divisible ? random.Pick(0.25, 0.5, 0.75) : random.Between(0.1, 1);
        return values.BySubgroup(Share);
    }

    private object Weights() => values.BySubgroup(() => random.Pick(0, 1, 2, 2.7, random.Between(0.1, 3)));

    private object Ages()
    {
        if (draft.Ages > 2 && random.Chance(0.3))
        {
            return new[] { new AgeRange(0, 0), new AgeRange(2, 2) };
        }
        int first = random.Next(draft.Ages);
        return new AgeRange(first, random.Next(first, draft.Ages));
    }

    private string AddTier()
    {
        string name = draft.NewName('t');
        Table keys = draft.File.Section("tiers").Section(name);
        string Order() => random.Pick("together", "oldest-first", "youngest-first");
        ByAge ByAge() => values.ByAge(age => Math.Round(draft.Population[age] * random.Between(0, 0.4), 1), areCounts: true);
        object BySubgroup() => draft.Sets.Count > 0 && random.Chance(0.4) ? values.ByGroup(ByAge) : ByAge();
        object Limit() => random.Chance(0.6) ? Math.Round(people * random.Between(0.02, 0.3), 1) : BySubgroup();

        draft.Maybe(0.6, keys, "ages", Ages);
        draft.Maybe(divisible ? 0 : 0.4, keys, "people", Limit);
        draft.Maybe(0.3, keys, "uptake", Uptake);
        draft.Maybe(0.5, keys, "order", () => random.Chance(0.2) ? values.Choice(Order) : Order());
        draft.Maybe(0.4, keys, "weights", () => random.Chance(0.3) ? 1 : values.Single(Weights));
        draft.Maybe(0.35, keys, "when", () => random.Chance(0.3) ? values.WordIsNot() : draft.Terms.OfTheDay());
        foreach (SetOfGroups set in draft.Sets)
        {
            draft.Maybe(0.35, keys, set.Name, () => random.Chance(0.5) ? random.Pick(set.Groups) : random.Some(set.Groups, 2));
        }
        return name;
    }
}
