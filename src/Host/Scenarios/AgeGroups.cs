using SvEir.Host.Inputs;
using SvEir.Host.Inputs.Tables.Cells;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Text;

namespace SvEir.Host.Scenarios;

/// <summary>A scenario's age groups, youngest first, under the labels that it gave them.</summary>
internal sealed class AgeGroups
{
    public const int MaxCount = 128;

    /// <summary>The label of the total over ages.</summary>
    public const string All = "all";

    private AgeGroups(IReadOnlyList<(string Label, AgeBand Band)> groups)
    {
        Labels = [.. groups.Select(group => group.Label)];
        Bands = [.. groups.Select(group => group.Band)];
    }

    public IReadOnlyList<string> Labels { get; }

    public IReadOnlyList<AgeBand> Bands { get; }

    public int Count => Bands.Count;

    /// <summary>From the list 'ages', or else the keys of the population; a population that is one number has one group.</summary>
    public static AgeGroups Read(Entry? ages, Entry population)
    {
        Entry[] labels = ages is null ? LabelsIn(GroupSets.FirstGroupOf(population)) : [.. ages.AsList()];
        if (labels.Length is 0 or > MaxCount)
        {
            throw (ages ?? population).Error($"there are {labels.Length} age groups; allowed: 1 to {MaxCount}.");
        }
        (string Label, AgeBand Band)[] groups = [.. labels.Select(label => (label.AsText(), Parse(label.AsText(), label.Place)))];
        if (ages is null)
        {
            Array.Sort(groups, (a, b) => a.Band.From.CompareTo(b.Band.From));
        }
        for (int age = 1; age < groups.Length; age++)
        {
            if (groups[age].Band.From != groups[age - 1].Band.Until)
            {
                throw (ages ?? population).Error($"the age group '{groups[age].Label}' must start where '{groups[age - 1].Label}' ends; "
                    + "go from young to old, with no gap.");
            }
        }
        return new AgeGroups(groups);
    }

    /// <summary>Whether any group in the list 'ages' is in months.</summary>
    public static bool AnyInMonths(Entry? ages) =>
        ages is not null && ages.AsList().Any(label => MonthText.Limits(label.AsText()) is not null);

    public static AgeBand Parse(string label, Place place)
    {
        if (!AgeBand.TryParse(label, out AgeBand band))
        {
            throw new InputException(place, $"'{Spelling.Shorten(label)}' is not an age group such as \"18-39\", \"65+\" or \"9-11m\".");
        }
        return band;
    }

    /// <summary>The groups that make up a range such as "15-64". A range may not cut through a group.</summary>
    public int[] Within(string range, Place place)
    {
        AgeBand wanted = range == All ? new AgeBand(0, AgeBand.Open) : Parse(range, place);
        int[] groups = [.. Enumerable.Range(0, Count).Where(age => wanted.Overlaps(Bands[age]))];
        if (groups.Length == 0 || !groups.All(age => wanted.Contains(Bands[age])))
        {
            throw new InputException(
                place, $"the ages '{range}' are not made of whole age groups. The groups are {Spelling.List(Labels)}.");
        }
        return groups;
    }

    /// <summary>The middle of a group in years.</summary>
    public double MiddleOf(int age) => Bands[age].From + WidthOf(age) / 2.0;

    /// <summary>An open group counts as wide as the one before it, within 1 to 20 years; or as 80 years if it is the only one.</summary>
    public double WidthOf(int age)
    {
        AgeBand band = Bands[age];
        if (band.Until != AgeBand.Open)
        {
            return band.Until - band.From;
        }
        return age > 0 ? Math.Clamp(band.From - Bands[age - 1].From, 1, 20) : 80;
    }

    private static Entry[] LabelsIn(Entry population)
    {
        if (population is NumberEntry)
        {
            return [new TextEntry("0+", population.Place)];
        }
        if (population is not TableEntry table || table["choose"] is not null)
        {
            throw population.Error("name the age groups with a list such as ages = [\"0-17\", \"18-64\", \"65+\"].");
        }
        return [.. table.Items.Select(item => new TextEntry(item.Key, item.Value.Place))];
    }
}
