using SvEir.Host.Inputs.Tables.Cells;
using SvEir.Host.Inputs.Tables.Formats;

namespace SvEir.Host.Inputs.Tables;

/// <summary>A value with the labels of its row and column, which are ages or else numbers that count the groups.</summary>
internal sealed record ContactEntry(TableCell From, TableCell To, TableRow Row, TableColumn Column);

/// <summary>Where a contact matrix has its values, in a long or a wide table.</summary>
/// <param name="Swapped">Whether it is each entry's <see cref="ContactEntry.To"/> who makes the contact.</param>
internal sealed record ContactCells(List<ContactEntry> Entries, bool Swapped)
{
    private const string RowsMake = "Each row is the person making the contact, and each column the person contacted";
    private const string ColumnsMake = "Each column of the file is the person making the contact, and each row the person contacted";

    /// <param name="transpose">What the user says: whether to swap the two sides of the table as it stands.</param>
    public static ContactCells Of(Table table, bool? transpose)
    {
        List<TableColumn> ages = AgeColumns.Down(table), headers = AgeColumns.Across(table);
        if (headers.Count < 2 && ages.Count < 2 && AgeColumns.Packed(table) is [_, _, ..] packed)
        {
            headers = packed;
        }
        return ages.Count > 1 && headers.Count < 2 ? Long(table, ages, transpose) : Wide(table, ages.FirstOrDefault(), headers, transpose);
    }

    private static ContactCells Long(Table table, List<TableColumn> ages, bool? transpose)
    {
        bool stated = table.Request.AgeColumn is not null;
        TableColumn[] pair = [.. ages.Take(2)];
        pair = stated ? pair : [.. pair.OrderBy(column => ContactRoles.OfColumn(column.Key)).ThenBy(column => column.Index)];
        (TableColumn from, TableColumn to) = (pair[0], pair[1]);
        TableColumn value = table.ValueColumn("the contacts", table.Measures([.. ages]),
            key => Vocabulary.Mentions(key, "contact"), Vocabulary.NamesValue);
        table.Rows = table.Rows.FindAll(row => !pair.Any(age => AgeLabels.IsTotalOrUnknown(row[age.Index]))
            && !(pair.All(age => row[age.Index].IsBlank) && row.Cells.Any(cell => Vocabulary.IsTotal(cell.Key))));
        if (table.Rows.Count == 0)
        {
            throw table.Error($"none of the chosen rows has ages in both {from} and {to}.");
        }
        Selection.Resolve(table, pair, [value]);
        string ground = stated || ContactRoles.OfColumn(from.Key) == ContactRoles.OfColumn(to.Key) ? "order" : "names";
        table.Notes.Add($"Took the contacts from {value}.");
        table.Notes.Add($"Going by their {ground}, {from} is the person making the contact, and {to} the person contacted.");
        NoteSwap(table, transpose);
        return new([.. table.Rows.Select(row => new ContactEntry(row[from.Index], row[to.Index], row, value))], transpose == true);
    }

    private static ContactCells Wide(Table table, TableColumn? label, List<TableColumn> headers, bool? transpose)
    {
        if (table.Named is not null)
        {
            throw table.Error($"the matrix is wide, so no one column, such as {table.Named}, holds the contacts.", table.HeaderLine);
        }
        bool headed = headers.Count > 1;
        headers = headed ? AgeColumns.OneSet(table, headers) : headers;
        label ??= LowerLimits(table, headers);
        List<TableColumn> columns = headed ? headers : Unheaded(table, label);
        DropTotalRow(table, columns);
        if (label is not null)
        {
            Selection.Resolve(table, [label], columns);
        }
        CheckShape(table, columns, mustBeSquare: label is null || !headed);

        // A side that has no ages of its own is in the order of the other.
        TableCell[] counted = [.. Enumerable.Range(1, table.Rows.Count).Select(number => new TableCell(number))];
        TableCell[]? across = headed ? [.. headers.Select(column => column.Age!)] : null;
        TableCell[] down = label is null ? across ?? counted : [.. table.Rows.Select(row => row[label.Index])];
        across ??= down;
        IEnumerable<ContactEntry> entries =
            table.Rows.SelectMany((row, i) => columns.Select((column, j) => new ContactEntry(down[i], across[j], row, column)));
        return new([.. entries], ColumnsMakeContacts(table, label, columns, transpose));
    }

    /// <summary>The user's word rules, then the file's. Where neither says, the rows make the contacts.</summary>
    private static bool ColumnsMakeContacts(Table table, TableColumn? label, List<TableColumn> columns, bool? transpose)
    {
        (TableCell? forColumns, TableCell? forRows) = ContactRoles.Statements(table, label, columns);
        if (transpose is null && forColumns is not null && forRows is not null)
        {
            throw table.Error($"by {forColumns} the columns are the people making the contacts, but by {forRows} the rows are. "
                + $"Give {table.Advise("transpose", "true")} if the columns are, or the same with false.", table.HeaderLine);
        }
        bool swapped = transpose ?? forColumns is not null;
        (TableCell? agreeing, TableCell? against) = swapped ? (forColumns, forRows) : (forRows, forColumns);
        if (agreeing is not null)
        {
            table.Notes.Add($"{(swapped ? ColumnsMake : RowsMake)}, as the file says in {agreeing}.");
            return swapped;
        }
        table.Notes.Add($"{RowsMake}.");
        NoteSwap(table, transpose);
        if (against is not null)
        {
            table.Notes.Add($"Warning: read the matrix as asked, though by {against} it is the other way round.");
        }
        return swapped;
    }

    private static void NoteSwap(Table table, bool? transpose)
    {
        if (transpose == true)
        {
            table.Notes.Add("Then swapped the two, as asked.");
        }
        else if (transpose is null)
        {
            table.Notes.Add($"To swap the two, give {table.Advise("transpose", "true")}.");
        }
    }

    /// <summary>Lower limits label the rows of many matrices, under no name or any name.</summary>
    private static TableColumn? LowerLimits(Table table, List<TableColumn> headers)
    {
        if (table.HeaderLine == 0 || (headers.Count <= 1 && table.Measures().Count != table.Rows.Count + 1))
        {
            return null;
        }

        // The rows may be in another order than the columns.
        HashSet<string> across = [.. headers.Select(column => column.Header.Text)];
        bool MayBeLimits(TableColumn column) => table.Rows[0][column.Index].Whole == 0
            || (across.Contains("0") && across.SetEquals(table.Values(column).Select(cell => cell.Text)));
        return table.Measures().Except(headers).FirstOrDefault(column => MayBeLimits(column)
            && table.Rows.TrueForAll(row => row[column.Index].Whole <= AgeBand.Oldest) && table.Values(column).Count == table.Rows.Count
            && Counter(column) is null);
    }

    private static List<TableColumn> Unheaded(Table table, TableColumn? label)
    {
        List<TableColumn> columns = table.Measures(label).FindAll(column => !Vocabulary.IsTotal(column.Key));
        bool counted = columns.Count(column => Counter(column) is not null) > 1;
        return counted ? [.. table.Columns.Where(column => Counter(column) is not null).OrderBy(Counter)] : columns;
    }

    /// <summary>The number in a header such as X1 or V16, which R gives to columns that have no name.</summary>
    private static int? Counter(TableColumn column) => column.Key is ['x' or 'v', .. string digits] ? new TableCell(digits).Whole : null;

    private static void DropTotalRow(Table table, List<TableColumn> values)
    {
        if (table.Rows is [_, .., TableRow last] && table.Columns.Except(values).Any(column => Vocabulary.IsTotal(last[column.Index].Key)
            && table.Rows.Count(row => row[column.Index].Key == last[column.Index].Key) == 1))
        {
            table.Rows = table.Rows[..^1];
            table.Notes.Add($"Skipped the total on line {last.Line}.");
        }
    }

    private static void CheckShape(Table table, List<TableColumn> columns, bool mustBeSquare)
    {
        if (columns.Count == 0 || (mustBeSquare && table.Rows.Count != columns.Count))
        {
            throw table.Error("a contact matrix is square, or has two columns of ages and one of contacts, but this table has "
                + $"{table.Rows.Count:N0} rows and {columns.Count:N0} columns of numbers. {Remedy(table)}");
        }
        if (columns.Count > AgeBand.Oldest)
        {
            throw table.Error($"the matrix has {columns.Count:N0} columns, but the limit is {AgeBand.Oldest} age groups.");
        }
    }

    private static string Remedy(Table table)
    {
        List<TableColumn> ages = table.Columns.FindAll(column =>
            table.Values(column).Count > 1 && table.Rows.TrueForAll(row => AgeLabels.IsAge(row[column.Index])));
        if (ages is not [var from, var to, ..] || table.Rows.Count <= table.Columns.Count)
        {
            return ValueChoice.HeaderHint(table);
        }
        string names = $"{table.HandleOf(from)}+{table.HandleOf(to)}";
        return $"If {from} makes the contacts and {to} receives them, give {table.Advise("age_column", names)}.";
    }
}
