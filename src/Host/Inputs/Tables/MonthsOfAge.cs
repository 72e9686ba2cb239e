using SvEir.Host.Inputs.Tables.Cells;

namespace SvEir.Host.Inputs.Tables;

/// <summary>Puts infants whom a census counts by months of age into one band of whole years, unless months are wanted.</summary>
internal static class MonthsOfAge
{
    /// <summary>The entries stand as they are unless their months run from birth to a birthday with no gap or overlap.</summary>
    public static List<AgeEntry> Relabel(Table table, List<AgeEntry> entries)
    {
        if (table.Request.KeepsMonths)
        {
            return entries;
        }
        List<TableCell> labels = [.. entries.Select(entry => entry.Label).DistinctBy(label => label.Text).Where(SpellsOutMonths)];
        double reached = 0;
        foreach (AgeBand band in labels.Select(label => label.Band!.Value).OrderBy(band => band.From))
        {
            if (band.From != reached || band.IsOpen)
            {
                return entries;
            }
            reached = band.Until;
        }
        var years = new TableCell($"0 to under {reached} years");
        if (reached == 0 || !double.IsInteger(reached) || entries.Exists(entry => entry.Label.Text == years.Text))
        {
            return entries;
        }
        table.Notes.Add($"Read the ages in months together as {years.Text}: {Table.List(labels)}.");
        return entries.ConvertAll(entry => SpellsOutMonths(entry.Label) ? entry with { Label = years } : entry);
    }

    /// <summary>Whoever writes 0-8m, as a scenario does, means it as an age group.</summary>
    private static bool SpellsOutMonths(TableCell label) => label.IsInMonths && !label.Text.EndsWith('m');
}
