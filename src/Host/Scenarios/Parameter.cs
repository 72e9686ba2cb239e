using SvEir.Host.Inputs.Toml;
using SvEir.Host.Text;

namespace SvEir.Host.Scenarios;

/// <summary>A named input: its value, and what a value given in its place must be.</summary>
/// <param name="Source">Where the value comes from: published, inferred, fitted, assumed or illustrative.</param>
/// <param name="Table">How a file given for it is read.</param>
internal sealed record Parameter(
    string Name, Entry Value, double Min = -double.MaxValue, double Max = double.MaxValue, bool Whole = false,
    IReadOnlyList<string>? Choices = null, string? Source = null, string? About = null, string? Table = null)
{
    public const string Population = "population", Contacts = "contacts";

    /// <summary>The most people in a run: counts are 32-bit integers.</summary>
    public const double MaxPeople = 2e9;

    private static readonly string[] Keys = ["value", "min", "max", "whole", "choices", "source", "about", "table"];

    public static Parameter Read(string name, Entry entry)
    {
        if (AsDeclaration(entry) is not { } declared)
        {
            return new Parameter(name, entry);
        }
        declared.Allow(Keys);
        if (declared["value"] is not { } value)
        {
            throw entry.Error($"the parameter '{name}' has no value; give it one under [parameters] in the scenario.");
        }
        var parameter = new Parameter(
            name,
            value,
            declared["min"]?.AsNumber() ?? -double.MaxValue,
            declared["max"]?.AsNumber() ?? double.MaxValue,
            declared["whole"]?.AsFlag() ?? false,
            declared["choices"]?.AsList().Select(choice => choice.AsText()).ToArray(),
            declared["source"]?.AsOneOf("source", "published", "inferred", "fitted", "assumed", "illustrative"),
            declared["about"]?.AsText(),
            declared["table"]?.AsOneOf("kind of table", TableFiles.Kinds));
        return parameter with { Value = parameter.Checked(parameter.Value) };
    }

    /// <summary>A new value keeps the declared range and meaning, but not the old value's source.</summary>
    public static Entry Override(Entry old, Entry given)
    {
        if (AsDeclaration(old) is not { } declared)
        {
            return given;
        }
        TableEntry changes = AsDeclaration(given) ?? new TableEntry(given.Place, ("value", given));
        TableEntry merged = declared.Without("source");
        foreach ((string key, Entry value) in changes.Items)
        {
            merged = merged.With(key, value);
        }
        return merged;
    }

    /// <summary>Applies a change to the value within a parameter's entry.</summary>
    public static Entry WithValue(Entry entry, Func<Entry, Entry> change)
    {
        if (AsDeclaration(entry) is not { } declared)
        {
            return change(entry);
        }
        return declared["value"] is { } value ? declared.With("value", change(value)) : entry;
    }

    /// <summary>The entry if it declares a value with its limits and meaning; null if it is itself the value.</summary>
    public static TableEntry? AsDeclaration(Entry entry)
    {
        if (entry is not TableEntry table)
        {
            return null;
        }
        bool isValue = TableFiles.IsReference(table) || (table["choose"] ?? table[GroupSets.By]) is not null;
        return !isValue && Keys.Any(table.Items.ContainsKey) ? table : null;
    }

    /// <summary>Refuses a word that is not among the choices. Numbers are checked when they are computed.</summary>
    public Entry Checked(Entry value)
    {
        if (Choices is null || (Table is not null && value is NumberEntry or ListEntry or TableEntry))
        {
            return value;
        }
        return ChoiceOf(value, Choices);
    }

    private TextEntry ChoiceOf(Entry value, IReadOnlyList<string> choices)
    {
        string word = TomlWriter.Word(value);
        bool IsSpeltAlike(string choice) => choice.Replace('_', '-').Equals(word.Replace('_', '-'), StringComparison.OrdinalIgnoreCase);
        string? chosen = choices.Contains(word) ? word : choices.FirstOrDefault(IsSpeltAlike);
        if (chosen is null)
        {
            throw Spelling.Unknown(value.Place, $"value of {Name}", word, Table is null ? choices : [.. choices, "a number or a file"]);
        }
        return new TextEntry(chosen, value.Place);
    }
}
