using System.Globalization;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Scenarios;

namespace SvEir.Host.Reports;

/// <summary>What a result rests on, read from the scenario in its manifest.</summary>
internal sealed class Assumptions
{
    private const int LongestValue = 700;

    private readonly TableEntry document;
    private readonly IReadOnlyDictionary<string, string> varied;
    private readonly HashSet<string> setByPolicies;

    public Assumptions(Manifest manifest, IReadOnlyDictionary<string, string>? varied)
    {
        document = TomlReader.ReadDocument(manifest.Scenario, Manifest.FileName);
        this.varied = varied ?? new Dictionary<string, string>();
        setByPolicies = [.. document.Section("policies").Items.Values.SelectMany(policy => policy.AsTable().Items.Keys)];
    }

    public string? About => document["about"]?.AsText();

    public string? Warning => Scenario.Illustrative(document["stand_ins"]?.AsList().Select(table => table.AsText()).ToArray() ?? []);

    public IEnumerable<ReportTable> Tables()
    {
        List<string[]> vaccination = [.. Members("stocks", "stock "), .. Members("tiers", "tier "), .. Members("schedules", "schedule ")];
        if (document["rollout"] is { } rollout)
        {
            vaccination.Insert(0, ["rollout", Shown(rollout)]);
        }
        ReportTable[] tables =
        [
            new("Policies", ["policy", "sets"], [.. Members("policies", "")]),
            new("Parameters", ["parameter", "value", "source", "meaning"], [.. Parameters().Select(Row)]),
            new("Groups", ["set", "rule"], [.. Members(GroupSets.Section, "")]),
            new("Vaccination", ["part", "rule"], vaccination),
            new("The model's flows", ["flow", "rule"], [.. Members("flows", "")]),
        ];
        return tables.Where(table => table.Rows.Count > 0);
    }

    private IEnumerable<Parameter> Parameters()
    {
        foreach (string name in (string[])[Parameter.Population, Parameter.Contacts])
        {
            if (document[name] is { } value)
            {
                yield return new Parameter(name, value);
            }
        }
        foreach ((string name, Entry entry) in document.Section("parameters").Items)
        {
            yield return Parameter.Read(name, entry);
        }
    }

    private IEnumerable<string[]> Members(string section, string kind) =>
        document.Section(section).Items.Select(member => (string[])[kind + member.Key, Shown(member.Value)]);

    private string[] Row(Parameter parameter)
    {
        string name = parameter.Name;
        string meaning = parameter.About ?? "";
        if (varied.TryGetValue(name, out string? whole))
        {
            return [name, whole, "", meaning];
        }
        string value = Shown(parameter.Value) + (setByPolicies.Contains(name) ? ", unless a policy sets it" : "");
        IEnumerable<string> keys = varied.Where(key => key.Key.StartsWith(name + ".", StringComparison.Ordinal))
            .Select(key => $"{key.Key}: {key.Value}");
        return [name, string.Join("; ", keys.Prepend(value)), parameter.Source ?? "", meaning];
    }

    private string Shown(Entry value)
    {
        string text = Words(value.Rewrite(Chosen), nested: false);
        if (text.Length <= LongestValue)
        {
            return text;
        }
        int cut = Math.Max(text.LastIndexOf(' ', LongestValue / 5), LongestValue / 7);
        return $"{text[..cut]} … (in full in {Manifest.FileName})";
    }

    /// <summary>Only the branch that is in force, unless a policy or the command chooses another.</summary>
    private Entry? Chosen(TableEntry table)
    {
        if (table["choose"] is not TextEntry choose || document.Section("parameters")[choose.Value] is not { } chooser)
        {
            return null;
        }
        if (varied.ContainsKey(choose.Value) || setByPolicies.Contains(choose.Value))
        {
            return null;
        }
        if (Parameter.Read(choose.Value, chooser).Value is not TextEntry word)
        {
            return choose;
        }
        Entry? branch = table[word.Value] ?? table["other"];
        return branch?.Rewrite(Chosen);
    }

    private static string Words(Entry entry, bool nested) => entry switch
    {
        NumberEntry number when double.IsFinite(number.Value) => Words(number.Value),
        ListEntry list => Joined(list.Items.Select(item => Words(item, nested: true)), nested),
        TableEntry table when table[GroupSets.By] is TextEntry set => $"by {set.Value}: {Words(table.Without(GroupSets.By), nested)}",
        TableEntry table => Joined(table.Items.Select(item => $"{item.Key}: {Words(item.Value, nested: true)}"), nested),
        _ => TomlWriter.Word(entry),
    };

    private static string Words(double number)
    {
        string format = Math.Abs(number) switch { >= 1e4 and < 1e15 => "N0", >= 1e-6 and < 1e-4 => "0.##########", _ => "G6" };
        return number.ToString(format, CultureInfo.InvariantCulture);
    }

    /// <summary>Stops as soon as there is too much to show: a table can have thousands of rows.</summary>
    private static string Joined(IEnumerable<string> items, bool nested)
    {
        string separator = nested ? ", " : "; ";
        List<string> shown = [];
        int length = -separator.Length;
        foreach (string item in items)
        {
            shown.Add(item);
            length += separator.Length + item.Length;
            if (length > LongestValue)
            {
                break;
            }
        }
        string joined = string.Join(separator, shown);
        return nested ? $"({joined})" : joined;
    }
}
