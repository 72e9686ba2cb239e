using SvEir.Host.Inputs;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Scenarios;
using SvEir.Host.Text;

namespace SvEir.Host.Analyses.Allocation;

/// <summary>Which age groups are vaccinated.</summary>
/// <param name="Label">Such as "0-19, 30-39".</param>
internal sealed record AgeOption(bool[] Chosen, string Label);

/// <summary>The options to search: the ages are cut in a few places, and the pieces are vaccinated and left out in turn.</summary>
/// <param name="Options">The first vaccinates nobody.</param>
/// <param name="Note">If the search was narrowed without being asked to be, how.</param>
internal sealed record Targeting(IReadOnlyList<AgeOption> Options, string? Note)
{
    public const string Nobody = "none";

    /// <summary>Three cuts give up to two bands, and of two bands one reaches the youngest or the oldest.</summary>
    public const int UsualCuts = 3;

    /// <summary>The first is enough for three cuts among 21 groups, which are five-year bands up to 100+.</summary>
    private const int UsualOptions = 3000, MaxOptions = 100_000;

    /// <param name="open">The groups that can be vaccinated. Options that differ only in the others count once.</param>
    public static Targeting Read(TableEntry section, AgeGroups ages, bool[] open)
    {
        int cuts = (int)(section["cuts"]?.AsWhole(0, AgeGroups.MaxCount) ?? UsualCuts);
        int[] places = [.. Enumerable.Range(1, ages.Count - 1)];
        string? note = null;
        if (section["cut_at"] is { } given)
        {
            places = [.. given.AsList().Select(age => GroupStartingAt(age, ages)).Distinct().Order()];
            if (Count(places.Length, cuts) > MaxOptions)
            {
                throw given.Error(
                    $"{cuts} cuts among {places.Length} ages give more than the limit of {MaxOptions:N0} options; take fewer.");
            }
        }
        else if (Count(places.Length, cuts) > UsualOptions)
        {
            int kept = Enumerable.Range(1, places.Length).Last(count => Count(count, cuts) <= UsualOptions);
            places = [.. Enumerable.Range(1, kept).Select(place => (int)Math.Round((double)place * ages.Count / (kept + 1)))];
            string limits = string.Join(", ", places.Select(age => AgeBand.NameOf(ages.Bands[age].From)));
            note = $"To keep to {UsualOptions:N0} options, the ages are cut only at {limits}. Choose others with --cut-at.";
        }

        List<AgeOption> options = [];
        foreach (int[] cutPlaces in Subsets(places, cuts))
        {
            foreach (bool youngestChosen in (bool[])[false, true])
            {
                // The choice flips at each cut.
                bool IsChosen(int age) => youngestChosen == int.IsEvenInteger(cutPlaces.Count(place => place <= age));
                bool[] chosen = [.. open.Select((isOpen, age) => isOpen && IsChosen(age))];
                options.Add(new AgeOption(chosen, LabelOf(chosen, ages)));
            }
        }
        return new Targeting([.. options.DistinctBy(option => option.Label)], note);
    }

    /// <summary>Never the youngest group, before which there is nothing to cut.</summary>
    private static int GroupStartingAt(Entry age, AgeGroups ages)
    {
        string[] starts = [.. ages.Bands.Skip(1).Select(band => AgeBand.NameOf(band.From))];
        int index = Array.IndexOf(starts, TomlWriter.Word(age));
        if (index < 0)
        {
            throw age.Expected($"an age at which a group starts ({Spelling.List(starts)})");
        }
        return index + 1;
    }

    /// <summary>How many options up to so many cuts among so many places give.</summary>
    private static double Count(int places, int cuts) =>
        2 * Enumerable.Range(0, Math.Min(cuts, places) + 1).Sum(taken => Combinations(places, taken));

    private static double Combinations(int places, int taken) =>
        Enumerable.Range(1, taken).Aggregate(1.0, (ways, next) => ways * (places - next + 1) / next);

    /// <summary>Those of at most so many items, the empty one first.</summary>
    private static IEnumerable<int[]> Subsets(int[] items, int most)
    {
        yield return [];
        if (most == 0)
        {
            yield break;
        }
        for (int first = 0; first < items.Length; first++)
        {
            foreach (int[] rest in Subsets(items[(first + 1)..], most - 1))
            {
                yield return [items[first], .. rest];
            }
        }
    }

    private static string LabelOf(bool[] mask, AgeGroups ages)
    {
        List<AgeBand> bands = [];
        foreach (AgeBand group in ages.Bands.Where((_, age) => mask[age]))
        {
            if (bands is [.., AgeBand last] && last.Until == group.From)
            {
                bands[^1] = last with { Until = group.Until };
            }
            else
            {
                bands.Add(group);
            }
        }
        return bands.Count == 0 ? Nobody : string.Join(", ", bands);
    }
}
