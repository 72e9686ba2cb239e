using SvEir.Host.Inputs.Expressions;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Text;

namespace SvEir.Host.Scenarios;

/// <summary>Reads a scenario with its bases and its model, and lays them over one another as one document.</summary>
internal static class Layers
{
    public const int Format = 1;
    private const int MaxBases = 16;

    private static readonly string[] Keys =
    [
        "format", "title", "about", "base", "model", "ages", "reference", "stand_ins", "time", "population", "contacts", "parameters",
        "rollout", "stocks", "tiers", "schedules", "policies", "periods", GroupSets.Section,
        "stepping", "strata", "compartments", "flows", "variables", "outcomes", "series",
    ];

    /// <summary>The sections whose members are themselves overridden key by key.</summary>
    private static readonly string[] Nested =
    [
        "stocks", "tiers", "schedules", "policies", "stepping", "strata", "compartments", "flows", "outcomes", "series", GroupSets.Section,
    ];

    /// <param name="sections">The only keys allowed beside a scenario's and a model's own; null allows any.</param>
    public static TableEntry Read(string nameOrPath, IReadOnlyList<string>? sections) =>
        Resolve(Chain(new TextEntry(nameOrPath, new Place("SCENARIO")), BuiltIns.Scenarios, sections), sections);

    /// <summary>From a scenario's own layers, the topmost first.</summary>
    public static TableEntry Resolve(List<TableEntry> layers, IReadOnlyList<string>? sections = null)
    {
        if (layers.Select(layer => layer["model"]).FirstOrDefault(model => model is not null) is { } model)
        {
            List<TableEntry> models = Chain(model, BuiltIns.Models, sections);
            bool hasGroups = layers.Concat(models).Select(layer => layer[GroupSets.Section]).OfType<Entry>().FirstOrDefault() is TableEntry;
            layers.AddRange(hasGroups ? models.Select(ReadyForGroups) : models);
        }
        TableEntry beneath = layers.Skip(1).Reverse().Aggregate(new TableEntry(layers[0].Place), Overlay);
        TableEntry document = Overlay(beneath, layers[0]).Without("base", "model");
        if (layers.Count > 1)
        {
            RefuseUnusedNames(layers[0], beneath, document);
        }
        return document;
    }

    /// <summary>A file that another names lies beside that one.</summary>
    public static string PathOf(Entry file) => file.Place.Line > 0 && !BuiltIns.Holds(file.Place)
        ? Path.Combine(Path.GetDirectoryName(file.Place.Source) ?? "", file.AsText().Replace('\\', '/'))
        : file.AsText();

    /// <summary>A built-in model that mixes counts of people has some lines that differ where there are groups.</summary>
    private static TableEntry ReadyForGroups(TableEntry model)
    {
        string? name = BuiltIns.ForGroups.Names
            .FirstOrDefault(known => model.Place.Source == $"{BuiltIns.SourcePrefix}{BuiltIns.Models.Kind} {known}");
        return name is null ? model : Overlay(model, Open(new TextEntry(name, model.Place), BuiltIns.ForGroups));
    }

    private static List<TableEntry> Chain(Entry first, BuiltIns builtIns, IReadOnlyList<string>? sections)
    {
        List<TableEntry> layers = [];
        List<string> seen = [];
        for (Entry? name = first; name is not null; name = layers[^1]["base"])
        {
            TableEntry layer = ReadOne(name, builtIns);
            layers.Add(sections is null ? layer : layer.Allow([.. Keys, .. sections]));
            string source = layers[^1].Place.Source;
            string identity = File.Exists(source) ? Path.GetFullPath(source) : source;
            if (seen.Contains(identity))
            {
                throw name.Error($"the bases are circular: {string.Join(" -> ", layers.Select(layer => layer.Place.Source))}.");
            }
            if (seen.Count > MaxBases)
            {
                throw name.Error($"the chain of bases is longer than the limit of {MaxBases}.");
            }
            seen.Add(identity);
        }
        return layers;
    }

    private static TableEntry ReadOne(Entry entry, BuiltIns builtIns)
    {
        TableEntry document = Open(entry, builtIns);
        if (document["format"] is { } format && format.AsWhole(1, int.MaxValue) > Format)
        {
            throw format.Error($"format {format.AsNumber()} needs a newer sveir; this one reads formats up to {Format}.");
        }
        return document;
    }

    private static TableEntry Open(Entry entry, BuiltIns builtIns)
    {
        string name = entry.AsText();
        if (builtIns.Names.Contains(name))
        {
            return TomlReader.ReadDocument(builtIns.Text(name), $"{BuiltIns.SourcePrefix}{builtIns.Kind} {name}");
        }
        string path = PathOf(entry);
        if (!File.Exists(path))
        {
            throw Missing(entry, builtIns);
        }
        bool isManifest = path.EndsWith(".json", StringComparison.OrdinalIgnoreCase);
        return isManifest ? TomlReader.ReadDocument(Manifest.Read(path).Scenario, path) : TomlReader.ReadFile(path);
    }

    private static InputException Missing(Entry entry, BuiltIns builtIns) => Path.HasExtension(entry.AsText())
        ? entry.Error($"there is no file '{PathOf(entry)}'.")
        : Spelling.Unknown(entry.Place, builtIns.Kind, entry.AsText(), builtIns.Names.Append("a .toml file"));

    private static TableEntry Overlay(TableEntry beneath, TableEntry above) => Merge(beneath, above, OverlaySection);

    /// <summary>What a top-level key comes to when two layers both give it; null if the upper takes it out.</summary>
    private static Entry? OverlaySection(string section, Entry old, Entry value)
    {
        if (value is FlagEntry { Value: false })
        {
            return null;
        }
        if (section is Parameter.Population or Parameter.Contacts || old is not TableEntry beneath || value is not TableEntry above)
        {
            return value;
        }
        if (section == "parameters")
        {
            return Merge(beneath, above, (_, declared, given) => Parameter.Override(declared, given));
        }
        if (section == "time" && (above["end"] ?? above["days"]) is not null)
        {
            // Either key gives the length of the run, so either replaces both.
            beneath = beneath.Without("end", "days");
        }
        return Merge(beneath, above, Nested.Contains(section) ? OverlayMember : Replace);
    }

    private static Entry? OverlayMember(string name, Entry old, Entry value) =>
        old is TableEntry keys && value is TableEntry changes ? Merge(keys, changes, Replace) : Replace(name, old, value);

    /// <summary>'false' takes out what a base declared.</summary>
    private static Entry? Replace(string key, Entry old, Entry value) => value is FlagEntry { Value: false } && old is not FlagEntry
        ? null
        : value;

    private static TableEntry Merge(TableEntry beneath, TableEntry above, Func<string, Entry, Entry, Entry?> both)
    {
        var merged = new TableEntry(new OrderedDictionary<string, Entry>(beneath.Items), above.Place);
        foreach ((string key, Entry value) in above.Items)
        {
            Entry? result = beneath[key] is { } old ? both(key, old, value) : value;
            if (result is not null)
            {
                merged.Items[key] = result;
            }
            else
            {
                merged.Items.Remove(key);
            }
        }
        return merged;
    }

    /// <summary>A misspelt override would otherwise declare a new name, and change nothing.</summary>
    private static void RefuseUnusedNames(TableEntry top, TableEntry beneath, TableEntry document)
    {
        Entry withoutProse = document.Without("title", "about").Rewrite(table => table["about"] is null ? null : table.Without("about"));
        HashSet<string> used = [.. withoutProse.Walk().OfType<TextEntry>().SelectMany(text => ExpressionParser.WordsIn(text.Value))];
        used.UnionWith(document.Section("flows").Walk().OfType<TableEntry>().SelectMany(table => table.Items.Keys));
        foreach (string section in (string[])["parameters", "variables", "compartments"])
        {
            TableEntry known = beneath.Section(section);
            foreach ((string name, Entry value) in top.Section(section).Items)
            {
                if (known[name] is null && !used.Contains(name))
                {
                    throw value.Error($"nothing uses the new {section[..^1]} '{name}'.{Spelling.Hint(name, [.. known.Items.Keys])}");
                }
            }
        }
    }
}
