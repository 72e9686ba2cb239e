using SvEir.Host.Reports;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Statistics;
using SvEir.Host.Storage;

namespace SvEir.Host.Analyses;

/// <summary>Rows for CSV and JSON, which may be read only as they are printed. A cell is a string, a number or null.</summary>
internal sealed record Listing(IReadOnlyList<string> Columns, IEnumerable<object?[]> Rows)
{
    /// <summary>Whether these are the rows of a stored summary, of which there may be millions.</summary>
    public bool IsSummary => Columns.TakeLast(Summary.Columns.Length).SequenceEqual(Summary.Columns);

    public static Listing OfValues(IEnumerable<(string Name, double? Value)> values) =>
        new(["name", "value"], values.Select(row => (object?[])[row.Name, row.Value]));
}

/// <summary>Some lines for the terminal, and the table that follows them.</summary>
internal sealed record Passage(string Text, ReportTable? Table = null)
{
    /// <summary>A report without its charts.</summary>
    public static Passage[] Of(Report report, Scenario scenario) =>
    [
        Opening(report, scenario),
        .. report.Tables.Select(table => new Passage($"\n{table.Caption}:", table)),
        new($"\n{string.Join('\n', report.Notes)}\n"),
    ];

    public static Passage Opening(Report report, Scenario scenario)
    {
        string mark = scenario.StandIns.Count > 0 ? " (illustrative inputs)" : "";
        return new Passage($"{report.Title}{mark}\n{report.Answer}");
    }
}

/// <summary>What an analysis hands back, to be stored and printed.</summary>
internal sealed record Conclusion
{
    /// <summary>Null, as the report is, while there is no whole result to commit.</summary>
    public Manifest? Manifest { get; init; }

    public Report? Report { get; init; }

    /// <summary>Standard output, for reading.</summary>
    public IReadOnlyList<Passage> Text { get; init; } = [];

    /// <summary>Standard output, for CSV and JSON.</summary>
    public Listing? Listing { get; init; }

    /// <summary>The words that go to standard error beside the listing.</summary>
    public IReadOnlyList<string> Remarks { get; init; } = [];

    /// <summary>Notes and warnings on the scenario, for standard error and the top of the report.</summary>
    public IReadOnlyList<string> Cautions { get; init; } = [];

    /// <summary>The last words on standard error.</summary>
    public string? Closing { get; init; }

    /// <summary>False gives exit code 1: the job ran, but found no answer.</summary>
    public bool Succeeded { get; init; } = true;

    /// <summary>What the command fails with, once all else has been stored and printed.</summary>
    public Exception? Error { get; init; }

    /// <summary>The usual conclusion: the report is printed, or else the listing.</summary>
    /// <param name="addendum">Follows the name of the folder in the closing words.</param>
    public static Conclusion Of(
        Simulator simulator, StagedFolder folder, Manifest manifest, Report report, Listing listing, string addendum = "") => new()
        {
            Manifest = manifest,
            Report = report,
            Text = Passage.Of(report, simulator.Scenario),
            Listing = listing,
            Remarks = [report.Answer, .. report.Notes],
            Closing = $"Ran on {simulator.Backend.Description}. Results are in {folder.Location}{addendum}",
        };

    /// <summary>With these before its own, in the report too.</summary>
    public Conclusion WithCautions(IReadOnlyList<string> first)
    {
        string[] all = [.. first, .. Cautions];
        Report? report = Report is null || all.Length == 0 ? Report : Report with { Cautions = all };
        return this with { Cautions = all, Report = report };
    }
}
