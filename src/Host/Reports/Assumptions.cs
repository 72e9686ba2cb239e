using SvEir.Host.Inputs.Toml;
using SvEir.Host.Results;
using SvEir.Host.Scenarios;

namespace SvEir.Host.Reports;

/// <summary>What a result rests on, read from the scenario in its manifest.</summary>
internal sealed class Assumptions(Manifest manifest, IReadOnlyDictionary<string, string>? varied)
{
    private const int LongestValue = 240;

    private readonly TableEntry document = TomlReader.ReadDocument(manifest.Scenario, Manifest.FileName);

    public string? About => document["about"]?.AsText();

    public string? Warning => Findings.Illustrative(document["stand_ins"]?.AsList().Select(table => table.AsText()).ToArray() ?? []);

    public IEnumerable<ReportTable> Tables()
    {
        TableEntry policies = document.Section("policies");
        if (policies.Items.Count > 0)
        {
            yield return new ReportTable("Policies", ["policy", "sets", "meaning"], [.. policies.Items.Select(policy => (string[])
                [policy.Key, Shown(policy.Value.AsTable().Without("about")), policy.Value.AsTable()["about"]?.AsText() ?? ""])]);
        }

        HashSet<string> setByPolicies = [.. policies.Items.Values.SelectMany(policy => policy.AsTable().Items.Keys)];
        IEnumerable<Parameter> parameters = ((string[])[Parameter.Population, Parameter.Contacts])
            .Where(document.Items.ContainsKey).Select(name => new Parameter(name, document.Required(name)))
            .Concat(document.Section("parameters").Items.Select(item => Parameter.Read(item.Key, item.Value)));
        yield return new ReportTable("Parameters", ["parameter", "value", "source", "meaning"], [.. parameters.Select(Row)]);

        string[] Row(Parameter parameter)
        {
            string name = parameter.Name, value = Shown(parameter.Value) + (setByPolicies.Contains(name) ? ", unless a policy sets it" : "");
            if (varied?.GetValueOrDefault(name) is { } whole)
            {
                return [name, whole, "", parameter.About ?? ""];
            }
            IEnumerable<string> keys = varied?.Where(key => key.Key.StartsWith(name + ".", StringComparison.Ordinal))
                .Select(key => $"{key.Key}: {key.Value}") ?? [];
            return [name, string.Join("; ", keys.Prepend(value)), parameter.Source ?? "", parameter.About ?? ""];
        }
    }

    private string Shown(Entry value)
    {
        string text = Words(value.Rewrite(Chosen), nested: false);
        return text.Length <= LongestValue ? text : $"{text[..Math.Max(text.LastIndexOf(' ', LongestValue / 2), LongestValue / 4)]} … (in full in {Manifest.FileName})";
    }

    /// <summary>Only the branch that is in force, unless a policy or the command chooses another.</summary>
    private Entry? Chosen(TableEntry table)
    {
        if (table["choose"] is not TextEntry { Value: var name } || document.Section("parameters")[name] is not { } chooser
            || varied?.ContainsKey(name) == true || document.Section("policies").Items.Values.Any(policy => policy.AsTable()[name] is not null))
        {
            return null;
        }
        return Parameter.Read(name, chooser).Value is TextEntry word ? (table[word.Value] ?? table["other"])?.Rewrite(Chosen) : new TextEntry(name, table.Place);
    }

    private static string Words(Entry entry, bool nested)
    {
        string Around(IEnumerable<string> items) => nested ? $"({string.Join(", ", items)})" : string.Join("; ", items);
        return entry switch
        {
            NumberEntry { Value: var value } when double.IsFinite(value) => value.ToString(
                Math.Abs(value) switch { >= 1e4 and < 1e15 => "N0", >= 1e-6 and < 1e-3 => "0.##########", _ => "G6" },
                System.Globalization.CultureInfo.InvariantCulture),
            ListEntry list => Around(list.Items.Take(LongestValue).Select(item => Words(item, nested: true))),
            TableEntry table => Around(table.Items.Take(LongestValue).Select(item => $"{item.Key}: {Words(item.Value, nested: true)}")),
            _ => TomlWriter.Word(entry),
        };
    }
}
