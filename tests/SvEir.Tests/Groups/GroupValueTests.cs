using SvEir.Host;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using static SvEir.Tests.Groups.GroupModels;

namespace SvEir.Tests.Groups;

/// <summary>Values, totals and counts by group, each against arithmetic done by hand.</summary>
public class GroupValueTests
{
    private const string Country = TwoAges + RegionsAndRisk + Still;

    [Theory]
    [InlineData("population", "all", 1_000_000)]
    [InlineData("population", "north/high/65+", 48_000)]
    [InlineData("S", "risk=high", 160_000)]
    [InlineData("S", "south/0-64", 320_000)]
    [InlineData("ratio * S", "all", 1_320_000)]
    [InlineData("total(by_age)", "all", 3)]
    [InlineData("total(beds)", "all", 50)]
    [InlineData("total(1)", "all", 2)]
    [InlineData("by_age", "all", 3)]
    [InlineData("total_in(region, S)", "south", 400_000)]
    [InlineData("total_in(region, S)", "all", 1_000_000)]
    [InlineData("total_in(risk, age, population)", "high/65+", 80_000)]
    [InlineData("largest_in(region, S)", "south", 288_000)]
    [InlineData("lag(total_in(region, S), 1)", "all", 1_000_000)]
    [InlineData("sum_last(total_in(region, S), 2)", "north", 1_200_000)]
    [InlineData("total_in(region, S) > 500_000", "all", 1)]
    [InlineData("group_share", "south/low/65+", 0.24)]
    [InlineData("shared_out(beds)", "north/high", 15)]
    [InlineData("mix(contacts, beds)", "south/65+", 6 * (0.15 * 30 + 0.85 * 20))]
    [InlineData("mix(contacts, ratio * S / population)", "north/0-64", 10 * 1.2 + 1.8)]
    [InlineData("mix(by_age * contacts, 1)", "north/65+", 12)]
    [InlineData("mix(ratio * contacts, S / population)", "north/high/65+", 18)]
    [InlineData("mix(transpose(ratio * contacts ^ by_age), 1)", "north/high/0-64", 3 * (10 + 16))]
    [InlineData("mix(balance(contacts), 1)", "south/0-64", 11)]
    [InlineData("mix(closures, S / population)", "north/0-64", 2)]
    [InlineData("mix(closures, S / population)", "south/65+", 6)]
    public void A_value_is_counted_once_along_each_of_its_axes(string value, string who, double expected)
    {
        Scenario scenario = Runs.FromText(Country + $$"""
            parameters.ratio = { by = "risk", high = 3, other = 1 }
            parameters.beds = { by = "region", north = 30, south = 20 }
            parameters.by_age = [1, 2]
            parameters.closures = { "day 1" = "contacts", "day 2" = { by = "region", north = [[1, 1], [1, 1]], other = "contacts" } }
            outcomes.x = { value = "{{value}}", reduce = "last" }
            """);
        Runs.Near(expected, scenario.Deterministic().Values("x", age: who)[0], 1e-12);
        Runs.Near(expected, scenario.Stochastic(1).Values("x", age: who)[0], 1e-6);
    }

    [Fact]
    public void Seeds_and_births_are_shared_out_and_not_repeated()
    {
        Simulator simulator = Runs.FromText(Country + """
            parameters.immune = { "0-64" = 1000, "65+" = 500 }
            compartments.I = { initial = { by = "region", north = 10, other = 0 } }
            compartments.R = { initial = "immune" }
            flows.birth = { people = { "0-64" = 50, other = 0 }, to = "S" }
            outcomes.seeds = { value = "I", reduce = "last" }
            outcomes.not_immune = { value = "population - immune", reduce = "last" }
            outcomes.births = { value = "birth" }
            """).Deterministic();

        Assert.Contains("that many in each of the 2 age groups", Assert.Single(simulator.Cautions.All), StringComparison.Ordinal);
        Runs.Near(20, simulator.Values("seeds")[0], 1e-12);
        Runs.Near(4, simulator.Values("seeds", age: "north/high/65+")[0], 1e-12);
        Runs.Near(998_500, simulator.Values("not_immune")[0], 1e-12);
        Runs.Near(3 * 50 * 0.4, simulator.Values("births", age: "south")[0], 1e-12);
    }

    [Fact]
    public void People_are_conserved_in_each_group_as_they_age()
    {
        Simulator simulator = Runs.FromText("""
            population = { "0-64" = 1001, "65+" = 100 }
            time.days = 60
            groups.region.shares = { a = "1 / 3", b = "1 / 3", c = "rest" }
            compartments = { S = { initial = "rest" }, I = { initial = 7 } }
            flows.ageing = { from = "all", rate = 0.05, to_age = "next" }
            flows.infection = { from = "S", to = "I", rate = 0.02 }
            flows.recovery = { from = "I", to = "S", after_days = 4 }
            outcomes.people = { value = "S + I", reduce = "last" }
            """).Stochastic(50);

        Assert.All(simulator.Series("people"), people => Assert.Equal(1101, people));
        foreach (string region in (string[])["a", "b", "c"])
        {
            double[][] days = simulator.Daily("people", age: region);
            Assert.InRange(Assert.Single(days.SelectMany(day => day).Distinct()), 366, 368);
            Assert.True(simulator.Values("people", age: $"{region}/65+").Min() > 300);
        }
    }

    [Fact]
    public void A_share_of_several_subgroups_is_a_share_and_a_peak_is_that_of_their_sum()
    {
        Simulator simulator = Runs.FromText(Country + """
            parameters.ill = { by = "risk", high = { "day 1" = 0.5, "day 2" = 0 }, low = { "day 1" = 0, "day 3" = 0.1 } }
            variables.everyone = "total(S)"
            outcomes.share = { value = "ill * S / population", all = "total(ill * S) / everyone", reduce = "last" }
            outcomes.peak = { value = "ill * S", reduce = "max" }
            outcomes.first = { value = "ill * S > 50_000", all = "total(ill * S) > 50_000", reduce = "first-day" }
            """).Deterministic();

        Runs.Near(0.084, simulator.Values("share", age: "north")[0], 1e-12);
        Runs.Near(0.06, simulator.Values("share", age: "65+")[0], 1e-12);
        Runs.Near(0.6 * 84_000, simulator.Values("peak", age: "north")[0], 1e-12);
        Runs.Near(40_000, simulator.Values("peak", age: "65+")[0], 1e-12);
        Assert.Equal([3, 4, 1], ((string[])["north", "south", "high"]).Select(who => simulator.Values("first", age: who)[0]));
    }

    [Fact]
    public void Tiers_pick_groups_and_weights_divide_doses_between_regions()
    {
        Simulator simulator = Runs.FromText(TwoAges + RegionsAndRisk + """
            time.days = 20
            strata.vaccine = { doses_move = ["S"], properties = { protection = 0 } }
            compartments.S = { initial = "rest", across = "vaccine" }
            outcomes.given = { value = "doses_given" }
            outcomes.protected = { value = "at_end(sum_over(vaccine, S * protection))", reduce = "last" }
            parameters.regional_share = { by = "region", north = 3, other = 1 }
            rollout.supply = 10_000
            tiers = { vulnerable = { risk = "high" }, others = { weights = "regional_share" } }
            schedules.only.first_dose = [{ after_days = 0, protection = 0.5 }]
            """).Stochastic(2);

        Assert.Equal(160_000, simulator.Values("given", age: "high")[0]);
        Runs.Near(30_000, simulator.Values("given", age: "north/low")[0], 0, margin: 4);
        Assert.Equal([100_000, 100_000], simulator.Values("protected"));
    }

    [Theory]
    [InlineData("x.high=4", "high", 4 * 160_000)]
    [InlineData("x.south=0", "all", 600_000 + 2 * 96_000)]
    [InlineData("x.65+=0", "all", 800_000 + 2 * 80_000)]
    public void One_group_can_be_set(string setting, string who, double expected)
    {
        Scenario scenario = Runs.FromText(Country + """
            parameters.x = { by = "risk", high = 3, other = 1 }
            outcomes.y = { value = "x * S", reduce = "last" }
            """);
        Runs.Near(expected, scenario.Set(setting).Deterministic().Values("y", age: who)[0], 1e-12);
    }

    [Theory]
    [InlineData("mix(contacts, 2 * S) / total(S)", "group_share")]
    [InlineData("population - excluded", "shared_out(x)")]
    [InlineData("mix(contacts, excluded / population * S) + (population - shared_out(excluded))", null)]
    public void A_count_that_groups_would_distort_gets_a_note(string value, string? remedy)
    {
        Simulator simulator = Runs.FromText(Country + $"parameters.excluded = [5, 6]\noutcomes.x.value = '{value}'").Deterministic();
        if (remedy is null)
        {
            Assert.Empty(simulator.Cautions.All);
            return;
        }
        Assert.Contains(remedy, Assert.Single(simulator.Cautions.All), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("groups.g.shares = { a = 0.7, b = 0.6, c = 'rest' }", "the sum of the shares of g is 1.3")]
    [InlineData("groups.g.shares = { a = [0.5, 1.5], b = 'rest' }", "the share of a is 1.5 for ages 65+")]
    [InlineData("groups.g.shares = { a = 0.25, b = 0.25 }", "shares of g is 0.5")]
    [InlineData("groups.g.shares = { a = 'rest', b = 'rest' }", "only one group")]
    [InlineData("groups.g.shares = { a = { 'day 1' = 0.5 }, b = 'rest' }", "the same on all days")]
    [InlineData("groups.g.shares = { all = 0.5, b = 'rest' }", "'all' cannot name a group")]
    [InlineData("groups.Period.shares = { a = 1 }", "a column of the results")]
    [InlineData("groups.g = {}", "needs 'shares'")]
    [InlineData("groups.g = { shares = { a = 0.5, b = 0.5 }, mixing = [[5, 1], [0, 1]] }", "mixing of a adds up to 6")]
    [InlineData("groups.g = { shares = { a = 0.5, b = 0.5 }, mixing = { a = [1, 0] } }", "no row for the g 'b'")]
    [InlineData("groups.g = { shares = { a = 0.5, b = 0.5 }, mixing = [[0, 9], [9, 0]], mixing_as = 'counts' }", "commuters")]
    [InlineData("groups.g = { shares = { a = 0.5, b = 0.5 }, mixing = [[0, 9], [9, 0]], mixing_as = 'commuters' }", "time_away")]
    [InlineData("groups.g = { shares = { a = 1 }, time_away = 0.3 }", "has none")]
    [InlineData("parameters.x = { by = 'region', nroth = 1, other = 2 }", "north")]
    [InlineData("parameters.x = { by = 'region', north = 1 }", "no value for the region 'south'")]
    [InlineData("parameters.x = { north = 1, south = 2 }", "by = \"region\"")]
    [InlineData("parameters.x = { value = { by = 'risk', high = 2, low = 1 }, max = 1 }", "x is 2 for risk high")]
    [InlineData("outcomes.x.value = 'total_in(county, S)'", "county")]
    public void What_cannot_be_meant_is_refused_with_the_cause(string line, string cause)
    {
        var error = Assert.Throws<InputException>(() => Runs.FromText(Country + line).Deterministic());
        Assert.Contains(cause, error.Message, StringComparison.Ordinal);
        Assert.Contains("scenario.toml:9", error.Message, StringComparison.Ordinal);
    }

    /// <summary>Values of this length give up their memory once they are used, and are worked out again for the next point.</summary>
    [Fact]
    public void Long_values_follow_a_change_of_point()
    {
        string shares = string.Join(", ", Enumerable.Range(0, 400).Select(region => $"r{region} = 0.0025"));
        Scenario scenario = Runs.FromText(TwoAges + Still.Replace("days = 3", "days = 400") + $$"""
            groups.region.shares = { {{shares}} }
            parameters = { a = 1, b = 0 }
            outcomes.x.value = "(a * day * population + population) / 2 + b * population"
            """);
        Simulator simulator = scenario.Deterministic(new Host.Backends.Cpu.CpuBackend(0, 1));
        (int A, int B)[] values = [(1, 0), (1, 2), (3, 2), (3, 0)];
        Point[] points = [.. values.Select(value => new Point("baseline", scenario.Settings($"a={value.A}", $"b={value.B}")))];
        Evaluation found = simulator.Evaluate(points, 1, [simulator.MeasureOf("x")]).ThrowIfAnyFailed();

        Assert.All(
            values.Index(), each => Runs.Near(1e6 * (40_100 * each.Item.A + 200 + 400 * each.Item.B), found[each.Index, 0][0], 1e-9));
    }
}
