namespace SvEir.Tests.Reference.Generation;

/// <summary>The schedules: some for the unvaccinated, and some that follow others.</summary>
/// <param name="daysBefore">The days of dosing before the run.</param>
internal sealed class RandomSchedules(Draft draft, string[] tiers, int daysBefore)
{
    private const int MostPriorEntries = 4;

    private readonly Random random = draft.Random;
    private readonly RandomValues values = draft.Values;
    private readonly Table schedules = draft.File.Section("schedules");

    /// <summary>Whether a share of people may be any fraction. Those waiting are rounded down in each age group.</summary>
    private readonly bool hasFractions = draft.AgeUse != AgeUse.Divisible;

    private int priorEntries;

    public void Add()
    {
        int primaries = random.Pick(1, 1, 1, 2, 2, 3);
        string[] names = Dice.Times(primaries + random.Pick(0, 0, 1, 1, 2), () => draft.NewName('d'));
        Array.ForEach(random.Chance(0.3) ? random.Some(names) : names, name => schedules.Section(name));
        for (int index = primaries; index < names.Length; index++)
        {
            AddFollows(schedules.Section(names[index]), wayIn: names[..index], names);
        }

        string?[] stocks = [null, .. Dice.Times(random.Pick(0, 0, 1, 2), () => draft.NewName('k'))];
        foreach (Table keys in schedules.Values.Cast<Table>())
        {
            string? stock = random.Pick<string?>([.. stocks, stocks[^1]]);
            draft.Maybe(stock is null ? 0 : 1, keys, "stock", () => stock!);
        }
        foreach (string name in schedules.Keys)
        {
            AddDoses(name, schedules.Section(name));
            AddOffer(name, schedules.Section(name));
        }
    }

    private static string[] Follows(Table keys) => keys.GetValueOrDefault("follows") as string[] ?? ["unvaccinated"];

    private static int OnsetDays(Table[] phases) => (int)phases[0]["after_days"];

    /// <summary>One entry is a way in, so that no circle is closed to everyone.</summary>
    private void AddFollows(Table keys, string[] wayIn, string[] names)
    {
        string[] others = random.Some(names.Append("unvaccinated"), random.Pick(0, 1, 1, 2, 3));
        string[] follows = random.Some(others.Append(random.Pick<string>([.. wayIn, .. wayIn, "unvaccinated"])).Distinct());
        keys["follows"] = follows;
        draft.Maybe(follows is ["unvaccinated"] ? 0 : 0.7, keys, "wait_days", () => values.Whole(0, 7));
    }

    private void AddDoses(string name, Table keys)
    {
        Table[] phases = Phases();
        keys["first_dose"] = phases;
        draft.Maybe(0.3, keys, "dose_size", () => values.Single(() => random.Pick(0.5, 0.25, 0.3)));
        bool followsDoses = Follows(keys) is not ["unvaccinated"];
        string label = "first";
        if (random.Chance(followsDoses ? 0.3 : 0.65))
        {
            Table[] second = Phases();
            keys["gap_days"] = followsDoses ? GapBetween(phases, second) : values.Whole(1, 8);
            keys["second_dose"] = second;
            draft.Maybe(followsDoses ? 0 : 0.2, phases[^1], "after_days", () => values.Whole(10, 14));
            draft.Maybe(0.2, keys, "second_dose_size", () => random.Pick(0.5, 1, 0.3));
            (label, phases) = ("second", second);
            if (random.Chance(0.25))
            {
                Table[] later = LaterDoses(second);
                keys["later_doses"] = later;
                (label, phases) = ($"dose-{2 + later.Length}", (Table[])later[^1]["phases"]);
            }
        }
        bool isFollowed = schedules.Values.Cast<Table>().Any(other => Follows(other).Contains(name));
        Table named = random.Pick(phases);
        (isFollowed && named != phases[^1] ? draft.SourceLevels : draft.SettledLevels).Add($"{name}/{label}/{named["after_days"]}");

        int doses = label == "first" ? 1 : 2 + (keys.GetValueOrDefault("later_doses") as Table[] ?? []).Length;
        bool hasRoom = hasFractions && priorEntries + 2 <= MostPriorEntries;
        draft.Maybe(hasRoom ? 0.3 : 0, keys, "already", () => Dice.Times(random.Next(1, 3), () => PriorEntry(doses)));
        draft.Maybe(0.3, keys, "take", () => values.Single(() => values.BySubgroup(() => random.Between(0.3, 0.95))));
        if (keys.ContainsKey("take") && Follows(keys).Contains("unvaccinated"))
        {
            draft.SourceLevels.Add($"{name}/unprotected");
        }
    }

    /// <summary>Long enough for the doses to take effect in their order.</summary>
    private object GapBetween(Table[] earlier, Table[] later) => values.Whole(Math.Max(1, OnsetDays(earlier) - OnsetDays(later) + 1), 6);

    private Table[] LaterDoses(Table[] earlier)
    {
        Table[] doses = Dice.Times(random.Next(1, 3), () => new Table { ["phases"] = Phases() });
        foreach (Table dose in doses)
        {
            var phases = (Table[])dose["phases"];
            dose["gap_days"] = GapBetween(earlier, phases);
            draft.Maybe(0.3, dose, "dose_size", () => random.Pick(0.5, 1, 0.3));
            earlier = phases;
        }
        return doses;
    }

    private Table PriorEntry(int doses)
    {
        priorEntries++;
        int daysAgo = random.Pick(0, 1, 2, 3, 6, 11, 40) + (daysBefore > 0 ? daysBefore + 1 : 0);
        Table entry = new()
        {
            ["days_ago"] = random.Chance(0.5) ? daysAgo : new[] { daysAgo, daysAgo + random.Next(5) },
            ["share"] = values.Single(() => values.BySubgroup(() => random.Between(0.02, 1.0 / MostPriorEntries))),
        };
        draft.Maybe(0.7, entry, "doses", () => random.Next(1, doses + 1));
        return entry;
    }

    private void AddOffer(string name, Table keys)
    {
        object? stock = keys.GetValueOrDefault("stock");
        Table[] ofStock = [.. schedules.Values.Cast<Table>().Where(other => Equals(other.GetValueOrDefault("stock"), stock))];
        IEnumerable<Table> later = ofStock.SkipWhile(other => other != keys).Skip(1);
        bool needsShare = !keys.ContainsKey("follows") && later.Any(other => !other.ContainsKey("follows"));
        draft.Maybe(needsShare ? 1 : 0.4, keys, "share", () => Share(most: 0.99 / ofStock.Length));
        draft.Maybe(0.4, keys, "share_of", () => random.Pick("stock", "delivery-left", "half-delivery"));
        draft.Maybe(hasFractions ? 0.4 : 0, keys, "uptake", () => values.Single(() => values.BySubgroup(() => random.Between(0.2, 1))));
        draft.Maybe(0.25, keys, "when", draft.Terms.OfTheDay);
        if (tiers.Length > 0)
        {
            string[] served = random.Chance(0.3) ? random.Some(tiers, 2) : tiers;
            draft.Maybe(served == tiers ? 0 : 1, keys, "tiers", () => served);
            draft.Maybe(0.2, keys, "skips", () => new Table { [random.Pick(served)] = values.WordIsNot() });
            draft.Maybe(tiers.Length > 1 && name != schedules.Keys.Last() ? 0.3 : 0, keys, "opens_after", () => tiers[..1]);
        }
    }

    private object Share(double most)
    {
        object Steady() => random.Between(0.05, most);
        return random.Chance(0.15) ? values.OverTime(Steady) : values.Single(Steady);
    }

    private Table[] Phases()
    {
        int day = random.Pick(0, 0, 1, 3);
        Table[] phases = Dice.Times(random.Next(1, 4), () => RandomCompartments.Properties(draft, draft.Strata[0], 0.8));
        foreach (Table phase in phases)
        {
            phase.Insert(0, "after_days", day);
            day += random.Next(1, 7);
        }
        return phases;
    }
}
