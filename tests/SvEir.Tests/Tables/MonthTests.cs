using SvEir.Host.Inputs;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Tests.Faults;

namespace SvEir.Tests.Tables;

public class MonthTests : TableTest
{
    private const string Model = """
        time.days = 1
        compartments.S = { initial = "rest" }
        outcomes.people.value = "S"

        """;

    private const string Infants = "population = { '9-11m' = 300, '0-8m' = 900, '1-4' = 4800, '5+' = 6000 }\n";

    [Theory]
    [InlineData("0-8m", 0, 9, "0-8m")]
    [InlineData("9m-11m", 9, 12, "9-11m")]
    [InlineData("under 6 months", 0, 6, "0-5m")]
    [InlineData("12 to 23 months", 12, 24, "1")]
    [InlineData("6-17m", 6, 18, "6-17m")]
    [InlineData("7m", 7, 8, "7m")]
    [InlineData("9m-4y", 9, 60, "9-59m")]
    [InlineData("6 months to 64 years", 6, 780, "6m-64y")]
    public void A_label_counts_completed_months(string label, int from, int until, string written)
    {
        Assert.Equal(new AgeBand(from / 12.0, until / 12.0), Ages(written)[0]);
        Assert.True(AgeBand.TryParse(label, out AgeBand band));
        Assert.Equal(written, band.ToString());
    }

    [Fact]
    public void Months_mix_with_years_in_groups_ranges_and_widths()
    {
        Simulator simulator = Load(Infants + """
            parameters.p = { "0-8m" = 1, "9m-4y" = 2, other = 3 }
            parameters.q = { "0" = 1, "12m+" = 2 }
            parameters.mean = { "0-5m" = 3, "6m+" = 6, regroup = "average" }
            outcomes.o.value = "10 * p + q"
            outcomes.averaged.value = "mean"
            outcomes.width.value = "age_width_days / 365.25"
            outcomes.middle.value = "age"
            """);
        Assert.Equal([11, 21, 22, 32], ByAge(simulator, "o"));
        Assert.Equal([4, 6, 6, 6], ByAge(simulator, "averaged"));
        Assert.Equal([0.75, 0.25, 4, 4], ByAge(simulator, "width"));
        Assert.Equal([0.375, 0.875, 3, 7], ByAge(simulator, "middle"));
    }

    [Theory]
    [InlineData("age,n|0-4,6000|5+,100", 900, 300)]
    [InlineData("age,n|0-5 months,600|6-11 months,1200|1-4 years,4800|5+ years,100", 1200, 600)]
    [InlineData("age,n|0-2m,1|3-5m,2|6-8m,4|9-11m,8|12-59m,4800|60m+,100", 7, 8)]
    [InlineData("0-8m,9-11m,1-4,5+|50,60,4800,100", 50, 60)]
    public void A_population_file_is_regrouped_into_months(string table, double youngest, double next)
    {
        Simulator simulator = Load($"ages = ['0-8m', '9-11m', '1-4', '5+']\npopulation.file = '{Csv(table).Path}'");
        Assert.Equal([youngest, next, 4800, 100], ByAge(simulator, "people"));
    }

    [Theory]
    [InlineData("age,0-4,5+|0-4,10,1|5+,1,2", 1.5)]
    [InlineData("age,0-8m,9-11m,1+|0-8m,7,1,1|9-11m,3,1,1|1+,1,1,2", 7)]
    [InlineData(",0-8m,9m+|0-8m,7,1|9m+,3,1", 7)]
    [InlineData("age,contact_age,contacts|0-8m,0-8m,7|0-8m,9m+,1|9m+,0-8m,3|9m+,9m+,1", 7)]
    public void So_is_a_contact_matrix(string table, double amongYoungest)
    {
        Simulator simulator = Load(Infants + $"contacts.file = '{Csv(table).Path}'\noutcomes.o.value = 'mix(contacts, age < 0.5)'");
        Assert.Equal(amongYoungest, ByAge(simulator, "o")[0], 1e-12);
    }

    [Fact]
    public void A_pyramid_divides_its_first_year_by_months()
    {
        double[] shares = ByAge(Load(Infants + "outcomes.o.value = 'pyramid(70, 0.01)'"), "o");
        double[] byYears = ByAge(Load("population = { '0' = 1, '1+' = 1 }\noutcomes.o.value = 'pyramid(70, 0.01)'"), "o");
        Assert.Equal(0.75 * byYears[0], shares[0], 1e-12);
        Assert.Equal(0.25 * byYears[0], shares[1], 1e-12);
    }

    [Theory]
    [InlineData("0-4m,5-9m,0-4f,5-9f|1,2,10,20", null, "0-4:11 5-9:22")]
    [InlineData("since,age,n|0-3 months,0-64,1|0-3 months,65+,2|4-6 months,0-64,3|4-6 months,65+,4", "4-6 months", "0-64:3 65+:4")]
    public void Males_and_lengths_of_time_are_not_months_of_age(string table, string? select, string expected) =>
        Assert.Equal(expected, People(select is null ? Csv(table) : Csv(table, select)));

    [Fact]
    public void A_gap_or_a_range_that_cuts_a_group_is_refused()
    {
        Faulty.Refusal(() => Load("population = { '0-8m' = 1, '1+' = 1 }")).Says("'1+' must start where '0-8m' ends");
        Faulty.Refusal(() => Load(Infants + "outcomes.o.value = { '0-5m' = 1, other = 0 }").Value("o")).Says("'0-5m' are not made of");
    }

    private static Simulator Load(string toml) => Runs.FromText(Model + toml).Deterministic();

    private static double[] ByAge(Simulator simulator, string outcome)
    {
        AgeGroups ages = simulator.Scenario.Ages;
        return [.. ages.Labels.Select(age => Math.Round(simulator.Value(outcome, age: age), 14))];
    }
}
