using SvEir.Host.Inputs.Tables.Cells;
using SvEir.Host.Text;

namespace SvEir.Host.Inputs.Tables;

/// <summary>The names of a set's groups, which a file may spell in another case, or without accents or leading zeros.</summary>
internal sealed class GroupNames(string set, IReadOnlyList<string> names)
{
    private readonly ILookup<string, int> places = Enumerable.Range(0, names.Count).ToLookup(index => KeyOf(new TableCell(names[index])));

    public IReadOnlyList<string> Names => names;

    public string Set => set;

    public static string KeyOf(TableCell cell) => cell.Kind == CellKind.Number ? $"#{cell.Text.TrimStart('0')}" : cell.Key;

    /// <summary>The group's place, or -1.</summary>
    public int Find(TableCell cell)
    {
        int[] alike = [.. places[KeyOf(cell)]];
        return alike is [int only] ? only : alike.FirstOrDefault(index => names[index] == cell.Text, -1);
    }

    public int Required(TableCell cell, Place place)
    {
        int index = Find(cell);
        if (index < 0)
        {
            throw Spelling.Unknown(place, set, cell.Text, names);
        }
        return index;
    }
}
