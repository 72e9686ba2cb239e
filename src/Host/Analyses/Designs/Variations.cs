using SvEir.Host.Inputs.Toml;
using SvEir.Host.Scenarios;
using SvEir.Host.Statistics;

namespace SvEir.Host.Analyses.Designs;

/// <summary>The `vary` table of an analysis's section in a scenario.</summary>
internal static class Variations
{
    public const string Key = "vary";

    /// <summary>Half the dimensions of the Sobol points, since Sobol indices take two for each parameter.</summary>
    public const int MaxCount = SobolPoints.MaxDimensions / 2;

    /// <summary>In the order written; none if the section has no such table.</summary>
    public static IReadOnlyList<Variation> Read(Scenario scenario, string section, string key = Key) =>
    [
        .. Flattened(scenario, section, key).Items
            .Select(item => new VariationParser(scenario, item.Key, item.Value.Place).Parse(item.Value)),
    ];

    /// <summary>
    /// The scenario that the analysis runs and stores. It has the section's variations, less those that are <paramref name="pinned"/>,
    /// with the tables of any files inside it, and with the policies of <see cref="WithPolicies"/>.
    /// </summary>
    public static Scenario Resolve(Scenario scenario, string section, params IReadOnlyList<string> pinned)
    {
        TableEntry vary = Inlined(scenario, section, Key, pinned);
        Scenario resolved = scenario.With(section, scenario.Document.Section(section).With(Key, vary.Items.Count > 0 ? vary : null));
        return WithPolicies(resolved, vary.Items.Keys);
    }

    /// <summary>The table under a key, less what is <paramref name="pinned"/>, and with the tables of any files inside it.</summary>
    public static TableEntry Inlined(Scenario scenario, string section, string key, IReadOnlyList<string> pinned) =>
        Flattened(scenario, section, key).Without(pinned).Map((name, entry) => WithFilesInlined(scenario, name, entry));

    /// <summary>
    /// Policies that differ in a varied parameter no longer would, so the reference runs alone, unless policies are named.
    /// </summary>
    public static Scenario WithPolicies(Scenario scenario, IEnumerable<string> varied)
    {
        TableEntry run = scenario.Document.Section("run");
        string Root(string name) => scenario.ParameterOf(name, run.Place).Name;
        IEnumerable<string> setByPolicies = scenario.Policies.SelectMany(scenario.SettingsOf).Select(setting => Root(setting.Name));
        bool overlaps = setByPolicies.Intersect(varied.Select(Root)).Any();
        bool noneNamed = run["policies"] is null or ListEntry { Items: [] };
        if (overlaps && noneNamed)
        {
            return scenario.With("run", run.With("policies", ListEntry.Of([scenario.Reference], run.Place)));
        }
        return scenario;
    }

    /// <summary>Levels that are lists or tables may have come from files, so they are stored in full under their labels.</summary>
    private static Entry WithFilesInlined(Scenario scenario, string name, Entry entry)
    {
        Variation variation = new VariationParser(scenario, name, entry.Place).Parse(entry);
        if (variation is not { Range: null, Levels: { } levels } || !levels.Any(level => level.Value is ListEntry or TableEntry))
        {
            return entry;
        }
        var byLabel = new TableEntry(entry.Place, levels.Select(level => (level.Label, level.Value)));
        return new TableEntry(entry.Place, (VariationParser.Named, byLabel));
    }

    /// <summary>TOML reads an unquoted NAME.KEY as a table within a table.</summary>
    private static TableEntry Flattened(Scenario scenario, string section, string key)
    {
        TableEntry vary = scenario.Document.Section(section).Section(key);
        var flat = new TableEntry(vary.Place);
        foreach ((string name, Entry entry) in vary.Items.SelectMany(item => ByFullName(item.Key, item.Value)))
        {
            if (!flat.Items.TryAdd(name, entry))
            {
                throw entry.Error($"{name} is varied twice.");
            }
        }
        if (flat.Items.Count > MaxCount)
        {
            throw vary.Error($"{flat.Items.Count:N0} varied parameters are over the limit of {MaxCount}.");
        }
        return flat;
    }

    private static IEnumerable<(string Name, Entry Entry)> ByFullName(string name, Entry entry)
    {
        if (entry is TableEntry keys && keys[VariationParser.Named] is null)
        {
            return keys.Items.Select(key => ($"{name}.{key.Key}", key.Value));
        }
        return [(name, entry)];
    }
}
