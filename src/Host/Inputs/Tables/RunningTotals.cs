using SvEir.Host.Inputs.Tables.Cells;

namespace SvEir.Host.Inputs.Tables;

/// <summary>Tells running totals from new counts, as far as a column's name and course can.</summary>
internal static class RunningTotals
{
    // Fewer rising values than this are as likely to be a plan that ramps up.
    private const int FewestToLookCumulative = 6;

    // A published running total falls now and then, when it is corrected.
    private const int RisesForEachCorrection = 20;

    // In a short table one correction is a large share of the steps, but it takes back little of the count.
    private const int RisesForEachSmallCorrection = 3;
    private const double SmallCorrection = 0.02;

    /// <summary>For a supply, goes by the column's name, and asks when the values say otherwise.</summary>
    /// <param name="steps">The sign of each change from one count to the next.</param>
    public static bool Decide(Table table, TableColumn doses, int[] steps)
    {
        int rises = steps.Count(step => step > 0), falls = steps.Count(step => step < 0);
        if (IsNamedSo(doses))
        {
            if (falls > 1 && falls > rises)
            {
                throw Undecided(table, doses, rises, falls);
            }
            return true;
        }
        if (Vocabulary.Mentions(doses.Key, "daily", "weekly", "monthly", "perday", "perweek") || Vocabulary.StartsWith(doses.Key, "new"))
        {
            return false;
        }
        bool few = steps.Length + 1 < FewestToLookCumulative;
        // A bare Total beside other numbers adds up its row, not its column.
        bool namedTotal = Vocabulary.Mentions(doses.Key, "total", "todate", "peoplevaccinated", "fullyvaccinated")
            && !(doses.Key == "total" && table.Measures().Count > 2);
        bool mayBeTotal = steps.Length == 0 || (rises > 0 && (falls <= 1 || 5 * falls <= rises));
        bool climbs = !few && 2 * rises > steps.Length && 10 * falls <= steps.Length;
        if ((namedTotal && !mayBeTotal) || (!namedTotal && climbs))
        {
            throw Undecided(table, doses, rises, falls);
        }
        if (namedTotal && few)
        {
            table.Notes.Add($"If {doses} is not a running total, give {table.Advise("cumulative", "false")}.");
        }
        else if (!namedTotal && rises > 0 && mayBeTotal)
        {
            bool mostlyRises = rises > 1 && rises >= RisesForEachSmallCorrection * falls;
            string warning = mostlyRises ? $"Warning: the doses {HowOften(falls)} fall. " : "";
            table.Notes.Add($"{warning}If {doses} is a running total, give {table.Advise("cumulative", "true")}.");
        }
        return namedTotal;
    }

    /// <summary>A series stands as it is unless the user says otherwise, so one that looks like a running total draws a warning.</summary>
    public static void WarnIfLikely(Table table, TableColumn column, List<SeriesRow> rows)
    {
        bool isNamedAsNew = Vocabulary.StartsWith(column.Key, "new", "daily", "weekly") && !IsNamedSo(column);
        if (table.Request.Cumulative is not null || isNamedAsNew)
        {
            return;
        }
        List<double[]> courses = [.. Enumerable.Range(0, rows[0].Values.Length)
            .Select(age => rows.Select(row => row.Values[age]).OfType<double>().ToArray())];
        int[] steps = [.. courses.SelectMany(course => course.Zip(course.Skip(1), (before, after) => after.CompareTo(before)))];
        int rises = steps.Count(step => step > 0), falls = steps.Count(step => step < 0);
        bool fallsLittle = courses.TrueForAll(
            course => course.Zip(course.Skip(1)).All(pair => pair.Second >= (1 - SmallCorrection) * pair.First));
        int risesForEachFall = fallsLittle ? RisesForEachSmallCorrection : RisesForEachCorrection;
        bool climbs = rises > 0 && steps.Length > 1 && risesForEachFall * falls <= rises;
        string remedy = $"give {table.Advise("cumulative", "true")}";
        // A share, such as the uptake so far, is meant to stand as it is.
        bool areShares = courses.TrueForAll(course => course.All(value => value <= 1));
        if (climbs && !areShares)
        {
            table.Notes.Add($"Warning: {column} {HowOften(falls)} falls, but was not read as a running total. "
                + $"If it is one, {remedy}; if not, the same with false.");
        }
        else if (IsNamedSo(column) && !areShares)
        {
            table.Notes.Add($"Warning: {column} is named as a running total, but was not read as one. "
                + $"If it is one, {remedy}; if not, the same with false.");
        }
        else if (climbs || IsNamedSo(column) || Vocabulary.StartsWith(column.Key, "total"))
        {
            table.Notes.Add($"Took the values as they stand. For their differences, {remedy}.");
        }
    }

    public static void TakeDifferences(List<SeriesRow> rows)
    {
        double[] last = new double[rows[0].Values.Length];
        foreach (double?[] values in rows.Select(row => row.Values))
        {
            for (int i = 0; i < values.Length; i++)
            {
                double? total = values[i];
                values[i] = total - last[i];
                last[i] = total ?? last[i];
            }
        }
    }

    private static bool IsNamedSo(TableColumn column) => Vocabulary.NamesRunningTotal(column.Key);

    private static string HowOften(int falls) => falls == 0 ? "never" : "hardly ever";

    private static InputException Undecided(Table table, TableColumn doses, int rises, int falls) =>
        table.Error($"{doses} could hold deliveries or cumulative counts: it rises {rises:N0} times and falls {falls:N0} times. "
            + $"Say which with {table.Advise("cumulative", "true")} or the same with false.", table.HeaderLine);
}
