using SvEir.Host.Backends;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Tests.Faults;

namespace SvEir.Tests.Models;

/// <summary>sum_last(), days_since() and the names of the calendar, against the same sums taken over a run's daily values.</summary>
public class LookingBackTests
{
    private const string Outbreak = """
        population = { "0-64" = 8_000, "65+" = 2_000 }
        time = { start = 2023-12-20, days = 400 }
        compartments = { S = { initial = "rest" }, I = { initial = [20, 0] }, R = {} }
        flows.infection = { from = "S", to = "I", rate = "0.5 * total(I) / total(population)" }
        flows.recovery = { from = "I", to = "R", mean_days = 4 }
        outcomes.cases = { value = "infection" }

        """;

    [Theory]
    [InlineData(1, true)]
    [InlineData(7, true)]
    [InlineData(7, false)]
    [InlineData(30, false)]
    [InlineData(500, true)]
    public void A_recent_sum_is_that_of_the_days_before_today_even_long_after_the_peak(int days, bool deterministic)
    {
        Simulator simulator = Run($"outcomes.recent.value = 'sum_last(infection, {days})'", deterministic);
        double[] cases = simulator.Series("cases", age: "65+"), recent = simulator.Series("recent", age: "65+");
        Assert.True(cases.Sum() > 1000);
        Assert.All(recent, (sum, day) => Runs.Near(cases[Math.Max(0, day - days)..day].Sum(), sum, 1e-12));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Days_are_counted_from_the_last_earlier_day_that_met_the_condition(bool deterministic)
    {
        Simulator simulator = Run("outcomes.since.value = 'days_since(infection > 40)'", deterministic);
        foreach (string age in simulator.Scenario.Ages.Labels)
        {
            double[] cases = simulator.Series("cases", age: age);
            Assert.Contains(cases, count => count > 40);
            Assert.All(simulator.Series("since", age: age), (since, day) =>
            {
                int last = Array.FindLastIndex(cases[..day], count => count > 40);
                Assert.Equal(last < 0 ? 1e6 : day - last, since);
            });
        }
    }

    [Fact]
    public void A_response_starts_on_the_day_after_its_trigger_with_the_same_digits_in_scalar_code()
    {
        Scenario scenario = Runs.FromText(Outbreak + """
            variables.alarm = "total(sum_last(infection, 7)) > 200 and days_since(alarm) > 365"
            flows.response = { from = "S", to = "R", people = "10 * (days_since(alarm) <= 30)" }
            outcomes.given = { value = "response" }
            """);
        Simulator simulator = scenario.Stochastic(3);
        double[] cases = simulator.Series("cases"), given = simulator.Series("given");
        int alarm = Enumerable.Range(0, 400).First(day => cases[Math.Max(0, day - 7)..day].Sum() > 200);
        Assert.All(given, (people, day) => Assert.Equal(day > alarm && day <= alarm + 30 ? 20 : 0, people));
        Assert.Equal(simulator.Values("cases"), scenario.Stochastic(3, BackendTable.Create("scalar")).Values("cases"));
    }

    [Fact]
    public void What_does_not_depend_on_state_can_stand_in_an_input()
    {
        Simulator simulator = Run("""
            parameters.since = "days_since(month == 2)"
            parameters.recent = "sum_last(day, 5)"
            variables.tick = "days_since(tick) >= 100"
            outcomes.a.value = "since"
            outcomes.b.value = "recent"
            outcomes.c.value = "days_since(tick)"
            outcomes.d.value = "sum_last(tick, 150)"
            """);
        int lastOfFebruary = new DateOnly(2024, 2, 29).DayNumber - new DateOnly(2023, 12, 20).DayNumber;
        double[] since = simulator.Series("a");
        Assert.Equal((1e6, 1, 10), (since[43], since[44], since[lastOfFebruary + 10]));
        Assert.Equal([0, 1, 3, 6, 10, 15, 20], simulator.Series("b")[..7]);
        Assert.Equal([99, 100, 1], simulator.Series("c")[99..102]);
        Assert.Equal([2, 1], simulator.Series("d")[150..152]);
    }

    [Fact]
    public void The_calendar_follows_a_leap_year()
    {
        Simulator simulator = Run("outcomes.m.value = 'month'\noutcomes.d.value = 'day_of_year'");
        Assert.Equal([12, 1], simulator.Series("m")[11..13]);
        Assert.Equal([365, 1], simulator.Series("d")[11..13]);
        Assert.Equal([365, 366, 1], simulator.Series("d")[376..379]);
    }

    [Fact]
    public void A_files_own_names_win()
    {
        Simulator simulator = Run("""
            parameters = { month = 30, sum_last = 1 }
            variables = { day_of_year = "200", days_since = "4000" }
            outcomes.age_width_days.value = "50000"
            outcomes.own = { value = "month + sum_last + day_of_year + days_since + age_width_days", reduce = "last" }
            """);
        Assert.Equal(54_231, simulator.Value("own"));
    }

    [Fact]
    public void What_cannot_be_known_is_refused()
    {
        Faulty.Refusal(() => Run("parameters.p = 'sum_last(I, 7)'\noutcomes.o.value = 'p'").Value("o")).Says("sum_last() looks back");
        Faulty.Refusal(() => Run("outcomes.o.value = 'sum_last(I, 0)'").Value("o")).Says("the days of sum_last()");
        string undated = Outbreak.Replace("start = 2023-12-20, ", "") + "outcomes.o.value = 'month'";
        Faulty.Refusal(() => Runs.FromText(undated).Deterministic().Value("o")).Says("'month' needs a 'start' date");
    }

    private static Simulator Run(string more, bool deterministic = true)
    {
        Scenario scenario = Runs.FromText(Outbreak + more);
        return deterministic ? scenario.Deterministic() : scenario.Stochastic(1);
    }
}
