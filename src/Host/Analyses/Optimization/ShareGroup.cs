using SvEir.Host.Inputs.Toml;
using SvEir.Host.Scenarios;

namespace SvEir.Host.Analyses.Optimization;

/// <summary>Names whose values sum to one.</summary>
/// <param name="Whole">If they are all the keys of one parameter: its name.</param>
/// <param name="By">That parameter's key 'by', if it has a value for each group of a set and not for each age.</param>
internal sealed record ShareGroup(TextEntry[] Names, string? Whole = null, Entry? By = null)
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
        return [new Setting(Whole, By is null ? table : table.With("by", By))];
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
        return new ShareGroup([.. scenario.Ages.Labels.Select(label => new TextEntry($"{whole}.{label}", only.Place))], whole);
    }
}
