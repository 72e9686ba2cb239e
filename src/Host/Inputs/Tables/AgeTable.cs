using SvEir.Host.Inputs.Tables.Cells;
using SvEir.Host.Inputs.Tables.Formats;
using SvEir.Host.Results;

namespace SvEir.Host.Inputs.Tables;

/// <summary>One value for each age, with the ages down a column or across the header.</summary>
internal static class AgeTable
{
    // Published totals differ from the sum of their parts by rounding, but by far less than this.
    private const double TotalTolerance = 0.005;

    private sealed record Entry(Cell Label, int LabelLine, Row Row, Column Column, double? Value);

    public static Reading<IReadOnlyList<(AgeBand Age, double Value)>> Read(TableRequest request)
    {
        Table table = Table.Read(request);
        return new(Read(table, people: false), table.Notes);
    }

    /// <summary>The bands in age order. Only <paramref name="people"/> can be added up, and checked against their totals.</summary>
    public static List<(AgeBand Age, double Value)> Read(Table table, bool people)
    {
        List<Column> ages = AgeLabels.Columns(table), headers = AgeLabels.Headers(table);
        bool wide = headers.Count > 1 && !ages.Exists(column => column.Kind == CellKind.Age);
        List<Entry> entries = wide ? Across(table, headers, people) : Down(table, ages, people);
        if (!people && table.Added.FirstOrDefault() is { } added)
        {
            throw table.Error($"values by age cannot be added over {added}. Choose one with "
                + $"{TableRequest.Advice("select", table.Values(added)[0].Text)}.");
        }
        if (people && entries.Find(entry => entry.Value < 0) is { } negative)
        {
            throw table.Error($"{negative.Row[negative.Column.Index]} in {negative.Column} is a negative number of people.", negative.Row.Line);
        }
        List<(AgeBand Age, double Value)> bands = Bands(table, entries.FindAll(entry => !AgeLabels.IsTotalOrUnknown(entry.Label)), people);
        if (wide)
        {
            AgeLabels.CheckNeighbours(table, headers, [.. bands.Select(band => band.Age)]);
        }
        NoteTotals(table, entries, people ? bands.Sum(band => band.Value) : null);
        return bands;
    }

    private static List<Entry> Across(Table table, List<Column> headers, bool people)
    {
        if (table.Named is not null)
        {
            throw table.Error($"the ages run across the header, so no one column, such as {table.Named}, holds the values. "
                + $"Choose a row with {TableRequest.Advice("select", "COLUMN=VALUE")}.", table.HeaderLine);
        }
        if (headers.GroupBy(header => header.Name).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw table.Error($"several columns are headed '{twice.Key}'. Keep one set of ages.", table.HeaderLine);
        }
        Selection.Resolve(table, [], headers);
        table.Notes.Add($"Took the ages from the header, {headers[0]} to {headers[^1]}.");
        var numbers = new Numbers(table, headers, counts: people);
        return [.. table.Rows.SelectMany(row => headers.Select(age => new Entry(age.Header, table.HeaderLine, row, age, numbers.Optional(row, age))))];
    }

    private static List<Entry> Down(Table table, List<Column> ages, bool people)
    {
        // Of columns for the lower and upper limits, the lower starts first.
        Column age = ages.Find(column => column.Kind == CellKind.Age)
            ?? ages.MinBy(column => table.Rows.Min(row => row[column.Index].Whole))
            ?? (table.Columns is [{ Header.IsBlank: true } first, _, ..] && table.Rows[0][first.Index].Whole == 0 ? first : null)
            ?? throw table.Error("found no ages. A column or the header needs labels such as 0-4 or 75+, or a column of numbers needs the "
                + $"name 'age'. The columns are: {Table.List(table.Columns)}.", table.HeaderLine);
        List<Column> candidates = table.Measures([age, .. ages]), values = candidates.FindAll(c => Vocabulary.IsMale(c.Key) || Vocabulary.IsFemale(c.Key));
        if (!people || table.Named is not null || values.Count != 2 || candidates.Exists(c => NamesEveryone(c.Key) || NamesPeople(c.Key)))
        {
            values = [people ? table.ValueColumn("the people", candidates, NamesEveryone, NamesPeople, Vocabulary.NamesValue)
                : table.ValueColumn("the values", candidates, Vocabulary.NamesValue)];
        }
        // A row of totals may have its word in another column, and no age.
        if (table.Rows is [_, .., Row last] && last[age.Index].IsBlank && last.Cells.Any(cell => Vocabulary.IsTotal(cell.Key)))
        {
            table.Rows = table.Rows[..^1];
            table.Notes.Add($"Skipped the total on line {last.Line}.");
        }
        Selection.Resolve(table, [age], values);
        table.Notes.Add($"Took the ages from {age} and the {(people ? "people" : "values")} from {string.Join(" plus ", values)}.");
        if (table.Added.Count > 0 && table.Rows.GroupBy(row => Selection.KeyOf(row, table.Added)).DistinctBy(part => part.Count()).Count() > 1)
        {
            throw table.Error($"the rows to be added do not have the same ages for each {table.Added.First()}.");
        }
        var numbers = new Numbers(table, values, counts: people);
        return [.. table.Rows.SelectMany(row => values.Select(value => new Entry(row[age.Index], row.Line, row, value, numbers.Optional(row, value))))];
    }

    private static bool NamesEveryone(string key) => key is "poptotal" or "totalpopulation" or "populationtotal" || Vocabulary.IsTotal(key);

    private static bool NamesPeople(string key) => key is "population" or "pop" or "people";

    private static List<(AgeBand Age, double Value)> Bands(Table table, List<Entry> entries, bool people)
    {
        // Where an open band states no age, it starts after the last age that has a value.
        bool openEnded = entries.Exists(entry => Vocabulary.IsOpenAge(entry.Label.Key) && entry.Value is not null);
        Dictionary<string, AgeBand> labels = AgeLabels.Read(table,
            entries.Where(entry => !openEnded || entry.Value is not null).Select(entry => (entry.Label, entry.LabelLine)));
        ILookup<AgeBand, Entry> byBand = entries.Where(entry => labels.ContainsKey(entry.Label.Text)).ToLookup(entry => labels[entry.Label.Text]);
        if (byBand.Select(same => same.DistinctBy(entry => entry.Label.Text).ToList()).FirstOrDefault(same => same.Count > 1) is [var a, var b, ..]
            && !(Vocabulary.IsOpenAge(a.Label.Key) || Vocabulary.IsOpenAge(b.Label.Key)) && table.Added.Count == 0)
        {
            throw table.Error($"{a.Label} and {b.Label} are the same ages.", b.LabelLine);
        }
        Dictionary<AgeBand, double> values = byBand.Select(same => (same.Key, Known: Known(same))).Where(band => band.Known is not null)
            .ToDictionary(band => band.Key, band => band.Known!.Value);
        AgeBand[] all = [.. byBand.Select(same => same.Key).OrderBy(band => band.From).ThenBy(band => band.Until)];
        List<AgeBand>? finest = Finest(all.Where(values.ContainsKey), all[0].From, all.Max(band => band.Until));
        if (finest is null)
        {
            if (byBand.Where(same => !values.ContainsKey(same.Key)).SelectMany(same => same).FirstOrDefault(e => e.Value is null) is { } blank)
            {
                throw Numbers.Missing(table, blank.Row, blank.Column);
            }
            AgeLabels.CheckAdjacent(table, all, band => byBand[band].First().LabelLine);
        }
        List<AgeBand> wider = [.. all.Where(values.ContainsKey).Except(finest!)];
        foreach (AgeBand band in wider)
        {
            List<AgeBand> parts = finest!.FindAll(band.Overlaps);
            if (!parts.TrueForAll(band.Contains) || (people && !Agree(parts.Sum(part => values[part]), values[band], parts.Count)))
            {
                throw table.Error($"the ages {band} overlap {parts[0]}, and are not a subtotal of other bands.", byBand[band].First().LabelLine);
            }
        }
        if (wider.Count > 0)
        {
            table.Notes.Add($"Skipped the bands that narrower ones already cover: {Spelling.List([.. wider.Select(band => band.ToString())])}.");
        }
        return [.. finest!.Select(band => (band, values[band]))];
    }

    /// <summary>The sum of a band's entries, if none is missing. Y_OPEN yields to a label that states the same ages.</summary>
    private static double? Known(IEnumerable<Entry> entries) => entries.GroupBy(entry => Vocabulary.IsOpenAge(entry.Label.Key))
        .OrderBy(same => same.Key).Select(same => same.Aggregate((double?)0, (sum, entry) => sum + entry.Value))
        .FirstOrDefault(sum => sum is not null);

    /// <summary>The most bands that run from one age to the other with no gap or overlap; null if none do.</summary>
    private static List<AgeBand>? Finest(IEnumerable<AgeBand> sorted, int from, int until)
    {
        var reaching = new Dictionary<int, List<AgeBand>> { [from] = [] };
        foreach (AgeBand band in sorted)
        {
            if (reaching.TryGetValue(band.From, out List<AgeBand>? before) && before.Count >= (reaching.GetValueOrDefault(band.Until)?.Count ?? 0))
            {
                reaching[band.Until] = [.. before, band];
            }
        }
        return reaching.GetValueOrDefault(until);
    }

    private static bool Agree(double sum, double total, int parts) => Math.Abs(sum - total) <= TotalTolerance * total + parts / 2.0;

    private static void NoteTotals(Table table, List<Entry> entries, double? people)
    {
        double unknown = entries.Where(entry => Vocabulary.IsUnknownAge(entry.Label.Key)).Sum(entry => entry.Value ?? 0);
        if (people is not null && unknown > 0)
        {
            table.Notes.Add($"Left out {Figures.Readable(unknown)} people of unknown age.");
        }
        foreach (IGrouping<string, Entry> total in entries.Where(entry => Vocabulary.IsTotal(entry.Label.Key)).GroupBy(entry => entry.Label.Key))
        {
            double stated = total.Sum(entry => entry.Value ?? 0);
            table.Notes.Add(people is null || stated == 0 || Agree(people.Value + unknown, stated, entries.Count)
                ? $"Skipped the total on line {total.First().Row.Line}."
                : $"Warning: line {total.First().Row.Line} gives a total of {Figures.Readable(stated)}, "
                    + $"but the ages add up to {Figures.Readable(people.Value)}.");
        }
    }
}
