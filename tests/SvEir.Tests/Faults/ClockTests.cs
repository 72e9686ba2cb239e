using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;

namespace SvEir.Tests.Faults;

public class ClockTests
{
    [Fact]
    public void Protection_ends_on_time_for_people_who_change_compartment()
    {
        Scenario scenario = Faulty.Load("clock-moving");
        double[][] expected = scenario.Deterministic().Daily("still_protected", "moving");
        double[][] drawn = scenario.Stochastic(20).Daily("still_protected", "moving");

        Runs.Near(100_000, expected[99][0], 1e-12);
        Assert.Equal(0, expected[100][0]);
        Assert.All(drawn[99], people => Assert.Equal(100_000, people));
        Assert.All(drawn[100], people => Assert.Equal(0, people));
    }

    [Fact]
    public void A_schedule_wanes_as_the_calendar_does_through_infection_and_recovery() =>
        Runs.Near(1_560_275, Faulty.Load("clock-sirs").Deterministic().Value("infections", "schedule", "year"), 0, 0.5);

    /// <summary>Everyone is dosed on one day, so whatever else they go through, the calendar gives the right answer.</summary>
    [Theory]
    [InlineData("strata.vaccine.doses_move = [\"S\", \"I\"]\nflows.recovery = { mean_days = false, after_days = 3 }")]
    [InlineData("stepping.scheme = \"rk4\"")]
    [InlineData("stepping = { scheme = \"euler\", steps_per_day = 3 }")]
    [InlineData("flows.waning.stages = 3")]
    [InlineData("flows.recovery = { mean_days = false, after_days = 5 }")]
    [InlineData("flows.waning = { mean_days = false, people = \"current(R) / 150\" }")]
    public void The_clock_runs_through_every_kind_of_stay(string change)
    {
        Scenario scenario = Faulty.Changed("clock-sirs", change);
        Simulator deterministic = scenario.Deterministic(), stochastic = scenario.Stochastic(4);
        Runs.Near(deterministic.Value("infections", "calendar"), deterministic.Value("infections", "schedule"), 1e-9);
        Assert.Equal(stochastic.Values("infections", "calendar"), stochastic.Values("infections", "schedule"));
    }

    [Fact]
    public void Second_doses_and_waning_follow_people_as_they_age()
    {
        Simulator simulator = Faulty.Load("clock-ageing").Deterministic();

        // After a day's ageing the two groups hold 99,726.4 and 273.6 people, and first doses go to whole ones.
        const double Dosed = 99_726 + 273;
        Runs.Near(Dosed, simulator.Value("two", period: "d100"), 1e-9);
        Runs.Near(0.2 * Dosed, simulator.Value("prot", period: "d270"), 1e-9);
    }

    [Fact]
    public void People_who_age_get_no_second_dose_that_does_not_exist_and_go_on_waning()
    {
        Simulator simulator = Faulty.Changed("clock-ageing", """
            rollout.supply = { "day 1" = 90_000, "day 2" = 0, "day 200" = 25_000, "day 201" = 0 }
            schedules.two.first_dose = [{ after_days = 0, doses = 1, protection = 0.5 }, { after_days = 120, protection = 0.1 }]
            """).Deterministic();
        (double[] two, double[] protection) = (simulator.Series("two"), simulator.Series("prot"));

        Assert.Equal(0, two[199]);
        Runs.Near(25_000, two[200], 1e-9);
        Runs.Near(0.1 * 90_000, protection[150], 1e-9);
    }

    [Theory]
    [InlineData("to_age = \"next\"")]
    [InlineData("to_age = \"next\", to = \"A\"")]
    [InlineData("to_level = \"next\"")]
    public void A_fixed_stay_ends_on_time_for_people_who_age_or_change_level(string move)
    {
        Scenario scenario = Runs.FromText($$"""
            population = { "0" = 1000, "1" = 0, "2+" = 0 }
            time.days = 40
            strata.group.levels = { a = {}, b = {} }
            compartments = { A = { initial = "rest", across = "group" }, B = {} }
            flows.stay = { from = "A", after_days = 30, to = "B" }
            flows.move = { from = "A", rate = 0.05, {{move}} }
            outcomes.left.value = "stay"
            """);
        Runs.Near(1000, scenario.Deterministic().Series("left")[29], 1e-12);
        Assert.All(scenario.Stochastic(10).Daily("left")[29], left => Assert.Equal(1000, left));
    }

    [Fact]
    public void Ageing_in_stages_starts_each_age_group_from_its_first_stage()
    {
        Simulator simulator = Runs.FromText("""
            population = { "0" = 1, "1" = 0, "2+" = 0 }
            time.days = 600
            stepping.scheme = "euler"
            compartments.A.initial = "rest"
            flows.ageing = { from = "A", mean_days = 20, stages = 4, to_age = "next" }
            outcomes.days_lived.value = "A"
            """).Deterministic();
        Runs.Near(20, simulator.Value("days_lived", age: "1"), 1e-9);
    }

    [Fact]
    public void Where_nobody_comes_back_the_level_records_where_people_were_unless_told_to_keep_time()
    {
        const string Frozen = "strata.vaccine.doses_move = [\"S\"]\n";
        double stayed = Math.Exp(-0.02 * 101), dosed = 100_000 * Math.Exp(-0.02);
        static double Protected(string changes) =>
            Faulty.Changed("clock-moving", changes).Deterministic().Value("still_protected", "moving");
        Runs.Near(dosed - 100_000 * stayed, Protected(Frozen), 1e-9);
        Assert.Equal(0, Protected(Frozen + "compartments.R.keeps_time = true"));
    }

    [Theory]
    [InlineData("greece")]
    [InlineData("eu-dosing")]
    public void No_cohort_is_followed_where_nobody_moves(string name)
    {
        Simulator simulator = Scenario.Load(name).Deterministic();
        Assert.All(simulator.Model(new Point(simulator.Policies[^1])).Structure.Cells, cell => Assert.Equal(0, cell.Cohorts));
    }
}
