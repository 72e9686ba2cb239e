using System.Globalization;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Scenarios;
using SvEir.Host.Text;

namespace SvEir.Host.Analyses.Designs.Draws;

/// <summary>One parameter's value in each draw.</summary>
/// <param name="Name">NAME or NAME.KEY.</param>
internal sealed record DrawColumn(string Name, IReadOnlyList<Entry> Values);

/// <summary>Joint draws of some parameters, as a scenario holds them once their files have been read.</summary>
internal sealed class DrawTable
{
    public const string Key = "draws", ValuesKey = "values";

    /// <summary>Draws times parameters. At about 20 bytes each, they then fit in a manifest.</summary>
    public const int MaxValues = 2_000_000;

    private const string WeightsKey = "weights", SourceKey = "from";

    private readonly double[]? weights;
    private readonly double[]? weightUpTo;

    /// <param name="weights">Null if all draws count the same.</param>
    /// <param name="source">The names of the files, for the report.</param>
    public DrawTable(IReadOnlyList<DrawColumn> columns, double[]? weights, string source)
    {
        (Columns, this.weights, Source) = (columns, weights, source);
        if (weights is not null)
        {
            weightUpTo = [.. weights];
            for (int draw = 1; draw < weights.Length; draw++)
            {
                weightUpTo[draw] += weightUpTo[draw - 1];
            }
        }
    }

    public IReadOnlyList<DrawColumn> Columns { get; }

    public string Source { get; }

    public int Count => Columns[0].Values.Count;

    public bool IsWeighted => weights is not null;

    /// <summary>Kish's effective sample size: how many equally weighted draws would be as good.</summary>
    public double EffectiveCount => weights is null ? Count : 1 / weights.Select(weight => weight / weightUpTo![^1]).Sum(Squared);

    /// <summary>Equally weighted draws of numbers.</summary>
    public static DrawTable Of(IReadOnlyList<string> names, IReadOnlyList<double[]> byParameter, string source, Place place) =>
        new([.. names.Zip(byParameter, (name, values) => new DrawColumn(name, ListEntry.Of(values, place).Items))], null, source);

    /// <summary>From what <see cref="ToEntry"/> wrote, or from lists that a user wrote in its place.</summary>
    public static DrawTable Read(Scenario scenario, TableEntry stored)
    {
        stored.Allow(ValuesKey, WeightsKey, SourceKey);
        TableEntry values = stored.Required(ValuesKey).AsTable();
        DrawColumn[] columns = [.. values.Items.Select(item => ColumnOf(scenario, item.Key, item.Value))];
        if (columns is [] or [{ Values.Count: 0 }, ..])
        {
            throw values.Error("there are no draws here; give a list of values for each parameter.");
        }
        int count = columns[0].Values.Count;
        if (Array.Find(columns, column => column.Values.Count != count) is { } ragged)
        {
            throw values.Required(ragged.Name).Error(
                $"{ragged.Name} has {ragged.Values.Count:N0} draws, but {columns[0].Name} has {count:N0}; all need the same number.");
        }
        double[]? weights = stored[WeightsKey] is { } given ? WeightsOf(given, count) : null;
        return new DrawTable(columns, weights, stored[SourceKey]?.AsText() ?? "the scenario");
    }

    /// <summary>The draw at a uniform between 0 and 1, each as likely as its weight says.</summary>
    public int DrawAt(double uniform)
    {
        if (weightUpTo is null)
        {
            return Math.Min((int)(uniform * Count), Count - 1);
        }
        double target = uniform * weightUpTo[^1];
        (int low, int high) = (0, Count - 1);
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = weightUpTo[middle] > target ? (low, middle) : (middle + 1, high);
        }
        return low;
    }

    public IEnumerable<Setting> SettingsOf(int draw) => Columns.Select(column => new Setting(column.Name, column.Values[draw]));

    /// <summary>Null if no column is left.</summary>
    public DrawTable? Without(IReadOnlyList<string> names)
    {
        DrawColumn[] left = [.. Columns.Where(column => !names.Contains(column.Name))];
        return left.Length == 0 ? null : new DrawTable(left, weights, Source);
    }

    public TableEntry ToEntry(Place place) => new TableEntry(place, (SourceKey, new TextEntry(Source, place)))
        .With(ValuesKey, new TableEntry(place, Columns.Select(column => (column.Name, Packed(column.Values, place)))))
        .With(WeightsKey, weights is null ? null : Packed(weights, place));

    private static double Squared(double value) => value * value;

    private static Entry Packed(IReadOnlyList<Entry> values, Place place) => values.All(value => value is NumberEntry)
        ? Packed(values.Select(value => value.AsNumber()), place)
        : new ListEntry(values, place);

    /// <summary>One text, since the TOML parser takes about a kilobyte for each value in a list.</summary>
    private static TextEntry Packed(IEnumerable<double> numbers, Place place) =>
        new(string.Join(' ', numbers.Select(Figures.Exact)), place);

    private static IReadOnlyList<Entry> Unpacked(Entry entry)
    {
        if (entry is not TextEntry packed)
        {
            return entry.AsList();
        }
        List<Entry> numbers = [];
        foreach (string word in packed.Value.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            if (!double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) || !double.IsFinite(number))
            {
                throw entry.Error($"expected a list, or numbers with spaces between them, but found '{Spelling.Shorten(word)}'.");
            }
            numbers.Add(new NumberEntry(number, entry.Place));
        }
        return numbers;
    }

    private static DrawColumn ColumnOf(Scenario scenario, string name, Entry entry)
    {
        var parser = new VariationParser(scenario, name, entry.Place);
        return new DrawColumn(name, [.. Unpacked(entry).Select(value => parser.Given("", value).Value)]);
    }

    private static double[] WeightsOf(Entry given, int count)
    {
        double[] weights = [.. Unpacked(given).Select(weight => weight.AsNumber())];
        double total = weights.Sum();
        if (weights.Length != count || weights.Any(weight => weight < 0) || total == 0 || !double.IsFinite(total))
        {
            throw given.Error($"expected a weight for each of the {count:N0} draws, none negative and not all 0.");
        }
        return weights;
    }
}
