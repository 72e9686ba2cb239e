using System.Text.RegularExpressions;
using SvEir.Host.Inputs.Tables.Cells;
using SvEir.Host.Inputs.Tables.Formats;
using SvEir.Host.Inputs.Tables.Layouts;
using SvEir.Host.Text;

namespace SvEir.Host.Inputs.Tables;

/// <summary>A file's named columns and the rows that the user chose. Every kind of input starts from here.</summary>
internal sealed partial class Table
{
    private readonly int firstLineOfData;
    private int derivedColumns;

    /// <summary>The whole of a grid, with nothing selected yet.</summary>
    public Table(TableRequest request, Grid grid, Predicate<TableRow>? isHeader)
    {
        (Request, Grid) = (request, grid);
        Layout layout = Layout.Of(grid, request, isHeader);
        Rows = AllRows = layout.Body;
        firstLineOfData = layout.Body[0].Line;
        HeaderLine = layout.Header?.Line ?? 0;
        Columns = Headings.Columns(layout, grid.Width);
        if (layout.Header is not null && Columns is [{ Header.IsBlank: true, Kind: CellKind.Number } first, _, ..] && NumbersRows(first))
        {
            RowNumbers = first;
        }
        HasBlocks = isHeader is null && RowBlocks.Label(this, layout.Captions);
    }

    private Table(Table whole, List<TableRow> rows)
    {
        (Request, Grid, AllRows, Rows) = (whole.Request, whole.Grid, whole.AllRows, rows);
        (firstLineOfData, derivedColumns, HeaderLine) = (whole.firstLineOfData, whole.derivedColumns, whole.HeaderLine);
        (HasBlocks, RowNumbers, Columns, NamedColumns) = (whole.HasBlocks, whole.RowNumbers, [.. whole.Columns], [.. whole.NamedColumns]);
        (Selectors, Added, FreeOfTotals) = ([.. whole.Selectors], [.. whole.Added], [.. whole.FreeOfTotals]);
    }

    public TableRequest Request { get; }

    public Grid Grid { get; }

    /// <summary>The columns still chosen.</summary>
    public List<TableColumn> Columns { get; }

    /// <summary>The rows before any was chosen. Of a large file, these are its start and the rows that may be chosen.</summary>
    public List<TableRow> AllRows { get; set; }

    /// <summary>The rows still chosen.</summary>
    public List<TableRow> Rows { get; set; }

    /// <summary>0 when there is no header.</summary>
    public int HeaderLine { get; }

    /// <summary>Whether rows take labels from rows above them.</summary>
    public bool HasBlocks { get; }

    /// <summary>The nameless first column in which R and pandas number the rows.</summary>
    public TableColumn? RowNumbers { get; }

    /// <summary>The columns of values that the user named, which are added if there are several.</summary>
    public List<TableColumn> NamedColumns { get; set; } = [];

    public TableColumn? Named => NamedColumns.FirstOrDefault();

    /// <summary>Columns by which rows were chosen, which therefore do not hold the values.</summary>
    public HashSet<TableColumn> Selectors { get; } = [];

    /// <summary>Columns such as sex, whose rows are added.</summary>
    public HashSet<TableColumn> Added { get; } = [];

    /// <summary>Those of <see cref="Added"/> in which the user says that no row is a total.</summary>
    public HashSet<TableColumn> FreeOfTotals { get; } = [];

    /// <summary>False for rates, which no message should offer to add.</summary>
    public bool ValuesAdd { get; set; } = true;

    public List<string> Notes => Grid.Notes;

    /// <summary>The titles and the header.</summary>
    public IEnumerable<TableRow> Preamble => Grid.Rows.TakeWhile(row => row.Line < firstLineOfData);

    /// <param name="isHeader">For a table whose column names are known. Every row below the first that passes is then data.</param>
    public static Table Read(TableRequest request, Predicate<TableRow>? isHeader = null)
    {
        Check(request);
        List<string> selects = [.. request.Select];
        var table = new Table(request, GridLoader.Load(request, selects, isHeader), isHeader);
        Selects.Apply(table, selects);
        if (request.Scale != 1)
        {
            table.Notes.Add($"Multiplied the values by {request.Scale}.");
        }
        return table;
    }

    public static string List(IEnumerable<TableColumn> columns) => Spelling.List([.. columns.Select(column => column.Name)]);

    public static string List(IEnumerable<TableCell> cells) =>
        Spelling.List([.. cells.Select(cell => cell.IsBlank ? "(blank)" : Spelling.Shorten(cell.Text))]);

    public static string Lines(IReadOnlyList<TableRow> rows) =>
        (rows.Count == 1 ? "line " : "lines ") + Spelling.List([.. rows.Select(row => $"{row.Line}")]);

    /// <summary>Some of the rows, to be read by themselves. The notes are shared.</summary>
    public Table Part(List<TableRow> rows) => new(this, [.. rows]);

    public Place At(int line = 0) => new(Grid.Source, line);

    public InputException Error(string message, int line = 0) => new(At(line), message.TrimEnd());

    /// <summary>An error that leaving the row out would mend.</summary>
    public InputException RowError(string message, int line) => Error($"{message} {Request.AdviseSkipping(line)}", line);

    public string Advise(string key, string value) => Request.Advise(key, value);

    /// <summary>A name that finds this column and no other.</summary>
    public string HandleOf(TableColumn column) =>
        Matches(column.Name) is [TableColumn only] && only == column && !column.Name.Contains('=') ? column.Name : column.Position;

    public TableColumn Find(string name)
    {
        var heading = new Wanted(name);
        List<TableColumn> under = Columns.FindAll(other => other.Headings.Any(heading.IsIn));
        if ((TryFind(name) ?? (under.Count == 1 ? under[0] : null)) is not { } column)
        {
            throw Spelling.Unknown(At(HeaderLine), "column", name, Columns.Select(other => other.Name));
        }
        return column;
    }

    public TableColumn? TryFind(string name)
    {
        List<TableColumn> found = Matches(name);
        if (found.Count > 1)
        {
            string choices = Spelling.List([.. found.Select(column => $"'{HandleOf(column)}'")]);
            throw Error($"{found.Count} columns are named '{Spelling.Shorten(name)}'. Name one of them as {choices}.", HeaderLine);
        }
        return found.FirstOrDefault();
    }

    /// <summary>The columns that a name such as A+B lists, unless one column has that very name.</summary>
    public List<TableColumn> FindSeveral(string names) =>
        TryFind(names) is { } whole ? [whole] : [.. Plus().Split(names).Select(Find).Distinct()];

    /// <summary>The columns that best match a name.</summary>
    public List<TableColumn> Matches(string name)
    {
        string key = new TableCell(name).Key;
        Predicate<TableColumn>[] tests =
        [
            column => column.Name == name.Trim(),
            column => Vocabulary.Key(column.Name) == key,
            column => !column.Header.IsBlank && column.Key == key,
            column => Vocabulary.Key(column.Position) == key,
        ];
        return tests.Select(Columns.FindAll).FirstOrDefault(found => found.Count > 0) ?? [];
    }

    /// <summary>The different values of a column among the chosen rows, in the order of the file.</summary>
    public List<TableCell> Values(TableColumn column) => [.. Rows.Select(row => row[column.Index]).DistinctBy(cell => cell.Key)];

    /// <summary>A new column. Each chosen row must get its cell, by <see cref="TableRow.With"/>, in the order of these calls.</summary>
    public TableColumn Derive(string name, CellKind kind)
    {
        var column = new TableColumn(~derivedColumns++, new TableCell(name), kind);
        Columns.Add(column);
        return column;
    }

    /// <summary>Columns of numbers that may hold the values: not codes or years, and none of <paramref name="keys"/>.</summary>
    public List<TableColumn> Measures(params TableColumn?[] keys) => Columns.FindAll(column =>
        column.Kind == CellKind.Number && column != RowNumbers && !keys.Contains(column) && !Selectors.Contains(column)
        && !Added.Contains(column) && !Vocabulary.NamesCode(column.Key) && !Vocabulary.NamesTime(column.Key));

    /// <summary>The column that the user named, or the only candidate, or the only one to pass the first test that any passes.</summary>
    public TableColumn ValueColumn(string what, List<TableColumn> candidates, params Func<string, bool>[] preferences) =>
        ValueChoice.Of(this, what, candidates, preferences);

    private static void Check(TableRequest request)
    {
        var place = new Place(request.Path);
        if (!double.IsFinite(request.Scale) || request.Scale <= 0)
        {
            throw new InputException(place, $"the scale is {request.Scale}, but must be above 0.");
        }
        if (request.DecimalMark is not (null or '.' or ','))
        {
            throw new InputException(place, $"the decimal mark is '{request.DecimalMark}', but must be '.' or ','.");
        }
        if (request.Layers.Count > 0)
        {
            throw new InputException(place, "only a contact matrix has layers.");
        }
    }

    /// <summary>Rising whole numbers, as also after rows were filtered out; 0, 5, 10 are rather the lower limits of ages.</summary>
    private bool NumbersRows(TableColumn column)
    {
        int?[] numbers = [.. AllRows.Select(row => row[column.Index].Whole)];
        return numbers.All(number => number is not null) && (numbers[0] > 0 || numbers[^1] == numbers.Length - 1 || Grid.SievedBy.Count > 0)
            && numbers.Zip(numbers.Skip(1)).All(pair => pair.First < pair.Second);
    }

    /// <summary>A sign between two names, and not the one that ends 75+.</summary>
    [GeneratedRegex(@"\+(?=[^+])")]
    private static partial Regex Plus();
}
