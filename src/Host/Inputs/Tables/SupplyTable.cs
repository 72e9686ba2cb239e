using SvEir.Host.Inputs.Tables.Cells;
using SvEir.Host.Inputs.Tables.Formats;
using SvEir.Host.Text;

namespace SvEir.Host.Inputs.Tables;

/// <summary>Doses for every day from the first date to the last, from deliveries or from cumulative counts.</summary>
internal static class SupplyTable
{
    private const int MostCumulativeSeries = 5000;

    private sealed record DoseCount(DateSpan When, double Value, int Line);

    public static Reading<IReadOnlyList<(DateOnly Date, double Doses)>> Read(TableRequest request)
    {
        Table table = Table.Read(request);
        if (TimeColumns.Find(table) is not { } time)
        {
            TimeColumns.CheckUnnamedWeeks(table);
            throw TimeColumns.NoDates(table, $"Write dates such as 2021-01-31, or weeks such as 2021-W04. {ValueChoice.HeaderHint(table)}");
        }
        TableColumn? own = table.NamedColumns.Count == 0 ? request.Stock?.OwnColumn(table.Measures(time)) : null;
        table.NamedColumns = own is null ? table.NamedColumns : [own];
        request.Stock?.CheckColumns(table, table.Measures(time), isByName: own is not null);
        List<TableColumn> doses = table.NamedColumns.Count > 0 ? table.NamedColumns : [DoseColumn(table, time)];
        TimeColumns.DropUntimed(table, time);
        request.Stock?.KeepRows(table, hasOwnColumn: table.NamedColumns.Count > 0);
        AddProducts(table, time);
        Selection.Resolve(table, [time], doses, repeatsAdd: true);
        table.Notes.Add($"Took the dates from {time} and the doses from {string.Join(" plus ", doses)}.");
        StatedUnits.Check(table, doses);

        var dates = new Dates(table, time);
        List<List<DoseCount>> series = [];
        foreach (TableColumn column in doses)
        {
            series.AddRange(Counts(table, dates, column));
        }
        bool cumulative = request.Cumulative ?? RunningTotals.Decide(table, doses[0], Steps(series));
        return new(Daily(table, series, cumulative), table.Notes);
    }

    private static TableColumn DoseColumn(Table table, TableColumn time) => table.ValueColumn("the doses", table.Measures(time),
        key => Vocabulary.Mentions(key, "deliver", "received", "supply", "supplied", "distributed") && !Vocabulary.Mentions(key, "per"),
        key => key is "doses" or "totalvaccinations" or "totaldoses" or "total",
        key => Vocabulary.Mentions(key, "dose", "dosi") || key.EndsWith("vaccinations", StringComparison.Ordinal),
        Vocabulary.NamesValue);

    /// <summary>Products are added, unless a row already holds their total.</summary>
    private static void AddProducts(Table table, TableColumn time)
    {
        List<TableColumn> place = table.Columns.FindAll(column => column == time || Vocabulary.NamesPlace(column.Key));
        List<List<TableRow>> sameDay = Selection.Repeats(table, place);
        // A column that merely lists the products in use has one row a date, and must not cut a cumulative count into pieces.
        foreach (TableColumn product in table.Columns.Where(column => column.Kind == CellKind.Text && Vocabulary.NamesProduct(column.Key)))
        {
            if (Selection.Separates(sameDay, product) && !table.Values(product).Exists(cell => Vocabulary.IsTotal(cell.Key)))
            {
                Selects.Add(table, product);
            }
        }
    }

    /// <summary>The counts in date order, apart for each product or region that is to be added.</summary>
    private static IEnumerable<List<DoseCount>> Counts(Table table, Dates dates, TableColumn doses)
    {
        var numbers = new Numbers(table, [doses], counts: true);
        ILookup<bool, TableRow> known = table.Rows.ToLookup(row => numbers.Optional(row, doses) is not null);
        if (!known[true].Any())
        {
            throw table.Error($"none of the chosen rows has a number in {doses}.");
        }
        if (known[false].FirstOrDefault() is { } blank)
        {
            table.Notes.Add($"Skipped the rows with no number in {doses}: {known[false].Count():N0}, the first on line {blank.Line}.");
        }
        DoseCount CountOf(TableRow row) => new(dates.Of(row), numbers.Required(row, doses), row.Line);
        return known[true].GroupBy(row => Selection.KeyOf(row, table.Added))
            .Select(rows => rows.Select(CountOf).OrderBy(count => count.When.First).ToList());
    }

    private static int[] Steps(List<List<DoseCount>> series) =>
        [.. series.SelectMany(counts => counts.Zip(counts.Skip(1), (before, after) => after.Value.CompareTo(before.Value)))];

    private static List<(DateOnly Date, double Doses)> Daily(Table table, List<List<DoseCount>> series, bool cumulative)
    {
        if (cumulative && series.Count > MostCumulativeSeries)
        {
            throw table.Error($"the table adds {series.Count:N0} cumulative counts, but the limit is {MostCumulativeSeries:N0}.");
        }
        table.Notes.Add(cumulative
            ? "Read the doses as cumulative counts, and took their differences."
            : "Read the doses as deliveries: those of one date are added, and a day with no row has none.");
        DateOnly first = series.Min(counts => counts[0].When.First), last = series.Max(counts => counts.Max(count => count.When.Last));
        var daily = new DailyDoses(table, first, last);
        foreach (List<DoseCount> counts in series)
        {
            if (cumulative)
            {
                AddDifferences(table, counts, daily);
            }
            else
            {
                counts.ForEach(count => daily.Add(count.When, count.Value));
            }
        }
        if (series.Exists(counts => counts.Exists(count => count.When.Days > 1)))
        {
            table.Notes.Add("Spread the doses of a week or month evenly over its days.");
        }
        return daily.Finish();
    }

    private static void AddDifferences(Table table, List<DoseCount> counts, DailyDoses daily)
    {
        DoseCount before = counts[0];
        daily.Add(before.When, before.Value);
        List<string> filled = [];
        foreach (DoseCount count in counts.Skip(1))
        {
            int days = count.When.Last.DayNumber - before.When.Last.DayNumber;
            if (days <= 0 && count.Value != before.Value)
            {
                throw TwoCounts(table, before, count);
            }
            if (count.Value == 0 && before.Value > 0)
            {
                table.Notes.Add($"Warning: the count is 0 on {DateText.Iso(count.When.First)}, which was read as missing.");
            }
            else if (days > 0)
            {
                var since = table.Request.MissingIsZero == true ? count.When : new DateSpan(before.When.Last.AddDays(1), days);
                if (since.Days > count.When.Days)
                {
                    DateOnly last = count.When.First.AddDays(-1);
                    filled.Add(DateText.Iso(since.First) + (last > since.First ? $" to {DateText.Iso(last)}" : ""));
                }
                daily.Add(count.Value < before.Value ? count.When : since, count.Value - before.Value);
                before = count;
            }
        }
        if (filled.Count > 0)
        {
            table.Notes.Add($"Where days have no count, spread the next rise evenly over them and its own day: {Spelling.List(filled)}.");
        }
    }

    private static InputException TwoCounts(Table table, DoseCount first, DoseCount second)
    {
        string fault = $"{DateText.Iso(second.When.First)} has a different cumulative count on line {first.Line}.";
        TableRow one = table.Rows.Find(row => row.Line == first.Line)!, other = table.Rows.Find(row => row.Line == second.Line)!;
        TableColumn? code = table.Columns.Find(column =>
            column.Index >= 0 && one[column.Index].Key != other[column.Index].Key && Selection.Recurs(table, column));
        if (code is null)
        {
            return table.RowError(fault, second.Line);
        }
        string name = table.HandleOf(code);
        return table.Error($"{fault} Choose one {code} with {table.Advise("select", $"{name}={one[code.Index].Text}")}, "
            + $"or add them up with {table.Advise("select", $"{name}=*")}.", second.Line);
    }
}
