using System.Text.RegularExpressions;
using SvEir.Host.Inputs.Tables.Cells;
using SvEir.Host.Inputs.Tables.Formats;
using SvEir.Host.Text;

namespace SvEir.Host.Inputs.Tables;

/// <summary>A number for each pair of groups, by their names: as a square, or as a row for each origin and destination.</summary>
internal sealed partial class MobilityTable
{
    public const string FromKey = "from_column", ToKey = "to_column";

    private static readonly string[] Origins = ["from", "ori", "source", "src", "home", "resid", "start"];
    private static readonly string[] Destinations = ["dest", "dst", "target", "work", "end"];

    private readonly Table table;
    private readonly GroupNames groups;
    private readonly double[][] rows;

    private MobilityTable(Table table, GroupNames groups)
    {
        (this.table, this.groups) = (table, groups);
        rows = [.. groups.Names.Select(_ => new double[groups.Names.Count])];
    }

    /// <summary>By origin, then destination, in the order of the groups.</summary>
    public static Reading<double[][]> Read(TableRequest request, GroupNames groups, string? fromColumn, string? toColumn)
    {
        // Groups may be named by numbers, so the header cannot be told by its words: it is the first row that is not a title.
        Table table = Table.Read(request, row => row.Cells.Count(cell => !cell.IsBlank) > 1);
        var reader = new MobilityTable(table, groups);
        List<TableColumn> named = table.Columns.FindAll(column => groups.Find(column.Header) >= 0);
        if (named.Count > 0 && (fromColumn ?? toColumn) is null)
        {
            reader.ReadSquare(named);
        }
        else
        {
            reader.ReadPairs(reader.EndColumn(fromColumn, FromKey, NamesOrigin), reader.EndColumn(toColumn, ToKey, NamesDestination));
        }
        return new(reader.rows, table.Notes);
    }

    private static string[] SplitAtAnd(string text) => text.Split(" and ");

    private static bool NamesOrigin(string key) => Vocabulary.StartsWith(key, Origins) || Vocabulary.Mentions(key, "origin", "residence");

    private static bool NamesDestination(string key) => Vocabulary.StartsWith(key, Destinations)
        || Vocabulary.Mentions(key, "destination", "ofwork", "workplace")
        || (key.StartsWith("to", StringComparison.Ordinal) && !Vocabulary.StartsWith(key, "tot", "tow", "tou"));

    /// <summary>Such as "Rows are destinations", or "columns: origin".</summary>
    [GeneratedRegex(@"\brows?\W+(\w+\W+){0,3}?(destination|work)|\bcolumns?\W+(\w+\W+){0,3}?(origin|residence|home)",
        RegexOptions.IgnoreCase)]
    private static partial Regex ReversingTitle();

    private void ReadSquare(List<TableColumn> named)
    {
        List<TableColumn> others = [.. table.Columns.Except(named).Except(table.Selectors)];
        if (others.OrderByDescending(Matches).FirstOrDefault() is not { } labels || Matches(labels) == 0)
        {
            throw table.Error($"the header names groups, but no column names the {groups.Set} of each row. If the file has a row for each "
                + "pair, start it with a header such as from,to,people.", table.HeaderLine);
        }
        foreach (TableColumn other in others.Where(column => column != labels && column != table.RowNumbers && column.IsNumeric))
        {
            if (!Vocabulary.IsTotal(other.Key) && !Vocabulary.NamesCode(other.Key) && !other.Header.IsBlank)
            {
                groups.Required(other.Header, table.At(table.HeaderLine));
            }
        }
        List<TableRow> body = WithoutTotals(labels);
        int[] origins = [.. body.Select(row => groups.Required(row[labels.Index], table.At(row.Line)))];
        int[] destinations = [.. named.Select(column => groups.Find(column.Header))];
        CheckEachOnce(origins, "row");
        CheckEachOnce(destinations, "column");
        bool rowsAreDestinations = RowsAreDestinations(labels);
        var numbers = new Numbers(table, named);
        foreach ((TableRow row, int from) in body.Zip(origins))
        {
            foreach ((TableColumn column, int to) in named.Zip(destinations))
            {
                bool isBlankDiagonal = from == to && row[column.Index].Kind == CellKind.Missing;
                (int home, int away) = rowsAreDestinations ? (to, from) : (from, to);
                rows[home][away] = isBlankDiagonal ? 0 : Amount(numbers, row, column);
            }
        }
        (string first, string second) = rowsAreDestinations ? ("column", "row") : ("row", "column");
        table.Notes.Add($"Took each {first} as the {groups.Set} that people are from, and each {second} as where they go.");
    }

    /// <summary>In a corner such as `destination \ origin`, the rows come first. One word there may head either side.</summary>
    private bool RowsAreDestinations(TableColumn labels)
    {
        if (table.Request.Transpose is not null)
        {
            return false;
        }
        if (labels.Header.Text.Split('\\', '/') is [string side, string top])
        {
            return NamesDestination(Vocabulary.Key(side)) && NamesOrigin(Vocabulary.Key(top));
        }
        IEnumerable<string> titles = table.Preamble.SelectMany(row => row.Cells).Select(cell => cell.Text);
        string? hint = titles.FirstOrDefault(title => title.Split(',', ';').SelectMany(SplitAtAnd).Any(ReversingTitle().IsMatch));
        if (hint is not null || (NamesDestination(labels.Key) && !NamesOrigin(labels.Key)))
        {
            throw table.Error($"the file says '{Spelling.Shorten(hint ?? labels.Title)}', so the rows may be where people go. " +
                $"If they are, give {table.Advise("transpose", "true")}; if not, the same with false.", table.HeaderLine);
        }
        return false;
    }

    private void ReadPairs(TableColumn origin, TableColumn destination)
    {
        if (origin == destination)
        {
            throw table.Error($"{origin} cannot be both where people are from and where they go.", table.HeaderLine);
        }
        TableColumn values = table.ValueColumn("numbers", table.Measures(origin, destination), Vocabulary.NamesValue);
        table.Rows = WithoutTotals(origin);
        table.Rows = WithoutTotals(destination);
        Selection.Resolve(table, [origin, destination], [values]);
        List<TableColumn> added = table.NamedColumns.Count > 1 ? table.NamedColumns : [values];
        var numbers = new Numbers(table, added);
        foreach (TableRow row in table.Rows)
        {
            Place place = table.At(row.Line);
            (int from, int to) = (groups.Required(row[origin.Index], place), groups.Required(row[destination.Index], place));
            rows[from][to] += added.Sum(column => Amount(numbers, row, column));
        }
        table.Notes.Add($"Read {Table.List(added)} from {origin} to {destination}. A pair with no row is 0.");
    }

    /// <summary>Which way round a table is changes the result, so it is never taken from the order of the columns.</summary>
    private TableColumn EndColumn(string? stated, string key, Func<string, bool> isNamed)
    {
        if (stated is not null)
        {
            return table.Find(stated);
        }
        List<TableColumn> candidates = [.. table.Columns.Where(column => isNamed(column.Key)).OrderByDescending(Matches)];
        if (candidates.Count == 0 || (candidates.Count > 1 && Matches(candidates[0]) == Matches(candidates[1])))
        {
            throw table.Error($"the header names no {groups.Set}, nor one column each of origins and destinations; it has "
                + $"{Table.List(table.Columns)}. Beside the file's name, give {key} = \"NAME\".", table.HeaderLine);
        }
        return candidates[0];
    }

    /// <summary>How many of the groups a column names.</summary>
    private int Matches(TableColumn column) => table.Values(column).Count(cell => groups.Find(cell) >= 0);

    private List<TableRow> WithoutTotals(TableColumn column) =>
        table.Rows.FindAll(row => !Vocabulary.IsTotal(row[column.Index].Key) || groups.Find(row[column.Index]) >= 0);

    private void CheckEachOnce(int[] found, string part)
    {
        ILookup<int, int> times = found.ToLookup(group => group);
        foreach ((int group, string name) in groups.Names.Index())
        {
            if (times[group].Count() != 1)
            {
                throw table.Error($"the {groups.Set} '{name}' has {times[group].Count()} {part}s, but needs one.", table.HeaderLine);
            }
        }
    }

    private double Amount(Numbers numbers, TableRow row, TableColumn column)
    {
        double amount = numbers.RequiredOrZero(row, column);
        if (amount < 0)
        {
            throw table.Error($"{row[column.Index]} in {column} is negative.", row.Line);
        }
        return amount;
    }
}
