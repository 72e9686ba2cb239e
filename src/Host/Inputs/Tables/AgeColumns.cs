using SvEir.Host.Inputs.Tables.Cells;

namespace SvEir.Host.Inputs.Tables;

/// <summary>Finds where a table has its ages: down a column, or across the header.</summary>
internal static class AgeColumns
{
    /// <summary>The columns that hold ages, those with labels such as 0-4 before those with plain numbers.</summary>
    public static List<TableColumn> Down(Table table)
    {
        if (table.Request.AgeColumn is { } names)
        {
            return table.FindSeveral(names);
        }
        bool wide = table.Columns.Count(column => column.Age is not null) > 1;
        bool HoldsAges(TableColumn column) => column.Kind == CellKind.Age || HoldsYears(table, column, wide) || HoldsMonths(table, column);
        return [.. table.Columns
            .Where(column => column != table.Named && HoldsAges(column))
            .OrderBy(column => column.Kind != CellKind.Age)];
    }

    /// <summary>The columns that are headed by an age and nothing else.</summary>
    public static List<TableColumn> Across(Table table) =>
        table.Columns.FindAll(column => column is { Age: not null, HasPackedAge: false });

    /// <summary>The columns that have an age inside their names.</summary>
    public static List<TableColumn> Packed(Table table) => table.Columns.FindAll(column => column.HasPackedAge);

    /// <summary>Narrows columns that are headed by ages to one for each age, or to a male and a female one.</summary>
    public static List<TableColumn> OneSet(Table table, List<TableColumn> headers)
    {
        List<TableCell> subjects = [.. headers.Where(column => column.HasPackedAge).Select(column => column.Headings[^1])
            .DistinctBy(subject => subject.Key)];
        if (subjects.Count > 1)
        {
            throw SeveralSets(table, subjects);
        }
        headers = ColumnChoice.BothSexes(table, headers);
        int? sexes = table.ValuesAdd ? ColumnChoice.LevelOfSexes(headers) : null;
        string SexOf(TableColumn column) => sexes is int level ? column.Headings[level].Key : "";
        if (headers.GroupBy(column => (column.Age!.Key, SexOf(column))).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            List<TableCell> rivals = ColumnChoice.Rivals([.. twice]);
            if (rivals.Count > 0)
            {
                throw SeveralSets(table, rivals);
            }
            throw table.Error($"several columns are headed {twice.First().Age}. Keep one set of ages.", table.HeaderLine);
        }
        if (sexes is not null)
        {
            if (headers.CountBy(column => column.Age!.Key).Any(same => same.Value != 2))
            {
                throw SeveralSets(table, [.. headers.Select(column => column.Headings[sexes.Value]).DistinctBy(sex => sex.Key)]);
            }
            table.Notes.Add("Added the columns for males and females.");
        }
        return headers;
    }

    /// <summary>Refuses a header of ages that stops short beside a column such as `80 on`, which would be lost without a word.</summary>
    public static void CheckNeighbours(Table table, List<TableColumn> headers, IReadOnlyList<AgeBand> bands)
    {
        TableColumn? stray = table.Measures().Find(column => column.Age is null && column.Header.HasDigit
            && headers.Exists(header => Math.Abs(header.Index - column.Index) == 1));
        if (stray is not null && (bands[0].From > 0 || !bands[^1].IsOpen))
        {
            throw AgeLabels.NotAnAge(table, stray.Header, table.HeaderLine);
        }
    }

    /// <summary>The column that looks most like ages, whatever its name.</summary>
    public static TableColumn? Likeliest(Table table) => table.Columns.Find(column => column != table.Named
        && table.Values(column).Count > 1 && 2 * table.Rows.Count(row => AgeLabels.IsAge(row[column.Index])) > table.Rows.Count);

    /// <summary>Plain numbers are ages under a name that says so, or when they end in a label such as 84+.</summary>
    private static bool HoldsYears(Table table, TableColumn column, bool wide)
    {
        if (column.Kind != CellKind.Number || (wide && column.Age is not null))
        {
            return false;
        }
        bool saysSo = Vocabulary.NamesAge(column.Key)
            || table.Rows.Exists(row => row[column.Index] is { Kind: CellKind.Age, Band.IsOpen: true });
        return saysSo && 2 * table.Rows.Count(row => IsYearsOrLabel(row[column.Index])) > table.Rows.Count;
    }

    /// <summary>Months alone are ages under a name that says so, or under none.</summary>
    private static bool HoldsMonths(Table table, TableColumn column) => column.Kind == CellKind.Text
        && (column.Header.IsBlank || Vocabulary.NamesAge(column.Key))
        && 2 * table.Rows.Count(row => row[column.Index].IsInMonths) > table.Rows.Count;

    private static bool IsYearsOrLabel(TableCell cell) => cell.Whole <= AgeBand.Oldest || cell.Kind == CellKind.Age;

    private static InputException SeveralSets(Table table, List<TableCell> headings) => table.Error(
        $"the header has several sets of ages: {Table.List(headings)}. Choose one with {table.Advise("select", headings[0].Text)}.",
        table.HeaderLine);
}
