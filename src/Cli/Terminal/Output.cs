using System.CommandLine;
using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using SvEir.Host.Text;

namespace SvEir.Cli.Terminal;

internal enum Format { Table, Csv, Json }

/// <summary>Prints results to standard output and notes to standard error. A cell is a string, a number or null.</summary>
internal static class Output
{
    public static readonly Option<Format> FormatOption = new("--format")
    {
        Description = "A table to read, or CSV or JSON with round-trip numbers.",
        HelpName = "table|csv|json",
        CustomParser = given =>
        {
            int index = Array.IndexOf(["table", "csv", "json"], given.Tokens[^1].Value.ToLowerInvariant());
            if (index < 0)
            {
                given.AddError($"--format: unknown format '{given.Tokens[^1].Value}'. Allowed: table, csv, json.");
            }
            return (Format)index;
        },
    };

    public static void Note(string text)
    {
        if (Events.AreOn)
        {
            Events.Note(text);
            return;
        }
        Console.Error.WriteLine(text);
    }

    public static void Error(string text)
    {
        if (Events.AreOn)
        {
            Events.Error(text);
            return;
        }
        Console.Error.WriteLine($"error: {text}");
    }

    public static void Notes(IEnumerable<string> texts)
    {
        foreach (string text in texts)
        {
            Note(text);
        }
    }

    public static void Print(Format format, IReadOnlyList<string> columns, IEnumerable<object?[]> rows)
    {
        if (format == Format.Csv)
        {
            PrintCsv(columns, rows, guardsFormulas: true);
            return;
        }
        using Stream stream = Console.OpenStandardOutput();
        if (format == Format.Json)
        {
            using var json = new Utf8JsonWriter(stream, new() { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
            WriteJson(json, columns, rows);
            json.Flush();
            stream.WriteByte((byte)'\n');
        }
        else
        {
            stream.Write(Encoding.UTF8.GetBytes(string.Join('\n', Aligned(columns, [.. rows])) + '\n'));
        }
    }

    public static void PrintCsv(IReadOnlyList<string> columns, IEnumerable<object?[]> rows, bool guardsFormulas)
    {
        using var writer = new StreamWriter(Console.OpenStandardOutput(), bufferSize: 1 << 16);
        foreach (object?[] row in rows.Prepend([.. columns]))
        {
            CsvText.Write(writer, row, guardsFormulas);
            writer.Write('\n');
        }
    }

    public static void WriteJson(Utf8JsonWriter json, IReadOnlyList<string> columns, IEnumerable<object?[]> rows)
    {
        json.WriteStartArray();
        foreach (object?[] row in rows)
        {
            json.WriteStartObject();
            foreach ((string column, object? cell) in columns.Zip(row))
            {
                WriteJsonCell(json, column, cell);
            }
            json.WriteEndObject();
            if (json.BytesPending > 1 << 16)
            {
                json.Flush();
            }
        }
        json.WriteEndArray();
    }

    private static IEnumerable<string> Aligned(IReadOnlyList<string> columns, List<object?[]> rows)
    {
        List<string[]> cells = [[.. columns], .. rows.Select(row => row.Select(Readable).ToArray())];
        int[] widths = [.. columns.Select((_, c) => cells.Max(row => row[c].Length))];
        bool[] numeric = [.. columns.Select((_, c) => rows.Any(row => row[c] is not (string or null)))];
        cells.Insert(1, [.. widths.Select(width => new string('-', width))]);
        return cells.Select(row =>
            string.Join("  ", row.Select((cell, c) => numeric[c] ? cell.PadLeft(widths[c]) : cell.PadRight(widths[c]))).TrimEnd());
    }

    private static string Readable(object? cell) => cell switch
    {
        double number => Figures.Readable(number),
        int or long => string.Create(CultureInfo.InvariantCulture, $"{cell:N0}"),
        _ => string.Concat((cell?.ToString() ?? "").Select(letter => char.IsControl(letter) ? ' ' : letter)),
    };

    private static void WriteJsonCell(Utf8JsonWriter json, string column, object? cell)
    {
        if (cell is string text)
        {
            json.WriteString(column, text);
        }
        else if (cell is null or double.NaN or double.PositiveInfinity or double.NegativeInfinity)
        {
            json.WriteNull(column);
        }
        else
        {
            json.WriteNumber(column, Convert.ToDouble(cell, CultureInfo.InvariantCulture));
        }
    }
}
