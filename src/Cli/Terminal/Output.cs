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

    public static void Note(string text) => Console.Error.WriteLine(text);

    public static void Notes(IEnumerable<string> texts)
    {
        foreach (string text in texts)
        {
            Note(text);
        }
    }

    public static void Print(Format format, IReadOnlyList<string> columns, IEnumerable<object?[]> rows)
    {
        using Stream stream = Console.OpenStandardOutput();
        if (format == Format.Json)
        {
            WriteJson(stream, columns, rows);
            return;
        }
        using var writer = new StreamWriter(stream, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false)) { NewLine = "\n" };
        IEnumerable<string> lines = format == Format.Csv
            ? rows.Prepend([.. columns]).Select(CsvText.Line)
            : Aligned(columns, [.. rows]);
        foreach (string line in lines)
        {
            writer.WriteLine(line);
        }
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

    private static void WriteJson(Stream stream, IReadOnlyList<string> columns, IEnumerable<object?[]> rows)
    {
        using (var json = new Utf8JsonWriter(stream, new() { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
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
        stream.WriteByte((byte)'\n');
    }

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
