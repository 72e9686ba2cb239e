using SvEir.Host.Inputs.Tables.Cells;
using SvEir.Host.Inputs.Tables.Formats;
using SvEir.Host.Text;

namespace SvEir.Host.Inputs.Tables;

/// <summary>Rows in time order, each with one value, or one for each of <paramref name="Ages"/>.</summary>
internal sealed record Series(IReadOnlyList<AgeBand>? Ages, IReadOnlyList<SeriesRow> Rows)
{
    /// <summary>The fewest days that a row's time names: 7 if they are weeks, 28 to 31 if they are months, and otherwise 1.</summary>
    public int DaysNamed { get; init; } = 1;

    /// <summary>What may say whom it counts: the headers of its values, and each word or age that all its rows hold.</summary>
    public IReadOnlyList<TableCell> Labels { get; init; } = [];
}

/// <summary>The time is a date, or a plain number such as a day's, or neither in a table of one row. A missing value is null.</summary>
internal sealed record SeriesRow(DateOnly? Date, double? Number, double?[] Values);

/// <summary>A value over time: observations to fit, or an input that varies.</summary>
internal static class SeriesTable
{
    public static Reading<Series> Read(TableRequest request)
    {
        if (request.AgeColumn is not null)
        {
            throw new InputException(new Place(request.Path), "a series has no column of ages. Select one age, or add them up.");
        }
        Table table = Table.Read(request);
        TableColumn? time = TimeColumns.Find(table);
        if (time is null && (table.Rows.Count > 1 || request.NeedsTime))
        {
            time = TimeColumns.Counted(table);
        }
        var columns = SeriesColumns.Of(table, time);
        if (time is not null)
        {
            TimeColumns.DropUntimed(table, time);
            Selection.Resolve(table, [time], columns.All);
        }
        table.Notes.Add(time is null ? $"Took {columns}." : $"Took the times from {time} and {columns}.");
        StatedUnits.Check(table, columns.All);
        if (columns.Ages is not null)
        {
            AgelessColumns.Report(table, columns.All, time);
        }

        bool dated = time is not null && (time.Kind != CellKind.Number || Dates.Holds(table, time));
        Dates? dates = dated ? new Dates(table, time!) : null;
        int daysNamed = dates is null ? 1 : table.Rows.Min(row => dates.Of(row).Days);
        if (daysNamed > 1)
        {
            table.Notes.Add("A week or month stands at its first day.");
        }
        List<SeriesRow> rows = AddUp(table, time, Clock(table, time, dates), columns);
        if (rows.TrueForAll(row => row.Values.All(value => value is null)))
        {
            throw table.Error(table.Added.Count == 0
                ? $"none of the chosen rows has a number in {columns.All[0]}."
                : $"no time has a number in {columns.All[0]} for every {table.Added.First()}. "
                    + $"If what is missing is 0, give {table.Advise("missing", "zero")}.");
        }
        RunningTotals.WarnIfLikely(table, columns.All[0], rows);
        rows = SeriesGaps.Settle(table, time, dates, rows);
        if (request is { Cumulative: true, KeepsTotals: false })
        {
            RunningTotals.TakeDifferences(rows);
            table.Notes.Add("Read the values as cumulative: each is now the rise since the last value before it.");
        }
        return new(new Series(columns.Ages, rows) { DaysNamed = daysNamed, Labels = LabelsOf(table, columns.All) }, table.Notes);
    }

    private static Func<TableRow, (DateOnly? Date, double? Number)> Clock(Table table, TableColumn? time, Dates? dates)
    {
        if (time is null)
        {
            return _ => (null, null);
        }
        if (dates is not null)
        {
            return row => (dates.Of(row).First, null);
        }
        if (time.Key is "week" or "month" && !table.Request.CountsTime)
        {
            table.Notes.Add($"Warning: with no year, the values of {time} are plain numbers, which a scenario or a fit takes for days.");
        }
        else if (!table.Request.CountsTime && table.Rows.TrueForAll(row => DateText.BareWeek(row[time.Index].Text) is not null))
        {
            table.Notes.Add($"Warning: the values of {time} look like a year and a week or month, but were read as plain numbers. "
                + "To read them as dates, name the column week, epiweek or month.");
        }
        var numbers = new Numbers(table, [time]) { Scale = 1 };
        return row => (null, numbers.Required(row, time));
    }

    /// <summary>A row for each time. A sum is missing if any of its terms is.</summary>
    private static List<SeriesRow> AddUp(
        Table table, TableColumn? time, Func<TableRow, (DateOnly? Date, double? Number)> timeOf, SeriesColumns columns)
    {
        var numbers = new Numbers(table, columns.All) { MayBeWithheld = true };
        bool cumulative = table.Request.Cumulative == true;
        // A region's running total stands until its next row, while its new cases are those of this row alone.
        Dictionary<string, TableRow> latest = [];
        List<SeriesRow> rows = [];
        List<IGrouping<(DateOnly? Date, double? Number), TableRow>> times = [.. table.Rows.GroupBy(timeOf).OrderBy(same => same.Key)];
        bool[] gaps = AbsentParts.Gaps(table, time, times);
        foreach ((int at, IGrouping<(DateOnly? Date, double? Number), TableRow> same) in times.Index())
        {
            if (!cumulative)
            {
                latest.Clear();
            }
            foreach (IGrouping<string, TableRow> member in same.GroupBy(row => Selection.KeyOf(row, table.Added)))
            {
                if (member.ElementAtOrDefault(1) is { } again)
                {
                    throw table.RowError($"{again[time!.Index]} is the same time as on line {member.First().Line}.", again.Line);
                }
                latest[member.Key] = member.First();
            }
            double?[] values = [.. columns.Terms.Select(terms => latest.Values
                .SelectMany(row => terms.Select(column => cumulative ? numbers.Optional(row, column) : numbers.OrZero(row, column)))
                .Aggregate((sum, value) => sum + value))];
            rows.Add(new SeriesRow(same.Key.Date, same.Key.Number, gaps[at] ? new double?[values.Length] : values));
        }
        return rows;
    }

    private static List<TableCell> LabelsOf(Table table, IEnumerable<TableColumn> values)
    {
        List<TableCell> labels = [.. values.Select(column => column.Header)];
        foreach (TableColumn column in table.Columns.Where(column => column.Index >= 0 && column.Kind is CellKind.Text or CellKind.Age))
        {
            if (table.Values(column) is [TableCell only])
            {
                labels.Add(only);
            }
        }
        return labels;
    }
}
