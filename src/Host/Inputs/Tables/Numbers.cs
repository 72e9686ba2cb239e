using SvEir.Host.Inputs.Tables.Cells;
using SvEir.Host.Inputs.Tables.Formats;

namespace SvEir.Host.Inputs.Tables;

/// <summary>Reads the values of some columns, scaled, with one decimal mark for all of them.</summary>
internal sealed class Numbers
{
    // Far above any count or rate, and low enough that no sum of a table's values overflows.
    private const double Largest = 1e100;

    private readonly Table table;
    private readonly char mark;
    private bool warnedOfWithheld;

    /// <summary><paramref name="counts"/> says that the values are whole, as people and doses are, unless they are scaled.</summary>
    public Numbers(Table table, IReadOnlyList<TableColumn> columns, bool counts = false)
    {
        (this.table, Scale) = (table, table.Request.Scale);
        mark = table.Request.DecimalMark ?? Shown(table.Rows, columns) ?? Settle(columns, counts && table.Request.Scale == 1);
        if (mark == ',')
        {
            table.Notes.Add("Read the comma as the decimal mark.");
        }
    }

    public double Scale { get; init; }

    /// <summary>Whether a small count that is withheld, as in &lt;5, is missing once the user has said what that means.</summary>
    public bool MayBeWithheld { get; init; }

    /// <summary>
    /// For comparing values before they are read in earnest: NaN for anything but a number, and a mark in doubt is one of thousands.
    /// </summary>
    public static Func<TableCell, double> Lenient(Table table, IReadOnlyList<TableColumn> columns)
    {
        char? known = table.Request.DecimalMark ?? Shown(table.Rows, columns);
        return cell =>
        {
            char likely = cell.Text.Contains('.') ? ',' : '.';
            bool parsed = NumberText.TryParse(cell.Text, cell.IsStoredNumber ? '.' : known ?? likely, out double value);
            return parsed && Math.Abs(value) <= Largest ? value : double.NaN;
        };
    }

    public static InputException Missing(Table table, TableRow row, TableColumn column, bool zeroAllowed)
    {
        string found = row[column.Index].IsBlank ? "is blank" : $"holds {row[column.Index]}";
        string remedy = zeroAllowed ? $" If that means none, give {table.Advise("missing", "zero")}." : "";
        return table.Error($"{column} needs a number here, but {found}.{remedy}", row.Line);
    }

    /// <summary>Null where the value is missing.</summary>
    public double? Optional(TableRow row, TableColumn column)
    {
        TableCell cell = row[column.Index];
        if (cell.Kind == CellKind.Missing)
        {
            return null;
        }
        if (MayBeWithheld && cell.Text is ['<' or '\u2264', ..] && cell.HasDigit)
        {
            CheckWithheld(row, column);
            return null;
        }
        if (!NumberText.TryParse(cell.Text, cell.IsStoredNumber ? '.' : mark, out double value))
        {
            string reason = cell.Kind == CellKind.Number ? $" with '{mark}' as the decimal mark, as in the rest of the table" : "";
            throw table.RowError($"{cell} in {column} is not a number{reason}.", row.Line);
        }
        value *= Scale;
        if (Math.Abs(value) > Largest)
        {
            throw table.Error($"{cell} in {column} is above the limit of {Largest}.", row.Line);
        }
        return value;
    }

    /// <summary>As <see cref="Optional"/>, but 0 where the user says that missing values are.</summary>
    public double? OrZero(TableRow row, TableColumn column) => Optional(row, column) ?? (table.Request.MissingIsZero == true ? 0 : null);

    /// <summary>As <see cref="OrZero"/>, but a value that is still missing is refused.</summary>
    public double RequiredOrZero(TableRow row, TableColumn column)
    {
        if (OrZero(row, column) is not { } value)
        {
            throw Missing(table, row, column, zeroAllowed: true);
        }
        return value;
    }

    public double Required(TableRow row, TableColumn column)
    {
        if (Optional(row, column) is not { } value)
        {
            throw Missing(table, row, column, zeroAllowed: false);
        }
        return value;
    }

    /// <summary>The mark that most cells insist on, as 12,5 and 1.234.567 do on the comma.</summary>
    private static char? Shown(List<TableRow> rows, IReadOnlyList<TableColumn> columns)
    {
        int points = 0, commas = 0;
        foreach ((_, TableCell cell) in Marked(rows, columns))
        {
            bool point = NumberText.TryParse(cell.Text, '.', out _), comma = NumberText.TryParse(cell.Text, ',', out _);
            points += point && !comma ? 1 : 0;
            commas += comma && !point ? 1 : 0;
        }
        if (points + commas == 0)
        {
            return null;
        }
        return points >= commas ? '.' : ',';
    }

    private static IEnumerable<(TableRow Row, TableCell Cell)> Marked(List<TableRow> rows, IReadOnlyList<TableColumn> columns) =>
        rows.SelectMany(row => columns.Select(column => (row, cell: row[column.Index])))
            .Where(found => found.cell.Text.AsSpan().ContainsAny('.', ','))
            .Where(found => found.cell is { IsStoredNumber: false, Kind: CellKind.Number });

    private void CheckWithheld(TableRow row, TableColumn column)
    {
        TableCell cell = row[column.Index];
        if (table.Request.MissingIsZero is null)
        {
            throw table.Error($"{cell} in {column} is not a number. Read such values as gaps with {table.Advise("missing", "gap")}, "
                + "or as 0 with zero in its place.", row.Line);
        }
        if (!warnedOfWithheld)
        {
            string meaning = table.Request.MissingIsZero == true ? "0" : "gaps";
            table.Notes.Add($"Warning: read withheld values, such as {cell} on line {row.Line}, as {meaning}.");
            warnedOfWithheld = true;
        }
    }

    /// <summary>Decides for values such as 1,234, which read both ways, from the rest of the file.</summary>
    private char Settle(IReadOnlyList<TableColumn> columns, bool whole)
    {
        if (Marked(table.Rows, columns).FirstOrDefault() is not ({ } row, { } cell))
        {
            return '.';
        }
        if (Shown(table.AllRows, columns) is { } inOtherRows)
        {
            return inOtherRows;
        }
        // Another column's 2.5 is too little ground for reading a count of 1.234 as a fraction.
        if (Shown(table.AllRows, table.Measures()) is { } elsewhere && !(whole && cell.Text.Contains(elsewhere)))
        {
            return elsewhere;
        }
        // Where fields are apart by commas the decimal mark is the point, and where by semicolons the comma.
        bool hasPoint = cell.Text.Contains('.');
        char? separator = table.Grid.Separator;
        if (whole && separator == (hasPoint ? ';' : ','))
        {
            table.Notes.Add($"Read the mark in {cell} as a separator of thousands, since counts are whole.");
            return hasPoint ? ',' : '.';
        }
        if (!hasPoint || whole || separator == ';')
        {
            throw table.Error($"{cell} could have a decimal mark or a separator of thousands. State the file's decimal mark with "
                + $"{table.Advise("decimal", ".")} or {table.Advise("decimal", ",")}.", row.Line);
        }
        return '.';
    }
}
