namespace SvEir.Tests.Reference.Generation;

/// <summary>The strata and the compartments.</summary>
internal sealed class RandomCompartments(Draft draft)
{
    private readonly Random random = draft.Random;

    public void Add()
    {
        if (random.Chance(0.7))
        {
            AddStratum([]);
        }
        for (int count = random.Pick(0, 0, 1, 1, 2); count > 0; count--)
        {
            AddStratum(Dice.Times(random.Next(2, 4), () => draft.NewName('l')));
        }

        int compartments = random.Next(3, 7);
        for (int index = 0; index < compartments; index++)
        {
            AddCompartment(index < draft.Strata.Count ? draft.Strata[index] : AnyStratum(), index == 0);
        }
        if (draft.HasDoses)
        {
            string[] split = [.. draft.Compartments.Where(each => each.Across == draft.Strata[0]).Select(each => each.Name)];
            string[] moved = [split[0], .. random.Some(split[1..], random.Pick(0, 0, 1, 3))];
            draft.File.Section("strata").Section(draft.Strata[0].Name)["doses_move"] = moved;
        }
    }

    /// <summary>Values for some of a stratum's properties.</summary>
    public static Table Properties(Draft draft, Stratum stratum, double probability)
    {
        object Value() => draft.Random.Chance(0.25) ? draft.Values.UnitParameter() : draft.Random.Between(0, 1);

        Table properties = [];
        foreach (string property in stratum.Properties)
        {
            draft.Maybe(probability, properties, property, Value);
        }
        return properties;
    }

    private Stratum? AnyStratum() => random.Pick<Stratum?>([null, .. draft.Strata, .. draft.Strata.Take(1)]);

    /// <param name="levels">None for the stratum of doses.</param>
    private void AddStratum(string[] levels)
    {
        var stratum = new Stratum(draft.NewName('z'), Dice.Times(random.Next(1, 3), () => draft.NewName('q')), levels, levels.Length == 0);
        draft.Strata.Add(stratum);
        Table keys = draft.File.Section("strata").Section(stratum.Name);
        keys["properties"] = Properties(draft, stratum, 1);
        foreach (string level in levels)
        {
            keys.Section("levels")[level] = Properties(draft, stratum, 0.7);
        }
    }

    private void AddCompartment(Stratum? across, bool isRest)
    {
        var compartment = new Compartment(draft.NewName('C'), across);
        draft.Compartments.Add(compartment);
        Table keys = draft.File.Section("compartments").Section(compartment.Name);
        draft.Maybe(across is null ? 0 : 1, keys, "across", () => across!.Name);
        draft.Maybe(across is { IsDosed: true } ? 0.15 : 0, keys, "keeps_time", () => true);
        draft.Maybe(isRest ? 1 : 0.7, keys, "initial", () => isRest ? "rest" : Initial());
    }

    /// <summary>It is shared out between groups wherever it is used, as an outcome shows.</summary>
    private string InitialParameter()
    {
        double Few(int age) => draft.Population[age] > 0 ? random.Between(0, 3) + 0.0001 : 0;
        string name = draft.Values.Parameter(() => draft.Values.ByAge(Few, areCounts: true));
        draft.File.Section("outcomes").Section(draft.NewName('o'))["value"] = $"{name} * (population >= 0)";
        return name;
    }

    /// <summary>An eighth of a group at most. A few people, in fractions, show how first cases are rounded.</summary>
    private object Initial() => random.Next(7) switch
    {
        0 when draft.AgeUse == AgeUse.Any && draft.Population.Min() > 0 => random.Pick(3, 0.43, 2.61),
        1 => draft.Values.ByAge(age => Math.Round(draft.Population[age] * random.Between(0, 0.12)), areCounts: true),
        2 or 3 => draft.Values.ByAge(age => draft.Population[age] > 0 ? random.Between(0, 3) + 0.0001 : 0, areCounts: true),
        4 when draft.Sets.Count > 0 && draft.AgeUse == AgeUse.Any && draft.Population.Min() > 0 && !draft.HasEmptySubgroups =>
            draft.Values.ByGroup(() => random.Pick(0, 3, 0.43, 2.61)),
        5 => InitialParameter(),
        _ => $"{random.Between(0.01, 0.12)}713 * population",
    };
}
