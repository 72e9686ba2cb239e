using SvEir.Host.Inputs.Toml;
using SvEir.Host.Text;

namespace SvEir.Host.Scenarios;

/// <summary>Some of a population's axes. The sets of groups have the bits above that of age.</summary>
[Flags]
internal enum Along { None = 0, Age = 1, Everything = ~0 }

/// <summary>One way to divide people: by age, or into a set of groups.</summary>
/// <param name="Stride">How far apart subgroups are that are neighbours along this axis.</param>
internal sealed record PopulationAxis(string Name, IReadOnlyList<string> Labels, int Stride, Along Along)
{
    public int Count => Labels.Count;

    /// <summary>Which of the labels a subgroup has.</summary>
    public int IndexOf(int subgroup) => subgroup / Stride % Count;

    public string LabelOf(GroupChoice choice) => choice.Sets.HasFlag(Along) ? Labels[IndexOf(choice.Subgroup)] : AgeGroups.All;

    /// <summary>The place of a label, or -1.</summary>
    public int Find(string label) => Enumerable.Range(0, Count).FirstOrDefault(index => Labels[index] == label, -1);

    public int Required(string label, Place place)
    {
        int index = Find(label);
        if (index < 0)
        {
            throw Spelling.Unknown(place, Name, label, Labels);
        }
        return index;
    }
}

/// <summary>One group in each of some sets, and all of the other sets. The default is everyone.</summary>
/// <param name="Subgroup">The first that belongs to it.</param>
internal readonly record struct GroupChoice(Along Sets, int Subgroup)
{
    public bool IsEveryone => Sets == Along.None;

    public GroupChoice With(PopulationAxis set, int group) => new(Sets | set.Along, Subgroup + group * set.Stride);
}

/// <summary>
/// Age, and the sets of groups that cross it. A subgroup is one age group of one group of each set. They are numbered with the
/// first set slowest and age fastest, so without groups a subgroup is an age group.
/// </summary>
internal sealed class PopulationAxes
{
    public const string AgeName = "age";

    public PopulationAxes(AgeGroups ages, IReadOnlyList<(string Name, string[] Labels)> sets)
    {
        (Ages, Count) = (ages, ages.Count);
        var axes = new PopulationAxis[sets.Count];
        for (int index = sets.Count - 1; index >= 0; index--)
        {
            axes[index] = new PopulationAxis(sets[index].Name, sets[index].Labels, Count, (Along)(2 << index));
            Count *= axes[index].Count;
            AllSets |= axes[index].Along;
        }
        (Sets, SetNames) = (axes, [.. axes.Select(set => set.Name)]);
        Each = [.. axes, new PopulationAxis(AgeName, ages.Labels, 1, Along.Age)];
    }

    public AgeGroups Ages { get; }

    public IReadOnlyList<PopulationAxis> Sets { get; }

    public IReadOnlyList<string> SetNames { get; }

    /// <summary>The sets, then age.</summary>
    public IReadOnlyList<PopulationAxis> Each { get; }

    /// <summary>The number of subgroups.</summary>
    public int Count { get; }

    public bool HasGroups => Sets.Count > 0;

    public Along AllSets { get; }

    public Along All => AllSets | Along.Age;

    public int AgeOf(int subgroup) => subgroup % Ages.Count;

    public IEnumerable<PopulationAxis> In(Along along) => Each.Where(axis => along.HasFlag(axis.Along));

    public PopulationAxis Set(Entry name) => Sets.FirstOrDefault(set => set.Name == name.AsText())
        ?? throw Spelling.Unknown(name.Place, "set of groups", name.AsText(), HasGroups ? SetNames : ["one declared under [groups]"]);

    /// <summary>Such as "ages 65+, region north".</summary>
    public string Describe(int subgroup, Along along = Along.Everything)
    {
        IEnumerable<string> groups = In(along & AllSets).Select(set => $"{set.Name} {set.Labels[set.IndexOf(subgroup)]}");
        return string.Join(", ", along.HasFlag(Along.Age) ? groups.Prepend($"ages {Ages.Labels[AgeOf(subgroup)]}") : groups);
    }

    public double[] ForEachSubgroup(Func<int, double> ofAge) => [.. Enumerable.Range(0, Count).Select(subgroup => ofAge(AgeOf(subgroup)))];

    /// <summary>The same values by age, or the same matrix, for every group.</summary>
    public double[] InEveryGroup(double[] values) => [.. Enumerable.Repeat(values, Count / Ages.Count).SelectMany(copy => copy)];

    /// <summary>A value for each subgroup, as a scenario would write it.</summary>
    public Entry EntryOf(double[] bySubgroup, Place place)
    {
        Entry[] entries = [.. bySubgroup.Chunk(Ages.Count).Select(ages => ListEntry.Of(ages, place))];
        foreach (PopulationAxis set in Sets.Reverse())
        {
            (string, Entry) by = (GroupSets.By, new TextEntry(set.Name, place));
            entries = [.. entries.Chunk(set.Count).Select(groups => new TableEntry(place, set.Labels.Zip(groups).Prepend(by)))];
        }
        return entries[0];
    }

    public double[] SumByAge(IReadOnlyList<double> bySubgroup) => SumBy(Each[^1], bySubgroup);

    /// <summary>A total for each label of an axis.</summary>
    public static double[] SumBy(PopulationAxis axis, IReadOnlyList<double> bySubgroup)
    {
        double[] sums = new double[axis.Count];
        for (int subgroup = 0; subgroup < bySubgroup.Count; subgroup++)
        {
            sums[axis.IndexOf(subgroup)] += bySubgroup[subgroup];
        }
        return sums;
    }

    /// <summary>In order, the subgroups that differ from one only along some axes, on each of which it is the first.</summary>
    public int[] From(int first, Along along)
    {
        int[] subgroups = [first];
        foreach (PopulationAxis axis in In(along))
        {
            int[] starts = subgroups;
            subgroups = new int[starts.Length * axis.Count];
            for (int i = 0; i < subgroups.Length; i++)
            {
                subgroups[i] = starts[i / axis.Count] + i % axis.Count * axis.Stride;
            }
        }
        return subgroups;
    }

    /// <summary>The subgroups, in order, that a table picks with 'ages' and with the names of sets.</summary>
    public int[] Within(TableEntry table)
    {
        IEnumerable<int> subgroups = Enumerable.Range(0, Count);
        if (table["ages"] is { } ranges)
        {
            HashSet<int> ages = [.. ranges.AsList().SelectMany(range => Ages.Within(range.AsText(), range.Place))];
            subgroups = subgroups.Where(subgroup => ages.Contains(AgeOf(subgroup)));
        }
        foreach (PopulationAxis set in Sets.Where(set => table[set.Name] is not null))
        {
            HashSet<int> groups = [.. table[set.Name]!.AsList().Select(group => set.Required(TomlWriter.Word(group), group.Place))];
            subgroups = subgroups.Where(subgroup => groups.Contains(set.IndexOf(subgroup)));
        }
        return [.. subgroups];
    }

    /// <summary>Each group and all of them, in every combination of some sets. Everyone comes last.</summary>
    public List<GroupChoice> Choices(Along sets)
    {
        List<GroupChoice> choices = [default];
        foreach (PopulationAxis set in In(sets & AllSets))
        {
            choices = [.. choices.SelectMany(choice => GroupsOf(set, choice).Append(choice))];
        }
        return choices;
    }

    public static IEnumerable<GroupChoice> GroupsOf(PopulationAxis set, GroupChoice within = default) =>
        Enumerable.Range(0, set.Count).Select(group => within.With(set, group));

    /// <summary>What each set's column holds.</summary>
    public string[] LabelsOf(GroupChoice choice) => [.. Sets.Select(set => set.LabelOf(choice))];
}
