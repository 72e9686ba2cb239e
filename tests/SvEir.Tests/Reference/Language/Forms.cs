using SvEir.Tests.Reference.Simulation;
using Tomlyn;
using Tomlyn.Model;

namespace SvEir.Tests.Reference.Language;

/// <summary>The forms that can stand wherever a number goes.</summary>
internal static class Forms
{
    public static Value Read(this Scope scope, object form) => form switch
    {
        long whole => whole,
        double number => number,
        bool truth => truth ? 1 : 0,
        string expression => scope.Walk(Parser.Parse(expression)),
        TomlDateTime date => scope.Setup.DayOf(Documents.DateOf(date)),
        TomlTable table => scope.ReadTable(table),
        _ => scope.ReadList(Documents.Items(form)),
    };

    public static double Number(this Scope scope, TomlTable table, string key, double otherwise = double.NaN) =>
        scope.Read(table.Find(key) ?? otherwise).Number;

    public static double[] BySubgroup(this Scope scope, object form) => scope.Axes.Each(scope.Read(form));

    /// <summary>A setting that is a word, or a choice between words.</summary>
    public static string Word(this Scope scope, TomlTable table, string key, string otherwise)
    {
        object form = table.Find(key) ?? otherwise;
        return (string)(form is TomlTable choice ? scope.Chosen(choice) : form);
    }

    private static object Chosen(this Scope scope, TomlTable choice) =>
        choice.Find(scope.Named((string)choice["choose"]).Word!) ?? choice["other"];

    private static Value ReadList(this Scope scope, object[] items) =>
        items[0] is TomlTable first && first.ContainsKey("doses") ? scope.Delivered(items.Cast<TomlTable>()) : scope.Stacked(items);

    private static Value ReadTable(this Scope scope, TomlTable table)
    {
        if (table.ContainsKey("choose"))
        {
            return scope.Read(scope.Chosen(table));
        }
        if (table.Find("by") is string name)
        {
            Axis set = scope.Axes[name];
            return scope.Axes.Stacked(set, Array.ConvertAll(set.Labels, label => scope.Read(table.Find(label) ?? table["other"])));
        }
        if (table.ContainsKey("otherwise"))
        {
            return scope.Read(table["otherwise"]);
        }
        if (table.Keys.Any(key => scope.DayOfKey(key) is not null))
        {
            return scope.OverTime(table);
        }

        string[] bands = [.. table.Keys.Where(key => char.IsDigit(key[0]))];
        AgeBands ages = scope.Setup.Ages;
        if (table.Find("regroup") is "sum")
        {
            return scope.Axes.ByAge(age => bands.Where(band => ages.Holds(age, band)).Sum(band => scope.Read(table[band]).Number));
        }

        // An average over a band of whole groups is the band's own value.
        string KeyOf(int age) => bands.FirstOrDefault(band => ages.IsWithin(age, band)) ?? "other";
        return scope.Stacked([.. Enumerable.Range(0, scope.Axes.Ages).Select(age => table[KeyOf(age)])]);
    }

    /// <summary>One item for each age group: the rows of a matrix, or values of which each group takes its own.</summary>
    private static Value Stacked(this Scope scope, object[] items)
    {
        Value[] values = Array.ConvertAll(items, item => scope.Read(item));
        Axis age = scope.Axes.Age;
        return items[0] is TomlArray
            ? scope.Axes.Matrix(By.Age, (row, column) => values[age.IndexOf(row)][age.With(row, column)])
            : scope.Axes.Stacked(age, values);
    }

    private static Value OverTime(this Scope scope, TomlTable table)
    {
        (int Day, Value Value)[] changes =
        [
            .. table.Where(entry => scope.DayOfKey(entry.Key) is not null)
                .Select(entry => (Day: scope.DayOfKey(entry.Key)!.Value, Value: scope.Read(entry.Value)))
                .OrderBy(change => change.Day),
        ];
        Value before = table.Find("before") is { } form ? scope.Read(form) : changes[0].Value;
        int latest = Array.FindLastIndex(changes, change => change.Day <= scope.Day);
        Value today = latest < 0 ? before : changes[latest].Value;
        if (table.Find("interpolate") is "linear" && latest >= 0 && latest + 1 < changes.Length)
        {
            double along = (double)(scope.Day - changes[latest].Day) / (changes[latest + 1].Day - changes[latest].Day);
            today = Value.Combine(today, changes[latest + 1].Value, (from, to) => from + along * (to - from));
        }

        // If it is by an axis on any day, it is so on all.
        return changes.Select(change => change.Value).Append(before).Aggregate(today, (a, b) => Value.Combine(a, b, (kept, _) => kept));
    }

    private static int? DayOfKey(this Scope scope, string key)
    {
        if (key.StartsWith("day ", StringComparison.Ordinal))
        {
            return int.Parse(key[4..]);
        }
        return key.Length == 10 && DateOnly.TryParseExact(key, "yyyy-MM-dd", out DateOnly date) ? scope.Setup.DayOf(date) : null;
    }

    private static double Delivered(this Scope scope, IEnumerable<TomlTable> deliveries)
    {
        double doses = 0;
        foreach (TomlTable delivery in deliveries)
        {
            int from = (int)scope.Number(delivery, "from"), to = (int)scope.Number(delivery, "to");
            int days = to - from + 1;
            int arriveToday = Enumerable.Range(from, days).Count(day => Math.Max(day, scope.Setup.EarliestDay) == scope.Day);
            doses += scope.Number(delivery, "doses") / days * arriveToday;
        }
        return doses;
    }
}
