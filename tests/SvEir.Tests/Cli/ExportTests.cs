using System.Text.Json.Nodes;
using DuckDB.NET.Data;

namespace SvEir.Tests.Cli;

public sealed class ExportTests : IDisposable
{
    private const string Scenario = """
        format = 1
        base = "greece"
        [policies."-x,y"]
        rt = 1.3
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_table_has_every_digit_and_row_that_DuckDB_reads_from_its_file()
    {
        string printed = scratch.Sveir(
            "run", "greece", "--policy", "delay-0", "--replicates", "3", "--keep", "replicates,daily", "--out", "r", "--format", "csv")
            .Succeeded();
        Assert.Equal(printed, scratch.Sveir("export", "r", "summary").Succeeded());
        AssertSameRows("r", "daily", "daily.parquet");
        AssertSameRows("r", "replicates", "replicates.parquet");

        string[] columns = scratch.Sveir("export", "r").Succeeded().Split('\n');
        Assert.Empty(new[] { "daily,date,date", "daily,day,integer", "summary,period,text", "replicates,value,number" }.Except(columns));
        scratch.Sveir("export", "r", "dialy").Refused("unknown table 'dialy'", "Did you mean 'daily'?");
        scratch.Sveir("export", ".", "daily").Refused("not a result");

        File.WriteAllBytes(scratch.PathOf("r/daily.parquet"), File.ReadAllBytes(scratch.PathOf("r/daily.parquet"))[..1000]);
        scratch.Sveir("export", "r", "daily").Refused("daily.parquet", "damaged");
    }

    [Fact]
    public void A_sweep_is_one_table_and_is_refused_while_it_lacks_a_part()
    {
        string printed = scratch.Sveir(
            "sweep", "greece", "--vary", "rt=1.1:1.4:5", "--deterministic", "--part-points", "2", "--out", "s", "--format", "csv")
            .Succeeded();
        Assert.Equal(printed, scratch.Sveir("export", "s", "summary").Succeeded());

        string part = scratch.PathOf("s/summary/part-000001.parquet");
        byte[] bytes = File.ReadAllBytes(part);
        bytes[bytes.Length / 4] ^= 1;
        File.WriteAllBytes(part, bytes);
        scratch.Sveir("export", "s", "summary").Refused("missing or damaged: 1 of 3", "--partial");

        Finished partial = scratch.Sveir("export", "s", "summary", "--partial");
        Assert.Equal(["0", "1", "4"], Runs.Rows(partial.Succeeded()).Select(row => row["point"]).Distinct());
        Assert.Contains("1 of 3", partial.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void Released_results_are_exported()
    {
        string released = Path.Combine(Needs.Repository, "tests", "SvEir.Tests", "Released", "format-1");
        AssertSameRows(Path.Combine(released, "run"), "summary", "summary.parquet");
        AssertSameRows(Path.Combine(released, "half-a-sweep"), "summary", "summary/*.parquet", "--partial");
    }

    [Fact]
    public void Text_is_guarded_from_a_spreadsheet_unless_it_is_asked_for_verbatim()
    {
        scratch.Sveir("run", scratch.Write("odd.toml", Scenario), "--policy=-x,y", "--deterministic", "--out", "r").Succeeded();
        Assert.Contains("\n\"'-x,y\",,deaths,", scratch.Sveir("export", "r", "summary").Succeeded(), StringComparison.Ordinal);
        Assert.Contains("\n\"-x,y\",,deaths,", scratch.Sveir("export", "r", "summary", "--verbatim").Succeeded(), StringComparison.Ordinal);
    }

    [Fact]
    public void With_events_every_line_of_standard_error_is_an_object()
    {
        Finished refused = scratch.Sveir("run", "greece", "--events", "--replicate", "5");
        Assert.Equal(2, refused.ExitCode);
        Assert.Equal(["start", "error"], EventsOf(refused).Select(one => (string?)one["event"]));
        Assert.Contains("--replicate", (string?)EventsOf(refused)[1]["text"], StringComparison.Ordinal);

        Finished forecast = scratch.Sveir("sweep", "greece", "--events", "--vary", "rt=1,2,3", "--deterministic", "--dry-run");
        Assert.NotEmpty(forecast.Succeeded());
        JsonArray rows = EventsOf(forecast).Single(one => (string?)one["event"] == "rows")["rows"]!.AsArray();
        Assert.Equal(3, (int)rows.Single(row => (string?)row!["name"] == "points")!["value"]!);
    }

    private static JsonNode[] EventsOf(Finished command) => [.. command.Errors.Trim().Split('\n').Select(line => JsonNode.Parse(line)!)];

    private void AssertSameRows(string folder, string table, string files, params string[] options)
    {
        string csv = scratch.Write("exported.csv", scratch.Sveir(["export", folder, table, .. options]).Succeeded());
        string stored = $"read_parquet('{Path.Combine(scratch.PathOf(folder), files)}')";
        using var connection = new DuckDBConnection("DataSource=:memory:");
        connection.Open();
        using DuckDBCommand query = connection.CreateCommand();
        query.CommandText = $"""
            CREATE TABLE exported AS FROM {stored} LIMIT 0;
            COPY exported FROM '{csv}' (HEADER, NULLSTR 'none is null');
            SELECT count(*) > 0 AND bool_and(a = b) IS TRUE AND count(a) = count(*) AND count(b) = count(*)
            FROM exported a POSITIONAL JOIN {stored} b;
            """;
        Assert.Equal(true, query.ExecuteScalar());
    }
}
