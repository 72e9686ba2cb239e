using SvEir.Host.Reports;
using SvEir.Host.Scenarios;

namespace SvEir.Cli.Terminal;

/// <summary>Prints a report without its charts.</summary>
internal static class ReportText
{
    public static string Heading(string title, Scenario scenario) => scenario.StandIns.Count > 0 ? $"{title} (illustrative inputs)" : title;

    /// <summary>For CSV and JSON, the named numbers are printed instead, and the words go to standard error.</summary>
    public static void Print(Format format, Scenario scenario, Report report, IEnumerable<(string Name, double? Value)> values) =>
        Print(format, scenario, report, ["name", "value"], values.Select(row => (object?[])[row.Name, row.Value]));

    /// <summary>The same, with any rows for CSV and JSON.</summary>
    public static void Print(Format format, Scenario scenario, Report report, IReadOnlyList<string> columns, IEnumerable<object?[]> rows)
    {
        if (format != Format.Table)
        {
            Output.Print(format, columns, rows);
            Output.Note(string.Join('\n', report.Notes.Prepend(report.Answer)));
            return;
        }
        Console.WriteLine($"{Heading(report.Title, scenario)}\n{report.Answer}");
        foreach (ReportTable table in report.Tables)
        {
            Console.WriteLine($"\n{table.Caption}:");
            Output.Print(Format.Table, table.Columns, table.Rows.Select(row => row.ToArray<object?>()));
        }
        Console.WriteLine($"\n{string.Join('\n', report.Notes)}\n");
    }
}
