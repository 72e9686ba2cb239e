using SvEir.Host.Inputs.Tables.Cells;
using SvEir.Host.Inputs.Tables.Formats;

namespace SvEir.Host.Inputs.Tables;

/// <summary>Counts the times between a series' first and last that have no row or no value, or fills them if they stand for 0.</summary>
internal static class SeriesGaps
{
    private const int DatesListed = 3;

    public static List<SeriesRow> Settle(Table table, TableColumn? time, Dates? dates, List<SeriesRow> rows)
    {
        (string unit, IEnumerable<SeriesRow> steps) =
            dates is null ? NumberedSteps(table, time, rows) : DatedSteps(table, time!, dates, rows);
        HashSet<(DateOnly?, double?)> present = [.. rows.Select(row => (row.Date, row.Number))];
        List<SeriesRow> absent = [.. steps.Where(step => !present.Contains((step.Date, step.Number))).Take(TableLimits.MostRows)];
        if (table.Request.MissingIsZero == true)
        {
            return Filled(table, unit, rows, absent);
        }
        string remedy = table.Request.MissingIsZero is null ? $" If they stand for 0, give {table.Advise("missing", "zero")}." : "";
        if (absent.Count > 0)
        {
            string first = string.Join(", ", absent.Take(DatesListed).Select(row => $"{row.Date:O}{row.Number}"));
            string more = absent.Count > DatesListed ? ", ..." : "";
            string advice = AreWeeksApart(rows) ? "" : remedy;
            table.Notes.Add($"{unit} that have no row, and were not read as 0: {absent.Count:N0} ({first}{more}).{advice}");
        }
        int blank = rows.Sum(row => row.Values.Count(value => value is null));
        if (blank > 0)
        {
            table.Notes.Add($"Values that are missing, and were not read as 0: {blank:N0}.{remedy}");
        }
        return rows;
    }

    /// <summary>Such rows are sums over weeks, and the days between them are not zeros.</summary>
    private static bool AreWeeksApart(List<SeriesRow> rows)
    {
        static double DayOf(SeriesRow row) => row.Date?.DayNumber ?? row.Number ?? 0;
        return rows.Zip(rows.Skip(1)).All(pair => DayOf(pair.Second) - DayOf(pair.First) == 7);
    }

    private static List<SeriesRow> Filled(Table table, string unit, List<SeriesRow> rows, List<SeriesRow> absent)
    {
        int width = rows[0].Values.Length;
        if (absent.Count == TableLimits.MostRows || (long)absent.Count * width > TableLimits.MostCells)
        {
            throw table.Error($"the times with no row are too many to fill: the limit is {TableLimits.MostRows:N0} rows "
                + $"and {TableLimits.MostCells:N0} values.");
        }
        IEnumerable<SeriesRow> added = absent.Select(row => row with { Values = new double?[width] });
        List<SeriesRow> all = [.. rows.Concat(added).OrderBy(row => (row.Date, row.Number))];
        // In a running total, 0 new means the same total as before.
        double[] standing = new double[width];
        foreach (double?[] values in all.Select(row => row.Values))
        {
            for (int i = 0; i < width; i++)
            {
                values[i] ??= standing[i];
                standing[i] = table.Request.Cumulative == true ? values[i]!.Value : 0;
            }
        }
        table.Notes.Add($"Read what is missing as 0. {unit} that had no row: {absent.Count:N0}.");
        return all;
    }

    /// <summary>Rows that are numbered otherwise than by day may well be the few on which something changes.</summary>
    private static (string Unit, IEnumerable<SeriesRow> Steps) NumberedSteps(Table table, TableColumn? time, List<SeriesRow> rows)
    {
        bool counted = time?.Key is "day" or "days" || table.Request.MissingIsZero == true;
        if (!counted || !rows.TrueForAll(row => row.Number is { } number && double.IsInteger(number)))
        {
            return ("Times", []);
        }
        double first = rows[0].Number!.Value;
        int count = (int)Math.Min(rows[^1].Number!.Value - first, int.MaxValue);
        return ("Times", Enumerable.Range(0, count).Select(step => new SeriesRow(null, first + step, [])));
    }

    /// <summary>The rows that were not chosen also show whether the file goes by days, weeks or months.</summary>
    private static (string Unit, IEnumerable<SeriesRow> Steps) DatedSteps(Table table, TableColumn time, Dates dates, List<SeriesRow> rows)
    {
        (DateOnly first, DateOnly last) = (rows[0].Date!.Value, rows[^1].Date!.Value);
        List<DateOnly> own = rows.ConvertAll(row => row.Date!.Value);
        IEnumerable<DateSpan> others = table.AllRows.Select(row => dates.TryOf(row[time.Index])).OfType<DateSpan>();
        // Many rows in step with each other are not so by chance, whatever another country in the file does.
        List<DateOnly> all = own.Count > 5 ? own : [.. own, .. others.Select(span => span.First)];
        (string unit, Func<int, DateOnly> dateOf) = Pace(first, all);
        IEnumerable<DateOnly> steps = Enumerable.Range(0, int.MaxValue).Select(dateOf).TakeWhile(date => date < last);
        return (unit, steps.Select(date => new SeriesRow(date, null, [])));
    }

    private static (string Unit, Func<int, DateOnly> DateOf) Pace(DateOnly first, List<DateOnly> dates)
    {
        if (dates.TrueForAll(date => date.AddDays(1).Day == 1))
        {
            return ("Months", step => first.AddDays(1).AddMonths(step).AddDays(-1));
        }
        if (dates.TrueForAll(date => date.Day == first.Day))
        {
            return ("Months", first.AddMonths);
        }
        if (dates.TrueForAll(date => date.DayOfWeek == first.DayOfWeek))
        {
            return ("Weeks", step => first.AddDays(7 * step));
        }
        return ("Days", first.AddDays);
    }
}
