using System.Globalization;

namespace SvEir.Host.Text;

/// <summary>Rows as CSV, with numbers that read back exactly. A cell is a string, a number or null.</summary>
internal static class CsvText
{
    public static string Line(IEnumerable<object?> cells) => string.Join(',', cells.Select(Cell));

    private static string Cell(object? cell)
    {
        if (cell is not string text)
        {
            return Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "";
        }
        // A spreadsheet would run text that starts like a formula; the apostrophe keeps it text.
        if (text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..])
        {
            text = "'" + text;
        }
        return text.AsSpan().ContainsAny(",\"\r\n") ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }
}
