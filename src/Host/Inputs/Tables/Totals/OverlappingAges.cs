using SvEir.Host.Inputs.Tables.Cells;
using SvEir.Host.Inputs.Tables.Formats;

namespace SvEir.Host.Inputs.Tables.Totals;

/// <summary>Where rows are added over a column of ages, leaves each age in one band only.</summary>
internal static class OverlappingAges
{
    public static void Separate(Table table, TableColumn column, IReadOnlyList<TableColumn> keys, IReadOnlyList<TableColumn> values)
    {
        Dictionary<string, AgeBand> bands = column.Kind == CellKind.Age ? Bands(table, column) : [];
        if (!bands.Values.Any(band => bands.Values.Count(band.Overlaps) > 1))
        {
            return;
        }
        // The bands may change over the years, so each date is settled by itself.
        TableColumn[] identity = [.. keys, .. table.Added.Except([column])];
        HashSet<TableRow> dropped = [];
        foreach (List<TableRow> rows in Selection.Sharing(table, identity))
        {
            List<TableRow> aged = rows.FindAll(row => bands.ContainsKey(row[column.Index].Key));
            dropped.UnionWith(Surplus(table, column, aged, values, row => bands[row[column.Index].Key]));
        }
        if (dropped.Count > 0)
        {
            IEnumerable<TableCell> labels =
                table.Rows.Where(dropped.Contains).Select(row => row[column.Index]).DistinctBy(cell => cell.Key);
            table.Notes.Add($"Left out the ages in {column} that other bands cover: {Table.List(labels)}.");
            table.Rows = table.Rows.FindAll(row => !dropped.Contains(row));
        }
    }

    private static Dictionary<string, AgeBand> Bands(Table table, TableColumn column)
    {
        Dictionary<string, AgeBand> bands = table.Values(column).Where(cell => cell.Band is not null)
            .ToDictionary(cell => cell.Key, cell => cell.Band!.Value);
        // Among 0-5, 5-10 and 10+, a band ends where the next starts.
        HashSet<double> starts = [.. bands.Values.Select(band => band.From)];
        List<AgeBand> closed = [.. bands.Values.Where(band => !band.IsOpen && !band.IsOneYear && !band.SplitsYear)];
        if (closed.Count(band => starts.Contains(band.Until - 1)) <= closed.Count(band => starts.Contains(band.Until)))
        {
            return bands;
        }
        return bands.ToDictionary(pair => pair.Key, pair => closed.Contains(pair.Value) ? Shortened(pair.Value) : pair.Value);
    }

    private static AgeBand Shortened(AgeBand band) => band with { Until = band.Until - 1 };

    /// <summary>A band yields to narrower ones that fill it. If they do not fill it, they yield to it.</summary>
    private static List<TableRow> Surplus(
        Table table, TableColumn column, List<TableRow> rows, IReadOnlyList<TableColumn> values, Func<TableRow, AgeBand> bandOf)
    {
        List<TableRow> known = rows.FindAll(row => values.Any(value => row[value.Index].Kind != CellKind.Missing));
        List<AgeBand> present = [.. known.Select(bandOf).Distinct().OrderBy(band => band.From).ThenBy(band => band.Until)];
        if (present.Count == 0)
        {
            return [];
        }
        List<AgeBand> kept = AgeTiling.Finest(present, present[0].From, present.Max(band => band.Until)) ?? Widest(present);
        if (kept.Zip(kept.Skip(1)).FirstOrDefault(pair => pair.First.Overlaps(pair.Second)) is { First.Until: > 0 } clash)
        {
            TableRow row = known.Find(other => bandOf(other) == clash.Second)!;
            string select = $"{table.HandleOf(column)}!={row[column.Index].Text}";
            throw table.Error($"the ages {clash.First} and {clash.Second} overlap, so they cannot be added. "
                + $"Leave one out with {table.Advise("select", select)}.", row.Line);
        }
        HashSet<TableRow> used = [.. kept.Select(band => known.Find(row => bandOf(row) == band)!)];
        HashSet<string> labels = [.. used.Select(row => row[column.Index].Key)];
        return rows.FindAll(row => !labels.Contains(row[column.Index].Key) && kept.Exists(bandOf(row).Overlaps));
    }

    private static List<AgeBand> Widest(List<AgeBand> bands) =>
        bands.FindAll(band => !bands.Exists(other => other != band && other.Contains(band)));
}
