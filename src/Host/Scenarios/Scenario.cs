using SvEir.Host.Inputs.Toml;
using SvEir.Host.Text;

namespace SvEir.Host.Scenarios;

/// <summary>A scenario with its model, bases and tables resolved into one document.</summary>
internal sealed class Scenario
{
    private const int MaxPolicies = 1000;
    private const string OnlyPolicy = "baseline";

    private readonly OrderedDictionary<string, IReadOnlyList<Setting>> policies = [];

    private Scenario(string name, TableEntry document, TableFiles tables)
    {
        Name = name;
        Document = document;
        Tables = tables;
        Entry population = document.Required(Parameter.Population);
        Ages = AgeGroups.Read(document["ages"], population);
        Axes = GroupSets.Read(document.Section(GroupSets.Section), Ages, population);
        Calendar = Calendar.Read(document.Required("time").AsTable());
        Periods = Calendar.ReadPeriods(document.Section("periods"));

        Parameters[Parameter.Population] = new(Parameter.Population, population, 0, Table: Parameter.Population);
        if (document[Parameter.Contacts] is { } contacts)
        {
            Parameters[Parameter.Contacts] = new(Parameter.Contacts, contacts, 0, Table: Parameter.Contacts);
        }
        foreach ((string key, Entry entry) in document.Section("parameters").Items)
        {
            if (key is Parameter.Population or Parameter.Contacts)
            {
                throw entry.Error($"'{key}' belongs at the top of the file, not under [parameters].");
            }
            Parameters[key] = Parameter.Read(key, entry);
        }

        TableEntry declared = document.Section("policies");
        if (declared.Items.Count > MaxPolicies)
        {
            throw declared.Error($"{declared.Items.Count:N0} policies are over the limit of {MaxPolicies:N0}.");
        }
        foreach ((string policy, Entry entry) in declared.Items)
        {
            policies[policy] = [.. entry.AsTable().Without("about").Items.Select(item => Checked(new Setting(item.Key, item.Value)))];
        }
        if (policies.Count == 0)
        {
            policies[OnlyPolicy] = [];
        }
        Reference = document["reference"]?.AsOneOf("policy", [.. policies.Keys]) ?? policies.GetAt(0).Key;
        Policies = [Reference, .. policies.Keys.Where(policy => policy != Reference)];
    }

    /// <summary>The built-in's name, or the file's without its extension.</summary>
    public string Name { get; }

    public TableEntry Document { get; }

    public TableFiles Tables { get; }

    public string Title => Document["title"]?.AsText() ?? Name;

    public AgeGroups Ages { get; }

    /// <summary>Age, and the groups that cross it.</summary>
    public PopulationAxes Axes { get; }

    public Calendar Calendar { get; }

    public IReadOnlyList<Period> Periods { get; }

    public OrderedDictionary<string, Parameter> Parameters { get; } = [];

    /// <summary>The reference policy first.</summary>
    public IReadOnlyList<string> Policies { get; }

    public string Reference { get; }

    /// <summary>The tables that were not supplied. If there are any, results are illustrative.</summary>
    public IReadOnlyList<string> StandIns =>
        [.. Tables.StandIns.Union(Document["stand_ins"]?.AsList().Select(table => table.AsText()) ?? []).Order(StringComparer.Ordinal)];

    /// <summary>A warning if any table was replaced by a stand-in.</summary>
    public static string? Illustrative(IReadOnlyList<string> standIns)
    {
        if (standIns.Count == 0)
        {
            return null;
        }
        string remedy = standIns.Any(Path.HasExtension) ? " Give their folder with --data." : "";
        return $"These results are illustrative: stand-ins replace the tables {string.Join(", ", standIns)}.{remedy}";
    }

    /// <param name="sections">Those of the analyses, so that any other is refused. Only sveir's own files are read without them.</param>
    public static Scenario Load(string nameOrPath, string? dataFolder = null, IReadOnlyList<string>? sections = null)
    {
        if (dataFolder is not null && !Directory.Exists(dataFolder))
        {
            throw new InputException(new Place("--data"), $"there is no folder '{dataFolder}'.");
        }
        return Of(Path.GetFileNameWithoutExtension(nameOrPath), Layers.Read(nameOrPath, sections), dataFolder);
    }

    /// <summary>From a document that has its bases and its model inside.</summary>
    public static Scenario Of(string scenarioName, TableEntry document, string? dataFolder = null)
    {
        var tables = new TableFiles(dataFolder) { KeepsMonths = AgeGroups.AnyInMonths(document["ages"]) };
        tables.Groups = document[GroupSets.Section] is { } sets ? new GroupFiles(tables, sets.AsTable()) : null;
        Entry population = tables.Inline(document.Required(Parameter.Population), Parameter.Population, isPopulation: true);
        tables.Ages = AgeGroups.Read(document["ages"], population);
        if (tables.Groups is { } groups)
        {
            TableEntry named = groups.WithShares();
            groups.Axes = GroupSets.Read(named, tables.Ages, population);
            document = document.With(GroupSets.Section, groups.WithMixing(named));
        }

        TableEntry parameters = document.Section("parameters");
        tables.Stocks = document["stocks"] is null ? null : new StockFiles(tables, document);
        Entry Inline(string name, Entry value, bool isOwn) => tables.InlineParameter(name, value, KindOf(name), isOwn);
        Entry ages = document["ages"] ?? ListEntry.Of(tables.Ages.Labels, population.Place);
        document = document.With("ages", ages).Map((section, entry) => section switch
        {
            Parameter.Population => population,
            Parameter.Contacts => tables.Inline(entry, section),
            "parameters" => parameters.Map((name, declared) => Parameter.WithValue(declared, value => Inline(name, value, isOwn: true))),
            "policies" => entry.AsTable().Map((_, policy) => policy.AsTable().Map((name, value) => Inline(name, value, isOwn: false))),
            "rollout" => entry.AsTable().Map((key, value) => tables.Inline(value, key == TableFiles.Supply ? key : null)),
            "stocks" => tables.Stocks!.Inline(),
            _ => entry,
        });
        return new Scenario(scenarioName, document, tables);

        string? KindOf(string name)
        {
            if (name is Parameter.Population or Parameter.Contacts)
            {
                return name;
            }
            return parameters[name] is { } declared ? Parameter.AsDeclaration(declared)?["table"]?.AsText() : null;
        }
    }

    public IReadOnlyList<Setting> SettingsOf(string policy) =>
        policies.GetValueOrDefault(policy) ?? throw Spelling.Unknown(new Place("--policy"), "policy", policy, Policies);

    public Period PeriodNamed(string name, Place place) => Periods.FirstOrDefault(period => period.Name == name)
        ?? throw Spelling.Unknown(place, "period", name, Periods.Select(period => period.Name));

    /// <summary>The parameter that a setting's name, NAME or NAME.KEY, refers to.</summary>
    public Parameter ParameterOf(string name, Place place) => Parameters.GetValueOrDefault(name)
        ?? Parameters.GetValueOrDefault(name.Split('.')[0])
        ?? throw Spelling.Unknown(place, "parameter", name, Parameters.Keys);

    /// <summary>Reads a value as typed: a number, a word, a TOML list or table, a file, or an expression.</summary>
    public Setting ParseSetting(string name, string text, Place place)
    {
        Parameter parameter = ParameterOf(name, place);
        Entry typed = new TextEntry(text.Trim(), place);
        bool isFile = parameter.Choices?.Contains(text) != true
            && Path.GetExtension(text).ToLowerInvariant() is ".csv" or ".tsv" or ".txt" or ".xlsx" or ".xls" or ".parquet" or ".gz";
        Entry value = isFile ? new TableEntry(place, ("file", typed)) : TomlReader.TryReadValue(text, place) ?? typed;
        Entry read = name == Parameter.Population
            ? Tables.Inline(value, parameter.Table, isPopulation: true)
            : Tables.InlineParameter(name, value, parameter.Table);
        return Checked(new Setting(name, read));
    }

    public Overrides OverridesOf(Point point)
    {
        Dictionary<string, Entry> own = [];
        Apply(point.Settings, own);
        IReadOnlyList<Setting> ofPolicy = SettingsOf(point.Policy);
        if (ofPolicy.Count == 0 && point.Decisions.Count == 0)
        {
            return new Overrides(own, own);
        }
        Dictionary<string, Entry> all = [];
        Apply(point.PolicyPrevails ? point.Settings : [], all);
        Apply(ofPolicy, all);
        Apply(point.Decisions, all);
        Apply(point.PolicyPrevails ? [] : point.Settings, all);
        return new Overrides(all, own);
    }

    /// <summary>The scenario with these values for all its policies.</summary>
    public Scenario With(IReadOnlyList<Setting> settings)
    {
        Dictionary<string, Entry> overrides = [];
        Apply(settings, overrides);
        TableEntry document = Document, parameters = Document.Section("parameters");
        foreach ((string name, Entry value) in overrides)
        {
            if (parameters[name] is { } declared)
            {
                parameters = parameters.With(name, Parameter.Override(declared, value));
            }
            else
            {
                document = document.With(name, value);
            }
        }

        // A policy loses a value that is set whole, and keeps one of which only a key is set.
        TableEntry declaredPolicies = Document.Section("policies").Map((policy, entry) =>
        {
            Dictionary<string, Entry> own = OverridesOf(new Point(policy, settings)).All;
            string[] names = [.. policies[policy].Select(setting => ParameterOf(setting.Name, entry.Place).Name).Distinct()
                .Where(name => settings.All(setting => setting.Name != name))];
            return new TableEntry(entry.Place, names.Select(name => (name, own[name]))).With("about", entry.AsTable()["about"]);
        });
        return new Scenario(Name, document.With("parameters", parameters).With("policies", declaredPolicies), Tables);
    }

    /// <summary>The scenario with one top-level key or section replaced.</summary>
    public Scenario With(string key, Entry? entry) => new(Name, Document.With(key, entry), Tables);

    /// <summary>One file that needs no other.</summary>
    public string ToToml()
    {
        Place place = Document.Place;
        return TomlWriter.Document(Document
            .With("format", new NumberEntry(Layers.Format, place))
            .With("stand_ins", StandIns.Count == 0 ? null : ListEntry.Of(StandIns, place)));
    }

    private Setting Checked(Setting setting) =>
        setting with { Value = ParameterOf(setting.Name, setting.Value.Place).Checked(setting.Value) };

    private void Apply(IReadOnlyList<Setting> settings, Dictionary<string, Entry> overrides)
    {
        for (int i = 0; i < settings.Count; i++)
        {
            (string name, Entry value) = settings[i];
            Parameter parameter = ParameterOf(name, value.Place);
            if (parameter.Name == name)
            {
                overrides[name] = parameter.Checked(value);
                continue;
            }
            string key = name[(parameter.Name.Length + 1)..];
            Entry whole = overrides.GetValueOrDefault(parameter.Name, parameter.Value);
            overrides[parameter.Name] = AsTableFor(key, whole).With(key, value);
        }
    }

    /// <summary>A parameter's value as a table in which one key can be set, and all else stays as it was.</summary>
    private TableEntry AsTableFor(string key, Entry whole)
    {
        TableEntry? byGroup = GroupSets.AsByGroup(whole);
        if (byGroup is not null && (key == GroupSets.Other || Axes.Set(byGroup[GroupSets.By]!).Find(key) >= 0))
        {
            return byGroup;
        }
        if (!Ages.Labels.Contains(key) && Axes.Sets.Where(set => set.Find(key) >= 0).ToArray() is [PopulationAxis named])
        {
            return new TableEntry(whole.Place, (GroupSets.By, new TextEntry(named.Name, whole.Place)), (GroupSets.Other, whole));
        }
        bool variesOverTime = whole is TableEntry table && table.Items.Keys.Any(Calendar.IsTime);
        if (Calendar.IsTime(key) && !variesOverTime)
        {
            return new TableEntry(whole.Place, ("before", whole));
        }
        return whole switch
        {
            TableEntry keyed when byGroup is null || !Inputs.AgeBand.TryParse(key, out _) => keyed,
            ListEntry list when list.Items.Count == Ages.Count => new TableEntry(whole.Place, Ages.Labels.Zip(list.Items)),
            _ => new TableEntry(whole.Place, ("other", whole)),
        };
    }
}
