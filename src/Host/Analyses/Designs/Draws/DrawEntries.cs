using System.Globalization;
using SvEir.Host.Inputs;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Scenarios;
using SvEir.Host.Text;
using Calendar = SvEir.Host.Scenarios.Calendar;

namespace SvEir.Host.Analyses.Designs.Draws;

/// <summary>Says which entry of a parameter is meant by what follows its name in a header, as in beta[2] or uptake.65+.</summary>
/// <param name="keys">Those of all the parameter's columns; null for the plain name.</param>
internal sealed class DrawEntries(Scenario scenario, Parameter parameter, string?[] keys)
{
    private IReadOnlyList<string> Ages => scenario.Ages.Labels;

    private string[] OwnKeys => parameter.Value is TableEntry table ? [.. table.Items.Keys.Where(key => key != GroupSets.By)] : [];

    /// <summary>NAME or NAME.KEY; null if it cannot be told.</summary>
    public string? NameOf(string? key)
    {
        if (key is null)
        {
            return parameter.Name;
        }
        if (LabelOf(key) is { } label)
        {
            return keys.Length == 1 ? parameter.Name : $"{parameter.Name}.{label}";
        }
        IEnumerable<string> groups = scenario.Axes.Sets.SelectMany(set => set.Labels);
        string[] known = [.. OwnKeys.Union(Ages).Union(groups).Where(name => AsRWritesIt(name) == AsRWritesIt(key))];
        if (known is [string only])
        {
            return $"{parameter.Name}.{only}";
        }
        bool isRangeOfAges = key.AsSpan().ContainsAny('-', '+') && AgeBand.TryParse(key, out _);
        bool isTime = IndexOf(key) is null && Calendar.IsTime(key);
        return isRangeOfAges || isTime || key is "other" or "before" ? $"{parameter.Name}.{key}" : null;
    }

    public InputException Unknown(string header, Place place)
    {
        string example = $"{parameter.Name}.{OwnKeys.FirstOrDefault(Ages[0])}";
        return new InputException(
            place, $"it is not clear which entry of {parameter.Name} the column '{Spelling.Shorten(header)}' gives. Numbered columns " +
            "stand for the age groups, or the groups of a set, if there is one for each and they can mean nothing else. " +
            $"Otherwise name the entry, as in --rename \"{Spelling.Shorten(header)}={example}\", or give --ignore {parameter.Name}.");
    }

    private static int? IndexOf(string? key) =>
        int.TryParse(key?.TrimEnd('.'), NumberStyles.None, CultureInfo.InvariantCulture, out int index) ? index : null;

    /// <summary>R's data frames put a point for each sign, space and bracket in a name.</summary>
    private static string AsRWritesIt(string key) =>
        string.Concat(key.Select(letter => char.IsLetterOrDigit(letter) ? letter : '.')).TrimEnd('.');

    /// <summary>The lists of labels that numbered columns might count through. A single value might be divided along any axis.</summary>
    private IEnumerable<IReadOnlyList<string>> Countable()
    {
        if (GroupSets.AsByGroup(parameter.Value) is { } byGroup)
        {
            return [scenario.Axes.Set(byGroup.Required(GroupSets.By)).Labels];
        }
        bool isMatrix = parameter.Table == Parameter.Contacts || parameter.Value.Walk().Skip(1).Any(entry => entry is ListEntry);
        if (isMatrix || OwnKeys.Any(Calendar.IsTime))
        {
            return [];
        }
        return parameter.Value is TableEntry or ListEntry ? [Ages] : [Ages, .. scenario.Axes.Sets.Select(set => set.Labels)];
    }

    /// <summary>The label of a numbered column, if the keys count through just one axis: from 1, or from 0 as in Python.</summary>
    private string? LabelOf(string key)
    {
        int?[] indices = [.. keys.Select(IndexOf).Order()];
        if (indices[0] is not ((0 or 1) and int first) || !indices.SequenceEqual(Enumerable.Range(first, keys.Length).Cast<int?>()))
        {
            return null;
        }
        return Countable().Where(labels => labels.Count == keys.Length).ToArray() is [var only] ? only[IndexOf(key)!.Value - first] : null;
    }
}
