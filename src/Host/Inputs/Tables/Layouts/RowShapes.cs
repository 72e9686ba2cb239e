using SvEir.Host.Inputs.Tables.Cells;
using SvEir.Host.Inputs.Tables.Formats;

namespace SvEir.Host.Inputs.Tables.Layouts;

/// <summary>What each column of a grid mostly holds, and so whether a row looks like data, a header or prose.</summary>
internal sealed class RowShapes
{
    private const int SampledCells = 1000;

    public RowShapes(List<TableRow> rows, int width)
    {
        Kinds = [.. Enumerable.Range(0, width).Select(column => KindOf(rows, column))];
        Typed = [.. Enumerable.Range(0, width).Where(column => Kinds[column] is not (CellKind.Text or CellKind.Missing))];
    }

    public CellKind[] Kinds { get; }

    /// <summary>The columns of numbers, dates or ages.</summary>
    public int[] Typed { get; }

    /// <summary>What a column mostly holds, judged by about a thousand of its cells, evenly spaced.</summary>
    public static CellKind KindOf(List<TableRow> rows, int column)
    {
        int[] counts = new int[(int)CellKind.Text + 1];
        int inMonths = 0;
        for (int stride = rows.Count / SampledCells + 1, row = 0; row < rows.Count; row++)
        {
            // After a missing value the next row is tried, so that a sparse column is not overlooked.
            CellKind kind = rows[row][column].Kind;
            counts[(int)kind]++;
            inMonths += rows[row][column].IsInMonths ? 1 : 0;
            row += kind == CellKind.Missing ? 0 : stride - 1;
        }
        // Months with no years beside them are as often lengths of time, such as that since a dose.
        if (inMonths == counts[(int)CellKind.Age])
        {
            counts[(int)CellKind.Age] = 0;
            counts[(int)CellKind.Text] += inMonths;
        }
        CellKind commonest = new[] { CellKind.Number, CellKind.Date, CellKind.Age }.MaxBy(kind => counts[(int)kind]);
        (int found, int texts) = (counts[(int)commonest], counts[(int)CellKind.Text]);
        // In a short table, the titles and footnotes in the first column may outnumber the ages.
        int tolerated = commonest == CellKind.Age && found > 1 ? 5 * found : 2 * found;
        if (found > 0 && texts <= tolerated)
        {
            return commonest;
        }
        return texts > 0 ? CellKind.Text : CellKind.Missing;
    }

    public static int Filled(TableRow row) => row.Cells.Count(cell => !cell.IsBlank);

    public bool HasKey(TableRow row) =>
        Typed.Any(column => Kinds[column] is CellKind.Age or CellKind.Date && row[column].Kind == Kinds[column]);

    public int Misfits(TableRow row) => Typed.Count(column => row[column].Kind != CellKind.Missing && !Fits(row, column));

    public int Fitting(TableRow row) => Typed.Count(column => Fits(row, column));

    public bool IsData(TableRow row) => Misfits(row) == 0 && Fitting(row) > 0 && 2 * Fitting(row) >= Typed.Length;

    public bool IsProse(TableRow row)
    {
        bool holdsData = Typed.Any(column => Fits(row, column) || row[column].Kind == CellKind.Number);
        bool isFootnote = Kinds[0] != CellKind.Text && row[0].Kind == CellKind.Text && Vocabulary.StartsWith(row[0].Key, "source", "note");
        return !holdsData || isFootnote;
    }

    public bool IsWords(TableRow row)
    {
        bool isAges = Misfits(row) > 0 && row.Cells.All(cell => cell.Kind == CellKind.Age);
        return isAges || (Misfits(row) > Fitting(row) && (2 * Filled(row) > Typed.Length || Filled(row) > 2));
    }

    /// <summary>A row of years over a table by age, which would otherwise pass for its first row of data.</summary>
    public bool IsYears(TableRow row)
    {
        int[] ages = Array.FindAll(Typed, column => Kinds[column] == CellKind.Age);
        int[] keys = ages.Length > 0 ? ages : [0];
        TableCell[] numbers = [.. Typed.Except(keys).Select(column => row[column]).Where(cell => !cell.IsBlank)];
        bool enough = ages.Length > 0 ? numbers.Length > 0 : numbers.Length > 1 && Kinds[0] == CellKind.Number;
        return enough && numbers.All(cell => cell.IsYear) && keys.All(column => IsCorner(row[column]));
    }

    /// <summary>Statistics Canada puts the numbers of its footnotes after a name, so "Age group 3 6" is not the ages 3 to 6.</summary>
    private static bool IsCorner(TableCell cell)
    {
        string[] words = cell.Text.Split(' ');
        bool hasFootnotes = words.Length > 2 && words[1].All(char.IsLetter) && words[2..].All(word => word is [>= '1' and <= '9', ..]);
        bool isName = cell.Kind == CellKind.Text || (hasFootnotes && cell.Key.StartsWith("age", StringComparison.Ordinal));
        bool namesSide = Vocabulary.NamesAge(cell.Key) || Vocabulary.NamesTime(cell.Key);
        return cell.IsBlank || (isName && namesSide && !Vocabulary.IsTotal(cell.Key));
    }

    private bool Fits(TableRow row, int column) =>
        row[column].Kind == Kinds[column] || (Kinds[column] == CellKind.Age && row[column].Whole is not null);
}
