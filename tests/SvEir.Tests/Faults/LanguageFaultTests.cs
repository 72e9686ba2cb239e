using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;

namespace SvEir.Tests.Faults;

public class LanguageFaultTests
{
    [Theory]
    [InlineData("order-1")]
    [InlineData("order-2")]
    public void A_variable_has_the_same_value_wherever_it_was_first_used(string name) =>
        Runs.Near(231_785, Faulty.Load(name, "doses_per_day=1000").Deterministic().Value("protected", "campaign"), 0, 0.5);

    [Theory]
    [InlineData("rollout.supply = \"if(day < 2025-03-01, 1000, 0)\"", 31_000 + 28_000)]
    [InlineData("rollout.supply = \"if(day<2025-3-1, 1000-900-50, 0)\"", 59 * 50)]
    [InlineData("rollout.supply = \"if(day - 2025-01-10 == 2, 7, 0)\"", 7)]
    [InlineData("rollout.supply = 1000\ntiers.all.when = \"day >= 2025-03-01\"", 90_000)]
    [InlineData("rollout = { supply = 1000, keep_unused = false }\nschedules.one.when = \"day >= 2025-03-01\"", 31_000)]
    public void A_date_in_an_expression_is_its_day(string keys, double given) =>
        Assert.Equal(given, Dated(keys).Deterministic().Value("given"));

    [Theory]
    [InlineData("tiers.all.when = 2025-03-01", "write when = \"day >= 2025-03-01\"")]
    [InlineData("tiers.all.when = \"2025-03-01\"", "write when = \"day >= 2025-03-01\"")]
    [InlineData("parameters.opens = 2025-03-01\nschedules.one.when = \"opens\"", "write when = \"day >= opens\"")]
    [InlineData("schedules.one.when = \"day >= 2025-02-30\"", "there is no date 2025-02-30")]
    [InlineData("schedules.one.when = \"day >= 01/03/2025\"", "01/03/2025 would be a division")]
    [InlineData("schedules.one.when = \"total(S) > 100\"", "For a campaign that cases trigger, use a flow")]
    public void A_condition_that_cannot_be_meant_is_refused(string keys, string message) =>
        Faulty.Refusal(() => Dated($"rollout.supply = 1000\n{keys}").Deterministic()).Says(message);

    [Fact]
    public void A_lag_keeps_the_level_that_it_is_at()
    {
        Simulator simulator = Faulty.Changed("lag", """
            variables.yesterday = "lag(protection * S, 1)"
            outcomes.inside = { value = "sum_over(vaccine, yesterday)" }
            outcomes.outside = { value = "lag(sum_over(vaccine, protection * S), 1)" }
            """).Deterministic();
        Runs.Near(791_165, simulator.Value("lagged_inside", "campaign"), 0, 0.5);
        Runs.Near(simulator.Value("outside", "campaign"), simulator.Value("inside", "campaign"), 1e-12);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(9)]
    [InlineData(-1)]
    [InlineData(0)]
    public void A_power_of_a_negative_number_is_the_same_for_a_parameter_and_a_literal(int exponent)
    {
        Simulator simulator = Faulty.Changed("power", $"""
            parameters.n = {exponent}
            outcomes.literal.value = "(R - 1e6)^({exponent})"
            outcomes.base = {"{"} value = "R - 1e6", reduce = "last" {"}"}
            """).Deterministic();
        double expected = Math.Pow(simulator.Value("base"), exponent);
        Runs.Near(expected, simulator.Value("param"), 1e-12);
        Runs.Near(expected, simulator.Value("literal"), 1e-12);
    }

    [Theory]
    [InlineData("k * S + 1", 2)]
    [InlineData("k * population + 1", 2)]
    [InlineData("k * inf + 1", 1)]
    [InlineData("k ^ (-1) + 1", 1)]
    public void A_literal_zero_does_what_a_parameter_of_zero_does(string expression, double expected)
    {
        Simulator simulator = Faulty.Changed("vaccine", $$"""
            parameters.k = 0
            outcomes.named = { value = "{{expression}}", reduce = "last" }
            outcomes.literal = { value = "{{expression.Replace('k', '0')}}", reduce = "last" }
            """).Deterministic();
        Assert.Equal((expected, expected), (simulator.Value("named"), simulator.Value("literal")));
    }

    [Fact]
    public void One_parameter_is_checked_against_each_range_that_it_must_lie_in() =>
        Faulty.Refusal(() => Faulty.Load("phase-length", "onset=7").Deterministic())
            .Says("phase-length.toml:6", "after_days is 7", "from 8");

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(9)]
    public void First_cases_are_not_rounded_away(int seeds) =>
        Assert.All(Faulty.Load("seeds", $"seeds={seeds}").Stochastic(200).Values("seeded"), seeded => Assert.Equal(seeds, seeded));

    [Fact]
    public void Initial_shares_that_add_up_to_one_fit_in_both_modes()
    {
        Scenario scenario = Runs.FromText("""
            population = { "0-9" = 3, "10+" = 1_000_001 }
            time.days = 1
            [compartments]
            S.initial = "rest"
            A.initial = "0.1 * population"
            B.initial = "0.4 * population"
            C.initial = "0.5 * population"
            [outcomes]
            everyone.value = "S + A + B + C"
            """);
        Assert.Equal(1_000_004, scenario.Stochastic(1).Value("everyone"));
        Runs.Near(1_000_004, scenario.Deterministic().Value("everyone"), 1e-12);
    }

    [Theory]
    [InlineData("euler", 1)]
    [InlineData("euler", 4)]
    [InlineData("exponential", 4)]
    public void A_chance_is_that_of_a_whole_day_however_it_is_stepped(string scheme, int steps) =>
        Runs.Near(500, Faulty.Load("chance", "c=0.5", $"sch={scheme}", $"n={steps}", "mu=0").Deterministic().Value("moved"), 1e-12);

    [Fact]
    public void A_running_total_starts_with_the_days_of_dosing_before_the_run() =>
        Assert.Equal(465, Faulty.Load("cumulative", "start=-99").Deterministic().Value("n", "campaign"));

    [Fact]
    public void A_flow_of_people_reads_the_start_of_the_day_unless_it_asks_for_the_current_value()
    {
        Simulator atStart = Faulty.Load("people").Deterministic();
        Simulator current = Faulty.Changed("people", """
            variables.tenth = "0.1 * current(A)"
            flows = { p1.people = "tenth", p2.people = "tenth" }
            """).Deterministic();
        Assert.Equal((100, 100), (atStart.Value("o1"), atStart.Value("o2")));
        Assert.Equal((50, 45), (current.Value("o1"), current.Value("o2")));
    }

    [Fact]
    public void A_flow_of_people_can_take_those_who_entered_a_fixed_stay_today() => Assert.Equal(100, Faulty.Changed("people", """
        flows.stay = { from = "B", after_days = 5 }
        flows.p2 = { from = "B", people = 100 }
        """).Deterministic().Value("o2"));

    [Fact]
    public void A_flow_outside_the_stratum_cannot_be_summed_over_it() => Faulty
        .Refusal(() => Faulty.Changed("vaccine", "outcomes.x.value = \"sum_over(vaccine, recovery)\"").Deterministic())
        .Says("'recovery'", "does not lie across");

    [Theory]
    [InlineData("compartments.S.across = [\"vaccine\", \"risk\"]", "lies across one stratum")]
    [InlineData("strata.vaccine.levels = { a = {} }", "has both 'levels' and 'doses_move'")]
    [InlineData("compartments.I = { across = \"vaccine\", initial = { unvaccinated = 10 } }", "by age, not by level")]
    [InlineData("flows.x = { from = \"S\", from_level = \"unvaccinated\", after_days = 3 }", "cannot have 'from_level'")]
    [InlineData("schedules.other = { shar = 0.5, first_dose = [{ after_days = 1 }] }", "unknown key 'shar'. Did you mean 'share'?")]
    [InlineData("compartments.R.keeps_time = true", "only if it lies across the stratum with 'doses_move'")]
    public void A_message_names_the_cause_and_its_line(string line, string message) =>
        Faulty.Refusal(() => Faulty.Changed("vaccine", line).Deterministic()).Says("scenario.toml:2: ", message);

    [Fact]
    public void False_removes_a_whole_section()
    {
        Faulty.Refusal(() => Faulty.Changed("vaccine", "rollout = false").Deterministic()).Says("need a 'supply'", "schedules = false");
        Simulator simulator = Faulty.Changed("vaccine", "rollout = false\nschedules = false").Deterministic();
        Assert.Equal(simulator.Value("infections", "none"), simulator.Value("infections", "campaign"));
    }

    private static Scenario Dated(string keys) => Runs.FromText($$"""
        population = 1_000_000
        time = { start = 2025-01-01, end = 2025-03-31 }
        strata.vaccine = { doses_move = ["S"], properties = { protection = 0 } }
        compartments.S = { initial = "rest", across = "vaccine" }
        schedules.one.first_dose = [{ after_days = 0, protection = 1 }]
        outcomes.given = { value = "doses_given" }
        {{keys}}
        """);
}
