using SvEir.Host.Inputs.Tables.Cells;

namespace SvEir.Host.Inputs.Tables.Layouts;

/// <summary>Makes a table's columns from its header, which may have several rows and cells that span several columns.</summary>
internal static class Headings
{
    private const int LongestName = 30;

    public static List<TableColumn> Columns(Layout layout, int width)
    {
        int[] all = [.. Enumerable.Range(0, width)];
        CellKind[] kinds = Array.ConvertAll(all, index => RowShapes.KindOf(layout.Body, index));
        List<TableCell[]> levels = layout.HeaderRows.ConvertAll(row => Array.ConvertAll(all, index => row[index]));
        int main = layout.Header is null ? -1 : layout.HeaderRows.IndexOf(layout.Header);
        int[] used = Array.FindAll(all, index => kinds[index] != CellKind.Missing || (main >= 0 && !levels[main][index].IsBlank));
        Span(levels, Array.FindAll(used, index => index > 0 && kinds[index] is CellKind.Number or CellKind.Missing));

        TableCell[] headers = Array.ConvertAll(all, index => HeaderOf(levels, main, index));
        string[] titles = Titles(headers, levels, used);
        TableCell?[] ages = Ages(headers, levels, kinds);
        Dictionary<int, PackedName> packed = PackedAges.Of(headers, Array.FindAll(used, index => kinds[index] == CellKind.Number));
        List<TableColumn> columns = [];
        foreach (int index in used)
        {
            List<TableCell> headings = levels.Count > 0 ? levels.ConvertAll(level => level[index]) : [TableCell.Blank];
            PackedName? name = packed.GetValueOrDefault(index);
            if (packed.Count > 0)
            {
                bool hasAge = name is not null || ages[index] is not null;
                headings.AddRange(hasAge ? PackedName.Headings(name) : [TableCell.Blank, TableCell.Blank]);
            }
            columns.Add(new TableColumn(index, headers[index], kinds[index])
            {
                Headings = headings,
                Title = titles[index],
                Age = name?.Age ?? ages[index],
                HasPackedAge = name is not null,
            });
        }
        return columns;
    }

    /// <summary>Repeats a heading over the columns of values that it spans, which a file leaves blank.</summary>
    private static void Span(List<TableCell[]> levels, int[] columns)
    {
        HashSet<int> starts = [];
        for (int level = 0; level + 1 < levels.Count; level++)
        {
            TableCell[] cells = levels[level];
            List<int> labelled = [.. columns.Where(index => !cells[index].IsBlank)];
            List<int[]> cycles = Cycles(levels[level + 1], columns);
            // A heading that is centred by hand stands anywhere over its cycle, such as Both, Male, Female.
            bool oneEach = cycles.Count > 1 && cycles.TrueForAll(cycle => cycle.Length == cycles[0].Length)
                && cycles.TrueForAll(cycle => cycle.Count(labelled.Contains) == 1);
            foreach (int[] span in oneEach ? cycles : Spans(columns, [.. starts, .. labelled]))
            {
                TableCell heading = span.Select(index => cells[index]).FirstOrDefault(cell => !cell.IsBlank) ?? TableCell.Blank;
                Array.ForEach(span, index => cells[index] = heading);
                starts.Add(span[0]);
            }
        }
    }

    private static List<int[]> Spans(int[] columns, HashSet<int> starts)
    {
        List<int[]> spans = [];
        for (int first = 0, next = 1; first < columns.Length; next++)
        {
            if (next == columns.Length || starts.Contains(columns[next]))
            {
                spans.Add(columns[first..next]);
                first = next;
            }
        }
        return spans;
    }

    /// <summary>The stretches of a row in which no name comes twice.</summary>
    private static List<int[]> Cycles(TableCell[] cells, int[] columns)
    {
        HashSet<int> starts = [];
        HashSet<string> seen = [];
        foreach (int index in columns.Where(index => !cells[index].IsBlank))
        {
            if (!seen.Add(cells[index].Key))
            {
                starts.Add(index);
                seen = [cells[index].Key];
            }
        }
        return Spans(columns, starts);
    }

    /// <summary>A column that labels the rows often has its name in another row of the header than the others have theirs.</summary>
    private static TableCell HeaderOf(List<TableCell[]> levels, int main, int index)
    {
        if (main >= 0 && !levels[main][index].IsBlank)
        {
            return levels[main][index];
        }
        return levels.Select(level => level[index]).LastOrDefault(NamesLabels) ?? TableCell.Blank;
    }

    private static bool NamesLabels(TableCell cell) => cell is { Kind: CellKind.Text, Text.Length: <= LongestName }
        && (Vocabulary.NamesAge(cell.Key) || Vocabulary.NamesTime(cell.Key) || Vocabulary.NamesDate(cell.Key)
            || Vocabulary.NamesSex(cell.Key) || Vocabulary.NamesPlace(cell.Key));

    private static string[] Titles(TableCell[] headers, List<TableCell[]> levels, int[] used)
    {
        string[] titles = Array.ConvertAll(headers, header => header.Text);
        foreach (IGrouping<string, int> same in used.GroupBy(index => headers[index].Text).Where(same => same.Count() > 1))
        {
            List<TableCell[]> telling = levels.FindAll(level => same.Any(index => level[index].Text != level[same.First()].Text));
            foreach (int index in same)
            {
                IEnumerable<string> words = telling.Select(level => level[index].Text).Append(same.Key);
                titles[index] = string.Join(' ', words.Where(word => word.Length > 0));
            }
        }
        return titles;
    }

    /// <summary>The ages are in the header itself, or else in another row of it, as over columns for males and females.</summary>
    private static TableCell?[] Ages(TableCell[] headers, List<TableCell[]> levels, CellKind[] kinds)
    {
        // Headers such as 6 months and 12 months are lengths of time, unless they start at birth or lead on to ages in years.
        bool monthsAreAges = headers.Any(header => header.IsInMonths ? header.Band?.From == 0 : header.Kind == CellKind.Age);
        bool IsAge(TableCell header) => header.IsInMonths ? monthsAreAges : AgeLabels.IsAge(header);
        TableCell?[] own = Array.ConvertAll(headers, header => IsAge(header) ? header : null);
        TableCell[]? other = levels.Find(level => level.Where(IsInYears).DistinctBy(cell => cell.Key).Count() > 1);
        if (own.Count(age => age is not null) > 1 || other is null)
        {
            return own;
        }
        return [.. other.Select((cell, index) => AgeLabels.IsAge(cell) && kinds[index] == CellKind.Number ? cell : null)];
    }

    private static bool IsInYears(TableCell cell) => cell is { Kind: CellKind.Age, IsInMonths: false };
}
