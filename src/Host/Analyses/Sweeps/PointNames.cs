using SvEir.Host.Analyses.Designs.Draws;
using SvEir.Host.Inputs.Tables;
using SvEir.Host.Inputs.Tables.Cells;

namespace SvEir.Host.Analyses.Sweeps;

/// <summary>Matches the columns of a table of points to a scenario's parameters, whatever their case, spaces and punctuation.</summary>
internal sealed class PointNames(IEnumerable<string> parameters)
{
    private readonly HashSet<string> exact = [.. parameters];
    private readonly ILookup<string, string> byKey = parameters.ToLookup(Vocabulary.Key);

    /// <summary>The parameter, or the entry of one such as uptake.65+, that a header names; null if none or several.</summary>
    public string? Find(string header)
    {
        string start = header.Split('.')[0];
        if (exact.Contains(header) || exact.Contains(start))
        {
            return header;
        }
        // R's read.csv puts points for spaces.
        if (byKey[Vocabulary.Key(header)].ToList() is [string whole])
        {
            return whole;
        }
        return byKey[Vocabulary.Key(start)].ToList() is [string parameter] ? parameter + header[start.Length..] : null;
    }

    /// <summary>The columns that should be parameters. A sampler's own are left out, with a note.</summary>
    public TableColumn[] ColumnsOf(Table table)
    {
        List<TableColumn> named = table.Columns.FindAll(column => (column.Index > 0 || !column.Header.IsBlank)
            && column.Name != SweepPlan.PointColumn);
        List<TableColumn> unknown = named.FindAll(column => Find(column.Name) is null);
        List<TableColumn> samplers =
            unknown.FindAll(column => !table.Selectors.Contains(column) && (SamplerColumns.IsSamplersOwn(column.Name) || IsRemark(column)));
        if (samplers.Count > 0)
        {
            table.Notes.Add($"Skipped the columns that are a sampler's own, or remarks: {Table.List(samplers)}.");
        }
        if (samplers.Find(column => SamplerColumns.IsWeight(column.Name)) is { } weights)
        {
            table.Notes.Add($"Warning: every point counts the same, whatever its {weights}. Resample the draws by it first.");
        }
        return [.. named.Except(samplers).Except(unknown.Where(table.Selectors.Contains))];
    }

    private static bool IsRemark(TableColumn column) => column.Key is "note" or "notes" or "remark" or "remarks" or "comment" or "comments";
}
