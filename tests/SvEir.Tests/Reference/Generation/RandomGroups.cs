namespace SvEir.Tests.Reference.Generation;

/// <summary>The sets of groups, with their shares and mixing.</summary>
internal sealed class RandomGroups(Draft draft)
{
    /// <summary>Of all people, the least that a group with no empty subgroup holds.</summary>
    private const double LeastShare = 0.1;

    private readonly Random random = draft.Random;

    public void Add()
    {
        foreach (int size in draft.SetSizes)
        {
            var set = new SetOfGroups(draft.NewName('r'), Dice.Times(size, () => draft.NewName('g')));
            Table keys = draft.File.Section("groups").Section(set.Name);
            if (draft.Sets.Count == 0 && draft.File.ContainsKey("ages") && random.Chance(0.3))
            {
                draft.File["population"] = PopulationByGroup(set);
            }
            else
            {
                keys["shares"] = Shares(set);
            }
            if (random.Chance(0.6))
            {
                AddMixing(set, keys);
            }
            draft.Maybe(0.2, keys, "about", () => "A set");
            draft.Sets.Add(set);
        }
    }

    private double Share() => random.Between(LeastShare, 0.44);

    private Table PopulationByGroup(SetOfGroups set)
    {
        Table population = new() { ["by"] = set.Name };
        double[] rest = [.. draft.Population];
        foreach (string group in set.Groups[..^1])
        {
            ByAge people = draft.Values.ByAge(age => Math.Round(draft.Population[age] * Share()), areCounts: true);
            rest = [.. rest.Zip(people.Values, (all, some) => all - some)];
            population[group] = people;
        }
        population[set.Groups[^1]] = draft.Values.ByAge(age => rest[age], areCounts: true);
        return population;
    }

    private Table Shares(SetOfGroups set)
    {
        Table shares = [];
        if (random.Chance(0.2))
        {
            Array.ForEach(set.Groups, group => shares[group] = $"1 / {set.Groups.Length}");
            return shares;
        }
        string rest = random.Pick(set.Groups);
        foreach (string group in set.Groups)
        {
            shares[group] = group == rest ? "rest" : AnyShare();
        }
        return shares;
    }

    private object AnyShare() => random.Next(6) switch
    {
        0 when draft.Population.Count(people => people > 0) > 1 => WithAnEmptySubgroup(),
        1 or 2 => draft.Values.ByAge(_ => Share()),
        3 when draft.Sets.Count > 0 => draft.Values.ByGroup(() => Share()),
        _ => Share(),
    };

    private ByAge WithAnEmptySubgroup()
    {
        draft.HasEmptySubgroups = true;
        return draft.Values.ByAge(age => age == 0 ? 0 : Share());
    }

    private void AddMixing(SetOfGroups set, Table keys)
    {
        string kind = random.Pick("shares", "shares", "counts", "commuters");
        draft.Maybe(kind == "shares" ? 0.3 : 1, keys, "mixing_as", () => kind);
        draft.Maybe(kind == "commuters" ? 1 : 0, keys, "time_away", () => draft.Values.Single(() => random.Between(0.1, 1)));
        bool isEven = kind != "commuters" && random.Chance(0.5);
        draft.HasUnevenMixing |= !isEven;
        foreach ((int own, string group) in set.Groups.Index())
        {
            double[] sizes = Dice.Times(set.Groups.Length, () => isEven ? random.Between(1, 2) : random.Pick(0, random.Between(0.05, 1)));
            sizes[own] += isEven ? 0 : 1;
            object[] entries = Array.ConvertAll(sizes, size => Entry(kind, size / sizes.Sum()));
            Table byName = [];
            foreach (int other in Enumerable.Range(0, sizes.Length).Where(other => sizes[other] > 0))
            {
                byName[set.Groups[other]] = entries[other];
            }
            keys.Section("mixing")[group] = random.Chance(0.4) ? byName : entries;
        }
    }

    private object Entry(string kind, double share)
    {
        if (kind == "shares")
        {
            return Math.Round(share, 3);
        }
        double fewestPeople = LeastShare * draft.Population.Where(people => people > 0).Min();
        double count = Math.Round(0.5 * share * fewestPeople, 2);
        return random.Next(4) switch
        {
            0 => $"{count} * (1 + sin(day) / 5)",
            1 => $"{count} * {draft.Values.Parameter(() => random.Between(0.8, 1.2))}",
            _ => count,
        };
    }
}
