using System.Globalization;

namespace SvEir.Host.Text;

/// <summary>Rows as CSV, with numbers that read back exactly. A cell is a string, a number, a date or null.</summary>
internal static class CsvText
{
    public static string Line(IEnumerable<object?> cells)
    {
        using var line = new StringWriter(CultureInfo.InvariantCulture);
        Write(line, [.. cells], guardsFormulas: true);
        return line.ToString();
    }

    /// <summary>One row, without the end of its line.</summary>
    /// <param name="guardsFormulas">A spreadsheet would run text that starts like a formula; an apostrophe keeps it text.</param>
    public static void Write(TextWriter writer, object?[] cells, bool guardsFormulas)
    {
        Span<char> digits = stackalloc char[32];
        for (int column = 0; column < cells.Length; column++)
        {
            if (column > 0)
            {
                writer.Write(',');
            }
            object? cell = cells[column];
            string? format = cell is DateOnly ? "O" : null;
            if (cell is ISpanFormattable value && value.TryFormat(digits, out int length, format, CultureInfo.InvariantCulture))
            {
                writer.Write(digits[..length]);
            }
            else
            {
                writer.Write(Quoted(cell?.ToString() ?? "", guardsFormulas));
            }
        }
    }

    private static string Quoted(string text, bool guardsFormulas)
    {
        if (guardsFormulas && text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..])
        {
            text = "'" + text;
        }
        return text.AsSpan().ContainsAny(",\"\r\n") ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }
}
