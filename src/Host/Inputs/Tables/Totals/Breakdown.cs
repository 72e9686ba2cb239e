using SvEir.Host.Inputs.Tables.Cells;
using SvEir.Host.Inputs.Tables.Formats;
using SvEir.Host.Numerics;

namespace SvEir.Host.Inputs.Tables.Totals;

/// <summary>Members that might be added, such as regions, columns or layers, each with its value at each date or age.</summary>
internal sealed class Breakdown
{
    // A total shows itself on far fewer values than this, which take 16 MB.
    private const int MostValues = 2_000_000;

    private readonly IReadOnlyList<double[]> members;
    private readonly Sums sums;

    public Breakdown(List<TableCell> labels, IReadOnlyList<double[]> members)
    {
        (Labels, this.members) = (labels, members);
        sums = new Sums(members);
    }

    public List<TableCell> Labels { get; }

    /// <summary>The values of the chosen rows, by their label in a column. Rows that differ in anything else are added.</summary>
    public static Breakdown Of(Table table, TableColumn column, IReadOnlyList<TableColumn> keys, IReadOnlyList<TableColumn> values)
    {
        List<TableCell> labels = table.Values(column);
        Dictionary<string, int> memberOf = labels.Index().ToDictionary(label => label.Item.Key, label => label.Index);
        List<IGrouping<string, TableRow>> groups = [.. table.Rows.GroupBy(row => Selection.KeyOf(row, keys))];
        int stride = 1 + (int)((long)groups.Count * values.Count * labels.Count / MostValues);
        groups = [.. groups.Where((_, index) => index % stride == 0)];
        double[][] members = [.. labels.Select(_ => Enumerable.Repeat(double.NaN, groups.Count * values.Count).ToArray())];
        Func<TableCell, double> read = Numbers.Lenient(table, values);
        foreach ((int group, IGrouping<string, TableRow> rows) in groups.Index())
        {
            foreach (TableRow row in rows)
            {
                Span<double> slots = members[memberOf[row[column.Index].Key]].AsSpan(group * values.Count, values.Count);
                for (int value = 0; value < slots.Length; value++)
                {
                    slots[value] = Plus(slots[value], read(row[values[value].Index]));
                }
            }
        }
        return new Breakdown(labels, members);
    }

    /// <summary>The largest member, and how well it matches the sum of all the others once chance is allowed for.</summary>
    public (TableCell Label, SumMatch Match) Largest()
    {
        int[] all = [.. Enumerable.Range(0, members.Count)];
        int largest = all.MaxBy(member => Size(members[member]));
        SumMatch match = sums.Compare(largest, [.. all.Where(member => member != largest)]);
        return (Labels[largest], match with { Bits = match.Bits - Portable.Log2(members.Count) });
    }

    /// <summary>The member that is convincingly the sum of all the others, of which there are two or more.</summary>
    public TableCell? Whole()
    {
        (TableCell label, SumMatch match) = Largest();
        return Labels.Count > 2 && match is { Exact: true, Bits: >= Sums.Convincing } ? label : null;
    }

    /// <summary>The members that are convincingly sums of some others, from the smallest up.</summary>
    public List<TableCell> Subtotals() => Subtotals(out _);

    /// <param name="doubts">The members that are sums of others on too few values to be sure.</param>
    public List<TableCell> Subtotals(out List<(TableCell Total, List<TableCell> Parts)> doubts)
    {
        var search = new SubtotalSearch(Labels.ConvertAll(label => label.Key), members, sums);
        List<int> found = search.Find();
        doubts = [.. search.Doubts.Select(doubt => (Labels[doubt.Key], doubt.Value.ConvertAll(part => Labels[part])))];
        return found.ConvertAll(member => Labels[member]);
    }

    /// <summary>The mean, so that a total that is reported on fewer dates than its parts is still the largest.</summary>
    private static double Size(double[] values) => values.Where(double.IsFinite).DefaultIfEmpty().Average();

    private static double Plus(double sum, double value)
    {
        if (double.IsNaN(value))
        {
            return sum;
        }
        return double.IsNaN(sum) ? value : sum + value;
    }
}
