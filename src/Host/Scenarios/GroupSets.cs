using SvEir.Host.Inputs.Expressions;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Text;

namespace SvEir.Host.Scenarios;

/// <summary>Reads which sets of groups a scenario has, and the names of their groups. Their numbers are for the compiler.</summary>
internal static class GroupSets
{
    public const string Section = "groups", By = "by", Other = "other", Shares = "shares", Mixing = "mixing";

    public const int MaxSets = 4, MaxGroups = 1000, MaxSubgroups = 50_000;

    /// <summary>A set's name is a column of the results, and a key of a tier.</summary>
    private static readonly string[] TakenNames =
    [
        "policy", "versus", "outcome", "age_group", "period", "mean", "sd", "q05", "median", "q95", "replicate", "replicates", "value",
        "day", "date", "point", "reason", "draw", "age", "ages", "people", "uptake", "order", "weights", "when", "about", "all",
    ];

    /// <summary>These mean something else in a table of values.</summary>
    private static readonly string[] TakenLabels = [AgeGroups.All, By, Other, "each", "file", "data", "choose"];

    /// <param name="population">With its file read.</param>
    public static PopulationAxes Read(TableEntry section, AgeGroups ages, Entry population)
    {
        if (section.Items.Count > MaxSets)
        {
            throw section.Error($"{section.Items.Count} sets of groups are over the limit of {MaxSets}.");
        }
        List<(string Name, string[] Labels)> sets = [];
        long subgroups = ages.Count;
        foreach ((string name, Entry entry) in section.Items)
        {
            TableEntry set = entry.AsTable().Allow(Shares, Mixing, "mixing_as", "time_away", "column", "about");
            CheckName(name, set, [.. sets.Select(earlier => earlier.Name)]);
            sets.Add((name, LabelsOf(Naming(name, set, population), name)));
            subgroups *= sets[^1].Labels.Length;
        }
        if (subgroups > MaxSubgroups)
        {
            string product = string.Concat(sets.Select(set => $" x {set.Labels.Length} of {set.Name}"));
            throw section.Error($"{ages.Count} ages{product} are {subgroups:N0} subgroups, over the limit of {MaxSubgroups:N0}.");
        }
        return new PopulationAxes(ages, sets);
    }

    /// <summary>The table, if it is a value by group.</summary>
    public static TableEntry? AsByGroup(Entry entry) => entry is TableEntry table && table[By] is TextEntry ? table : null;

    /// <summary>A value by group stands for its first group's, whose ages are those of all.</summary>
    public static Entry FirstGroupOf(Entry value)
    {
        while (AsByGroup(value)?.Without(By).Items is { Count: > 0 } groups)
        {
            value = groups.GetAt(0).Value;
        }
        return value;
    }

    /// <summary>A file's name for a group, which gains an underscore if it is a word that tables of values use.</summary>
    public static string Unreserved(string label) => TakenLabels.Contains(label) ? $"{label}_" : label;

    private static void CheckName(string name, Entry set, string[] earlier)
    {
        if (!ExpressionParser.IsName(name))
        {
            throw set.Error($"'{Spelling.Shorten(name)}' cannot name a set of groups: use letters, digits and underscores.");
        }

        // DuckDB takes names that differ only in case for the same.
        if (TakenNames.Concat(earlier).Contains(name, StringComparer.OrdinalIgnoreCase))
        {
            throw set.Error($"'{name}' cannot name a set of groups, since a column of the results or a key of a tier has that name.");
        }
    }

    /// <summary>The table whose keys are a set's groups.</summary>
    private static TableEntry Naming(string name, TableEntry set, Entry population)
    {
        TableEntry? people = population.Walk().Select(AsByGroup).FirstOrDefault(table => table?[By]!.AsText() == name);
        if (set[Shares] is null && people is null)
        {
            throw set.Error(
                $"the set '{name}' needs 'shares', or a population that is a file with such a column or {{ by = \"{name}\", ... }}.");
        }
        if (set[Shares] is not { } shares)
        {
            return people!.Without(By);
        }
        if (people is not null)
        {
            throw shares.Error($"the population is already by {name}, so the set cannot have 'shares' too.");
        }
        if (set["column"] is { } column)
        {
            throw column.Error("'column' is for groups that come from the population's file; leave out either it or 'shares'.");
        }
        return shares.AsTable();
    }

    private static string[] LabelsOf(TableEntry groups, string name)
    {
        if (groups.Items.Count is 0 or > MaxGroups)
        {
            throw groups.Error($"the set '{name}' has {groups.Items.Count:N0} groups; allowed: 1 to {MaxGroups:N0}.");
        }
        foreach ((string label, Entry value) in groups.Items)
        {
            if (string.IsNullOrWhiteSpace(label) || TakenLabels.Contains(label))
            {
                throw value.Error($"'{label}' cannot name a group of {name}; these are taken: {string.Join(", ", TakenLabels)}.");
            }
        }
        return [.. groups.Items.Keys];
    }
}
