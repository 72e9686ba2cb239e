using SvEir.Host.Text;

namespace SvEir.Host.Scenarios;

/// <summary>The people whom a result is about, as users name them: "65+", "north", "risk=high" or "north/65+".</summary>
/// <param name="Age">Null for all ages.</param>
internal readonly record struct Subpopulation(int? Age, GroupChoice Group = default)
{
    public const char Separator = '/';

    public bool IsEveryone => Age is null && Group.IsEveryone;

    /// <summary>The axes along which it is only a part.</summary>
    public Along Along => Age is null ? Group.Sets : Group.Sets | Along.Age;

    public static Subpopulation Parse(string text, PopulationAxes axes, Place place)
    {
        (GroupChoice group, string? ages) = Split(text, axes, place);
        if (ages is null)
        {
            return new Subpopulation(null, group);
        }
        int age = axes.Each[^1].Find(ages);
        if (age < 0)
        {
            string kind = axes.HasGroups ? "age group or group" : "age group";
            throw Spelling.Unknown(place, kind, ages, [.. axes.Ages.Labels, AgeGroups.All, .. axes.Sets.SelectMany(set => set.Labels)]);
        }
        return new Subpopulation(age, group);
    }

    /// <summary>Also reads a set's name, for each of its groups, and a word for every combination of ages and groups.</summary>
    public static IEnumerable<Subpopulation> ParseSeveral(string text, string every, PopulationAxes axes, Place place)
    {
        if (text == every)
        {
            int?[] ages = [.. Enumerable.Range(0, axes.Ages.Count).Cast<int?>(), null];
            return axes.Choices(axes.AllSets).SelectMany(group => ages.Select(age => new Subpopulation(age, group)));
        }
        if (!NamesGroup(text, axes) && axes.Sets.FirstOrDefault(set => set.Name == text) is { } named)
        {
            return PopulationAxes.GroupsOf(named).Select(group => new Subpopulation(null, group));
        }
        return [Parse(text, axes, place)];
    }

    /// <summary>The groups that a text names, and the one part of it that names none, which is for ages.</summary>
    public static (GroupChoice Group, string? Ages) Split(string text, PopulationAxes axes, Place place)
    {
        GroupChoice choice = default;
        string? ages = null;
        foreach (string part in PartsOf(text, axes).Where(part => part != AgeGroups.All))
        {
            (PopulationAxis Set, int Group)[] found = axes.Ages.Labels.Contains(part) ? [] : Matches(part, axes);
            if (found.Length > 1)
            {
                string ways = string.Join(" or ", found.Select(match => $"{match.Set.Name}={part}"));
                throw new InputException(place, $"several sets have a group '{part}'; write {ways}.");
            }
            if (found is [var (set, group)] && !choice.Sets.HasFlag(set.Along))
            {
                choice = choice.With(set, group);
                continue;
            }
            if (found.Length > 0 || ages is not null)
            {
                string sets = Spelling.List([.. axes.SetNames, "ages"]);
                throw new InputException(place, $"'{Spelling.Shorten(text)}' may name at most one group from each of {sets}.");
            }
            ages = part;
        }
        return (choice, ages);
    }

    /// <summary>Whether a text names a group, with or without more.</summary>
    public static bool NamesGroup(string text, PopulationAxes axes) => PartsOf(text, axes).Any(part => Matches(part, axes).Length > 0);

    /// <summary>With all, along any axis but some.</summary>
    public Subpopulation Only(Along along, PopulationAxes axes)
    {
        GroupChoice kept = default;
        foreach (PopulationAxis set in axes.In(Group.Sets & along))
        {
            kept = kept.With(set, set.IndexOf(Group.Subgroup));
        }
        return new Subpopulation(along.HasFlag(Along.Age) ? Age : null, kept);
    }

    /// <summary>As <see cref="Parse"/> reads it.</summary>
    public string Name(PopulationAxes axes)
    {
        List<string> parts = [];
        foreach (PopulationAxis set in axes.In(Group.Sets))
        {
            string label = set.Labels[set.IndexOf(Group.Subgroup)];
            bool isPlain = axes.Each.Count(axis => axis.Find(label) >= 0) == 1;
            parts.Add(isPlain ? label : $"{set.Name}={label}");
        }
        if (Age is { } age)
        {
            parts.Add(axes.Ages.Labels[age]);
        }
        return IsEveryone ? AgeGroups.All : string.Join(Separator, parts);
    }

    /// <summary>A label may itself hold the separator, so the longest stretch that names something is one part.</summary>
    private static List<string> PartsOf(string text, PopulationAxes axes)
    {
        string[] pieces = axes.HasGroups ? text.Split(Separator) : [text];
        List<string> parts = [];
        for (int first = 0, end; first < pieces.Length; first = end)
        {
            end = pieces.Length;
            while (end > first + 1 && Matches(string.Join(Separator, pieces[first..end]), axes).Length == 0)
            {
                end--;
            }
            parts.Add(string.Join(Separator, pieces[first..end]));
        }
        return parts;
    }

    private static (PopulationAxis Set, int Group)[] Matches(string part, PopulationAxes axes)
    {
        string LabelIn(PopulationAxis set) =>
            part.StartsWith($"{set.Name}=", StringComparison.Ordinal) ? part[(set.Name.Length + 1)..] : part;
        return [.. axes.Sets.Select(set => (Set: set, Group: set.Find(LabelIn(set)))).Where(match => match.Group >= 0)];
    }
}
