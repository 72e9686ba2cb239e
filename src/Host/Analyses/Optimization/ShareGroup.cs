using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models;
using SvEir.Host.Scenarios;

namespace SvEir.Host.Analyses.Optimization;

/// <summary>Names whose values sum to one.</summary>
/// <param name="Whole">If they are all the keys of one parameter: its name.</param>
/// <param name="Axis">What that parameter has a key for each of: ages, or the groups of a set.</param>
internal sealed record ShareGroup(TextEntry[] Names, string? Whole = null, PopulationAxis? Axis = null)
{
    public const string Key = "shares";

    /// <summary>Those of the [optimize] section. One name alone stands for that parameter in each group, or else each age group.</summary>
    public static IEnumerable<ShareGroup> Read(Scenario scenario)
    {
        IReadOnlyList<Entry> given = scenario.Document.Section(OptimizationPlan.Section)[Key]?.AsList() ?? [];
        bool isListOfGroups = given.All(item => item is ListEntry);
        IEnumerable<IReadOnlyList<Entry>> lists = isListOfGroups ? given.Select(item => item.AsList()) : [given];
        foreach (IReadOnlyList<Entry> list in lists)
        {
            ShareGroup group = Of(list, scenario);
            foreach (TextEntry name in group.Names)
            {
                // Refuses a name that is not a parameter's.
                scenario.ParameterOf(name.Value, name.Place);
            }
            if (group.Names.Length < 2)
            {
                Entry culprit = list.Count > 0 ? list[0] : given[0];
                throw culprit.Error(
                    "shares that sum to one need two or more names, or one parameter that has a value for each of several ages or groups.");
            }
            yield return group;
        }
    }

    /// <summary>A whole parameter is replaced, so that no range of ages that it was written with is left to overlap the shares.</summary>
    /// <param name="values">By name.</param>
    public IEnumerable<Setting> SettingsOf(IEnumerable<Entry> values)
    {
        if (Whole is null)
        {
            return Names.Zip(values, (name, value) => new Setting(name.Value, value));
        }
        var table = new TableEntry(Names[0].Place, Names.Select(LabelOf).Zip(values));
        bool isByAge = Axis!.Along == Along.Age;
        return [new Setting(Whole, isByAge ? table : table.With(GroupSets.By, new TextEntry(Axis.Name, table.Place)))];
    }

    /// <summary>The name without that of a whole parameter.</summary>
    public string LabelOf(TextEntry name) => Whole is null ? name.Value : name.Value[(Whole.Length + 1)..];

    private static ShareGroup Of(IReadOnlyList<Entry> list, Scenario scenario)
    {
        if (list is not [Entry only] || !scenario.Parameters.ContainsKey(only.AsText()))
        {
            return new ShareGroup([.. list.Select(name => new TextEntry(name.AsText(), name.Place))]);
        }
        string whole = only.AsText();
        PopulationAxis axis = AxisOf(only, scenario);
        return new ShareGroup([.. axis.Labels.Select(label => new TextEntry($"{whole}.{label}", only.Place))], whole, axis);
    }

    /// <summary>The set that the scenario or a policy gives a parameter by; or the only axis that it comes out by; or else age.</summary>
    private static PopulationAxis AxisOf(Entry name, Scenario scenario)
    {
        PopulationAxes axes = scenario.Axes;
        IEnumerable<Setting> ofPolicies = scenario.Policies.SelectMany(scenario.SettingsOf).Where(setting => setting.Name == name.AsText());
        IEnumerable<Entry> written = ofPolicies.Select(setting => setting.Value).Prepend(scenario.Parameters[name.AsText()].Value);
        if (written.Select(GroupSets.AsByGroup).OfType<TableEntry>().FirstOrDefault() is { } table)
        {
            return axes.Set(table[GroupSets.By]!);
        }
        if (!axes.HasGroups)
        {
            return axes.Each[^1];
        }
        Along along = new InputValues(scenario, scenario.OverridesOf(new Point(scenario.Reference))).Of(name).Along;
        return axes.In(along).ToArray() is [PopulationAxis sole] ? sole : axes.Each[^1];
    }
}
