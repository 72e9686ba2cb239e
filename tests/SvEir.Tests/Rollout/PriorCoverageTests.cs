using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Tests.Faults;

namespace SvEir.Tests.Rollout;

public class PriorCoverageTests
{
    /// <summary>Makes every cohort be followed through moves, though nobody makes one.</summary>
    private const string Moving = """
        compartments.R.across = "vaccine"
        flows.away = { from = "S", to = "R", rate = "0 * day" }
        flows.back = { from = "R", to = "S", rate = 0.1 }

        """;

    private const string Losing = "compartments.R = {}\nflows.away = { from = 'S', to = 'R', rate = 'day > 9999' }\n";

    private const string TwoDoses = """
        [schedules.primary]
        gap_days = 28
        first_dose = [{ after_days = 14, protection = 0.5 }]
        second_dose = [{ after_days = 7, protection = 1 }]

        """;

    public static TheoryData<string> Models => ["", Moving, Losing];

    [Theory]
    [MemberData(nameof(Models))]
    public void People_start_part_way_through_a_phase(string model) => Campaigns.Of(
        model + "rollout.supply = 0\n" + Campaigns.Primary + "already = [{ doses = 1, days_ago = 90, share = { '65+' = 0.5, other = 0 } }]",
        days: 20).Has((5, 0, 80_000), (10, 0, 80_000), (11, 0, 30_000), (20, 0, 30_000));

    [Theory]
    [MemberData(nameof(Models))]
    public void A_range_is_spread_evenly_and_counts_from_the_run_whenever_dosing_begins(string model) => Campaigns.Of(
        model + "rollout = { supply = 0, from = -9 }\n" + Campaigns.Primary + "already = [{ days_ago = [61, 110], share = 0.5 }]", days: 41)
        .Has((1, 0, 0.8 * 390_000 + 0.3 * 110_000), (21, 0, 0.8 * 190_000 + 0.3 * 310_000), (40, 0, 150_000));

    [Theory]
    [MemberData(nameof(Models))]
    public void They_are_due_their_next_dose_on_time_and_are_not_offered_a_first(string model) => Campaigns.Of(
        model + "rollout = { supply = 1e6, uptake = 0.6 }\n" + TwoDoses + """
        already = [{ doses = 1, days_ago = 10, share = 0.2 }, { doses = 2, days_ago = 3, share = 0.1 },
            { doses = 1, days_ago = 50, share = 0.1 }]
        """, days: 40).Has(
            (1, 300_000, 100_000), (4, 300_000, 100_000), (5, 300_000, 250_000), (8, 300_000, 300_000), (18, 300_000, 400_000),
            (19, 500_000, 400_000), (26, 500_000, 500_000), (36, 700_000, 600_000));

    [Theory]
    [InlineData("", 500_000)]
    [InlineData(", blind_to_infection = true", 400_000)]
    public void They_are_drawn_in_proportion_from_where_doses_move(string blind, double found)
    {
        Simulator simulator = Runs.FromText($$"""
            population = 1_000_000
            time.days = 1
            strata.vaccine = { doses_move = ["S", "R"], properties = { v = 0 } }
            compartments.S = { initial = "rest", across = "vaccine" }
            compartments.R = { initial = 200_000, across = "vaccine" }
            compartments.X.initial = 200_000
            rollout = { supply = 0{{blind}} }
            schedules.one = { already = [{ days_ago = 5, share = 0.5 }], first_dose = [{ after_days = 0, v = 1 }] }
            outcomes = { s.value = "sum_over(vaccine, S * v)", r.value = "sum_over(vaccine, R * v)" }
            """).Stochastic(1);
        Assert.Equal((0.75 * found, 0.25 * found), (simulator.Value("s"), simulator.Value("r")));
    }

    [Fact]
    public void A_vaccine_protects_only_those_in_whom_it_takes()
    {
        Scenario scenario = Campaigns.Of("rollout.supply = 1e6\n" + TwoDoses + "take = 0.7", days: 40);
        scenario.Deterministic().Has(20, 1e6, 350_000);
        scenario.Deterministic().Has(40, 2e6, 700_000);
        double[] sampled = scenario.Stochastic(200).Values("protected");
        double mean = sampled.Average(), sd = Math.Sqrt(sampled.Sum(value => (value - mean) * (value - mean)) / 199);
        Runs.Near(700_000, mean, 0, 4 * Math.Sqrt(1e6 * 0.21 / 200));
        Runs.Near(Math.Sqrt(1e6 * 0.21), sd, 0.2);
    }

    [Fact]
    public void All_or_nothing_protection_does_not_wear_through_as_a_leaky_one_does()
    {
        Simulator simulator = Campaigns.Of("""
            compartments.I = {}
            flows.infection = { from = "S", to = "I", rate = "0.2 * (1 - protection)" }
            rollout.supply = 0
            schedules.one = { take = 0.7, already = [{ days_ago = 9, share = 1 }], first_dose = [{ after_days = 0, protection = 1 }] }
            """, days: 200).Deterministic();
        Runs.Near(700_000, simulator.Total("people"), 1e-9);
    }

    [Fact]
    public void A_new_round_passes_over_failures_who_are_part_way_through_it()
    {
        // Half had their last dose long ago, and so start again on day 1. The other half start on day 3, before any second dose.
        Simulator simulator = Campaigns.Of("""
            rollout.supply = 1e6
            [schedules.twice]
            follows = "twice"
            wait_days = 50
            take = 0.5
            already = [{ days_ago = 90, share = 0.5 }, { days_ago = 48, share = 0.5 }]
            first_dose = [{ after_days = 0, protection = 1 }]
            gap_days = 10
            second_dose = [{ after_days = 0, protection = 1 }, { after_days = 40, protection = 0.4 }]
            """, days: 5).Deterministic();
        simulator.Has(5, 1e6, 500_000 + 250_000 * 0.4);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(10)]
    public void Those_in_whom_a_booster_fails_keep_what_they_had_and_have_another_chance(int daysARound)
    {
        Simulator simulator = Campaigns.Of($$"""
            stocks.daily = { supply = {{1_000_000 / daysARound}}, shelf_life_days = 1 }
            [schedules.repeated]
            stock = "daily"
            follows = ["unvaccinated", "repeated"]
            wait_days = 10
            take = 0.6
            first_dose = [{ after_days = 2, protection = 1 }, { after_days = 15, protection = 0.5 }, { after_days = 28, protection = 0.2 }]
            """, days: 60).Deterministic();
        static double Waned(int days) => days switch { < 15 => 1, < 28 => 0.5, _ => 0.2 };
        foreach ((int day, double found) in simulator.Series("protected").Index())
        {
            // Someone's protection is that of the latest of their doses that worked.
            double expected = 0;
            for (int cohort = 0; cohort < daysARound; cohort++)
            {
                double failedSince = 1e6 / daysARound;
                for (int dosed = 50 + cohort; dosed >= 0; dosed -= 10)
                {
                    if (day - dosed >= 2)
                    {
                        expected += failedSince * 0.6 * Waned(day - dosed);
                        failedSince *= 0.4;
                    }
                }
            }
            Runs.Near(expected, found, 1e-10, what: $"day {day + 1}");
        }
    }
}
