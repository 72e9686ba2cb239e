using System.Globalization;
using SvEir.Host.Inputs.Tables;

namespace SvEir.Tests.Tables;

/// <summary>Files as their publishers give them, through the command that a user would type.</summary>
public sealed class DownloadedFileTests : TableTest
{
    [Theory]
    [InlineData("1", "Albania", 203.0978, 2.051664, 0.901785, 0.634750)]
    [InlineData("1", "Greece", 189.3697, 1.396004, 0.886601, 0.676556)]
    [InlineData("1", "Italy", 237.9019, 6.222011, 0.823502, 0.676155)]
    [InlineData("2", "Netherlands", 226.1662, 2.048153, 1.149194, 1.818811)]
    [InlineData("2", "Sao Tome and Principe", 191.1745, 7.042616, 1.605541, 1.049382)]
    [InlineData("2", "United Kingdom of Great Britain and Northern Ireland", 152.3713, 1.711238, 0.725147, 0.483288)]
    public void A_workbook_reads_by_its_sheets(string book, string sheet, double sum, double first, double right, double down)
    {
        Dictionary<string, double> cells = Inspect("contacts", $"prem2017_all_locations_{book}_trimmed.xlsx", "--select", sheet);
        Assert.Equal(256, cells.Count);
        Assert.Equal(sum, cells.Values.Sum(), 5e-5);
        Assert.Equal(first, cells["0-4,0-4"], 5e-7);
        Assert.Equal(right, cells["0-4,30-34"], 5e-7);
        Assert.Equal(down, cells["30-34,0-4"], 5e-7);
    }

    [Fact]
    public void The_long_matrix_equals_the_bare_one_and_the_sum_of_its_layers()
    {
        Dictionary<string, double> all = Inspect("contacts", "prem2021_long_grc_rebuilt.csv");
        Assert.Equal(211.2095, all.Values.Sum(), 5e-5);
        Assert.Equal((1.00248, 0.56726), (all["0-4,30-34"], all["30-34,0-4"]));
        Assert.All(Inspect("contacts", "epydemix_greece_prem2021_all.csv"), cell => Assert.Equal(all[cell.Key], cell.Value, 1e-12));
        Assert.All(Inspect("contacts", "prem2021_long_grc_rebuilt.csv", "--layers", "home,work,school,others"),
            cell => Assert.Equal(all[cell.Key], cell.Value, 1e-12));
    }

    [Theory]
    [InlineData("wpp2019_wide_thousands.csv --select Greece --scale 1000", 10_423_056, 1_192_614)]
    [InlineData("eurostat_demo_pjan_eu27_2016.csv", 444_802_830, 41_617_036)]
    public void A_population_has_its_published_total(string command, double total, double elders)
    {
        Dictionary<string, double> people = Inspect("population", command.Split(' ')[0], command.Split(' ')[1..]);
        Assert.Equal(total, people.Values.Sum());
        Assert.Equal(elders, people.Where(band => Ages(band.Key)[0].From >= 75).Sum(band => band.Value));
        Assert.Equal("100+", people.Keys.Last());
    }

    [Theory]
    [InlineData("owid_greece_vaccinations.csv", 293_817)]
    [InlineData("italy_deliveries_2regions_2021.csv --select ABR", 2_575_426)]
    [InlineData("italy_deliveries_2regions_2021.csv --select BAS", 1_068_395)]
    public void A_supply_keeps_its_net_total_with_no_negative_day(string command, double total)
    {
        Dictionary<string, double> doses = Inspect("supply", command.Split(' ')[0], command.Split(' ')[1..]);
        Assert.Equal(total, doses.Values.Sum());
        Assert.All(doses.Values, day => Assert.True(day >= 0));
    }

    [Fact]
    public void Gaps_and_corrections_are_noted_by_date()
    {
        var counts = SupplyTable.Read(new TableRequest(Needs.Shared("user-files/owid_greece_vaccinations.csv")));
        Assert.Equal(36, counts.Value.Count);
        Noted(counts, "2021-01-17, 2021-01-24, 2021-01-31");
        var deliveries = new TableRequest(Needs.Shared("user-files/italy_deliveries_2regions_2021.csv"));
        Noted(SupplyTable.Read(deliveries with { Select = ["ABR"] }), "-5,000 on 2021-09-17, -10,100 on 2021-09-28");
        Refuses(() => SupplyTable.Read(deliveries), "area: ABR, BAS");
    }

    [Theory]
    [InlineData("global/data/population.csv")]
    [InlineData("global/data/life_expectancy.csv")]
    [InlineData("global/data/severity.csv")]
    [InlineData("france/data/population.csv")]
    public void Each_column_of_a_studys_table_by_age_keeps_every_digit(string file)
    {
        string path = Needs.Shared($"studies/{file}");
        string[][] rows = [.. File.ReadLines(path).Select(line => line.Split(','))];
        Assert.All(rows[0].Index().Skip(1), column => Assert.Equal(rows.Skip(1).Select(row => Number(row[column.Index])),
            AgeTable.Read(new TableRequest(path) { Column = column.Item }).Value.Select(band => band.Value)));
    }

    [Theory]
    [InlineData("global/data/contacts_HIC.csv")]
    [InlineData("global/data/contacts_UMIC.csv")]
    [InlineData("global/data/contacts_LMIC.csv")]
    [InlineData("global/data/contacts_LIC.csv")]
    [InlineData("france/data/contacts.csv")]
    public void A_studys_matrix_keeps_every_digit(string file)
    {
        string path = Needs.Shared($"studies/{file}");
        Assert.Equal(File.ReadLines(path).Skip(1).SelectMany(line => line.Split(',').Skip(1)).Select(Number),
            ContactTable.Read(new TableRequest(path)).Value.Values);
    }

    [Theory]
    [InlineData("coverage.csv", "uptake", "end_of_month", null, "uptake,", 2)]
    [InlineData("calibration.csv", "seasonal_amplitude=0.2 contact_level", "first_day", "value", "0.2,contact_level,", 4)]
    [InlineData("calibration.csv", "seasonal_amplitude=0.2 beta", null, "value", "0.2,beta,", 4)]
    [InlineData("france_2020.csv", null, "day", "cases_reported", "", 2)]
    public void A_studys_series_keeps_every_digit(string file, string? select, string? time, string? column, string start, int firstField)
    {
        string path = Needs.Shared($"studies/france/data/{file}");
        var request = new TableRequest(path) { Select = select?.Split(' ') ?? [], TimeColumn = time, Column = column };
        Series series = SeriesTable.Read(request).Value;
        Assert.Equal(
            File.ReadLines(path).Skip(1).Where(line => line.StartsWith(start, StringComparison.Ordinal))
                .SelectMany(line => line.Split(',').Skip(firstField).Take(series.Ages?.Count ?? 1)).Select(text => (double?)Number(text)),
            series.Rows.SelectMany(row => row.Values));
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>The last field of each row, by the fields before it.</summary>
    private Dictionary<string, double> Inspect(string kind, string file, params string[] options) => Scratch
        .Sveir(["inspect", kind, Needs.Shared($"user-files/{file}"), .. options, "--format", "csv"]).Succeeded().TrimEnd().Split('\n')
        .Skip(1).ToDictionary(line => line[..line.LastIndexOf(',')], line => Number(line[(line.LastIndexOf(',') + 1)..]));
}
