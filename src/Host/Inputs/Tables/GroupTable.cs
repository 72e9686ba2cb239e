using SvEir.Host.Inputs.Tables.Cells;
using SvEir.Host.Inputs.Tables.Formats;

namespace SvEir.Host.Inputs.Tables;

/// <summary>One group's part of a table.</summary>
/// <param name="Select">Picks the same part when the file is read again.</param>
internal sealed record GroupPart(string Name, Table Table, string Select);

/// <summary>A table that holds several groups, such as regions: named down a column, or one to a column.</summary>
internal static class GroupTable
{
    /// <summary>In the order of the file, without their total.</summary>
    /// <param name="column">The column that names the groups, if there is one.</param>
    /// <param name="advice">How to name another column.</param>
    public static List<GroupPart> Split(Table table, string column, string advice)
    {
        List<TableColumn> words = table.Columns.FindAll(other => other.Kind == CellKind.Text && !table.Selectors.Contains(other));
        if (table.TryFind(column) is { } named)
        {
            return Down(table, named);
        }
        if (words is [TableColumn only] && !Vocabulary.NamesAge(only.Key) && !Vocabulary.NamesSex(only.Key))
        {
            table.Notes.Add($"Took each {column} from {only}.");
            return Down(table, only);
        }
        List<TableColumn> across = table.Measures().FindAll(other => other.Age is null && !Vocabulary.NamesAge(other.Key));
        if (words.Count > 0 || across.Count < 2 || table.Named is not null || table.HeaderLine == 0)
        {
            throw table.Error(
                $"no column '{column}' names the groups; the columns are {Table.List(table.Columns)}. {advice}", table.HeaderLine);
        }
        across.RemoveAll(other => IsTotal(other.Key, Vocabulary.Key(column)));
        table.Notes.Add($"Took each {column} from the header: {Table.List(across)}.");
        return across.ConvertAll(values =>
        {
            Table part = table.Part(table.Rows);
            part.Columns.RemoveAll(other => other != values && across.Contains(other));
            part.NamedColumns = [values];
            return new GroupPart(values.Title, part, table.HandleOf(values));
        });
    }

    public static bool HasAges(Table table) => table.Request.AgeColumn is not null
        || table.Columns.Count(column => column.Age is not null) > 1
        || table.Columns.Except(table.Selectors).Any(column => column.Kind == CellKind.Age || Vocabulary.NamesAge(column.Key));

    /// <summary>The one number of a group that has no ages.</summary>
    public static double OneValue(Table table, bool counts)
    {
        table.ValuesAdd = counts;
        TableColumn column = table.ValueColumn("values", table.Measures(), Vocabulary.NamesValue);
        Selection.Resolve(table, [], [column]);
        if (!counts && table.Rows.Count > 1)
        {
            throw table.Error($"{Table.Lines(table.Rows)} are of one group, and its values cannot be added. Choose one with select.");
        }
        List<TableColumn> added = table.NamedColumns.Count > 1 ? table.NamedColumns : [column];
        var numbers = new Numbers(table, added, counts);
        return table.Rows.Sum(row => added.Sum(each => numbers.RequiredOrZero(row, each)));
    }

    /// <summary>Such as "Total", "All regions" or "National".</summary>
    /// <param name="kind">What one group is called.</param>
    private static bool IsTotal(string key, string kind)
    {
        // Without its last letter, so that "county" is found in "all counties".
        string stem = kind.Length > 3 ? kind[..^1] : "group";
        return Vocabulary.IsTotal(key) || key is "national" or "nationwide" or "wholecountry" or "nationaltotal"
            || Vocabulary.StartsWith(key, $"all{stem}", $"total{stem}", "totalall", "allregions", "allgroups", "allareas");
    }

    private static List<GroupPart> Down(Table table, TableColumn column)
    {
        List<GroupPart> parts = [];
        foreach (IGrouping<string, TableRow> rows in table.Rows.GroupBy(row => GroupNames.KeyOf(row[column.Index])))
        {
            TableCell name = rows.First()[column.Index];
            if (name.IsBlank)
            {
                throw table.RowError($"{column} needs the name of a group here, but is blank.", rows.First().Line);
            }
            if (IsTotal(name.Key, column.Key))
            {
                table.Notes.Add($"Left out the rows where {column} is {name}, as a total.");
                continue;
            }
            Table part = table.Part([.. rows]);
            part.Selectors.Add(column);
            parts.Add(new GroupPart(name.Text, part, $"{table.HandleOf(column)}={name.Text}"));
        }
        return parts;
    }
}
