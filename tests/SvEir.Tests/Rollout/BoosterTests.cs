using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;

namespace SvEir.Tests.Rollout;

public class BoosterTests
{
    private const string OldFirst = "rollout.supply = 10_000\ntiers.old = { ages = \"65+\" }\n" + Campaigns.Primary;

    private const string Booster = """
        [schedules.booster]
        follows = ["primary"]
        wait_days = 150
        uptake = 0.6
        first_dose = [{ after_days = 7, protection = 0.9 }]

        """;

    [Fact]
    public void A_booster_reaches_its_uptake_and_protects_from_its_first_phase()
    {
        Scenario scenario = Campaigns.Of(OldFirst + Booster);
        scenario.Has(
            (140, 200_000, 60_000), (151, 206_000, 60_000), (157, 242_000, 60_000), (158, 248_000, 63_600), (300, 320_000, 132_000),
            (730, 320_000, 132_000));
        Simulator simulator = scenario.Deterministic();
        Assert.Equal((200_000, 0, 120_000), (simulator.Total("first"), simulator.Total("second"), simulator.Total("later")));
    }

    [Fact]
    public void Those_who_wait_or_decline_go_on_waning_cohort_by_cohort()
    {
        // 10,000 a day have the first dose on days 1 to 20. Boosters are short: 2,000 a day from day 51, so a cohort takes three days.
        Simulator simulator = Campaigns.Of("""
            rollout.supply = { "day 1" = 10_000, "day 21" = 0, "day 51" = 2000 }
            tiers.old.ages = "65+"
            schedules.primary.first_dose =
            """ + """
             [{ after_days = 0, protection = 0.8 }, { after_days = 70, protection = 0.5 }, { after_days = 90, protection = 0.1 }]
            schedules.booster = { follows = "primary", wait_days = 50, uptake = 0.6, first_dose = [{ after_days = 5, protection = 1 }] }
            """, days: 130).Deterministic();
        static double Waned(int days) => days switch { < 70 => 0.8, < 90 => 0.5, _ => 0.1 };
        foreach ((int index, double found) in simulator.Series("protected").Index())
        {
            int day = index + 1;
            double expected = 0;
            for (int cohort = 1; cohort <= Math.Min(day, 20); cohort++)
            {
                int firstEffect = 51 + 3 * (cohort - 1) + 5;
                double boosted = 2000 * Math.Clamp(day - firstEffect + 1, 0, 3);
                expected += boosted + (10_000 - boosted) * Waned(day - cohort);
            }
            Runs.Near(expected, found, 1e-12, what: $"day {day}");
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(0.6)]
    public void A_yearly_campaign_reaches_the_same_share_each_autumn(double uptake) => Campaigns.Of($$"""
        rollout.supply = 100_000
        [schedules.seasonal]
        follows = ["unvaccinated", "seasonal"]
        wait_days = 270
        when = "month >= 10"
        uptake = {{uptake}}
        first_dose = [{ after_days = 0, protection = 0.6 }, { after_days = 180, protection = 0.1 }]
        """).Has((273, 0, 0), (274, 1e6 * uptake, 6e5 * uptake), (638, 1e6 * uptake, 1e5 * uptake), (639, 2e6 * uptake, 6e5 * uptake));

    [Fact]
    public void Last_years_recipients_are_asked_once_like_everyone_else() => Campaigns.Of("""
        rollout.supply = 100_000
        [schedules.seasonal]
        follows = ["unvaccinated", "seasonal"]
        wait_days = 270
        when = "month >= 10"
        uptake = 0.6
        already = [{ days_ago = 80, share = 0.5 }]
        first_dose = [{ after_days = 0, protection = 1 }, { after_days = 180, protection = 0 }]
        """).Has((274, 600_000, 600_000), (639, 1_200_000, 600_000));

    [Fact]
    public void A_region_keeps_its_share_when_one_of_its_ages_is_done()
    {
        Simulator simulator = Campaigns.Of("""
            groups.region.shares = { north = { "65+" = 0.01, other = 0.5 }, south = "rest" }
            rollout.supply = 20_000
            tiers.all.weights = { by = "region", north = 3, south = 1 }
            schedules.one.first_dose = [{ after_days = 0, protection = 1 }]
            """, days: 10).Deterministic();
        Runs.Near(150_000, simulator.Total("given", "north"), 0, 10);
        Runs.Near(150_000 * 2000.0 / 402_000, simulator.Total("given", "north/65+"), 0, 5);
    }

    [Fact]
    public void Two_products_share_the_people_who_accept()
    {
        const string Other = """
            [schedules.other]
            follows = ["primary"]
            wait_days = 150
            uptake = 0.6
            first_dose = [{ after_days = 0, protection = 0.5 }]
            """;
        Campaigns.Of(OldFirst + Booster + "when = \"day <= 160\"\n" + Other).Has((300, 320_000, 24_000 + 54_000 + 30_000));
    }

    [Fact]
    public void A_schedule_with_no_share_leaves_a_later_one_its_share() => Campaigns.Of("""
        rollout.supply = 1000
        schedules.primary.first_dose = [{ after_days = 0, protection = 0.5 }]
        schedules.booster = { follows = "primary", wait_days = 10, share = 0.3, first_dose = [{ after_days = 0, protection = 1 }] }
        """, days: 20).Has((20, 20_000, 14_000 * 0.5 + 3000));

    [Fact]
    public void A_booster_goes_through_the_tiers_that_people_were_first_dosed_in() => Campaigns.Of("""
        rollout.supply = 100_000
        tiers = { workers = { ages = "0-64", people = 100_000 }, others = { ages = "0-64" } }
        schedules.primary.first_dose = [{ after_days = 0, protection = 0.5 }]
        schedules.booster = { follows = "primary", wait_days = 20, tiers = ["workers"], first_dose = [{ after_days = 0, protection = 1 }] }
        """, days: 60).Has((20, 800_000, 400_000), (21, 900_000, 450_000), (60, 900_000, 450_000));

    [Fact]
    public void Later_doses_come_before_first_ones_and_wait_for_supply() => Campaigns.Of("""
        rollout.supply = { "day 1" = 1000, "day 2" = 0, "day 11" = 1000, "day 12" = 0, "day 40" = 200 }
        [schedules.three]
        first_dose = [{ after_days = 0, protection = 0.3 }]
        gap_days = 10
        second_dose = [{ after_days = 2, protection = 0.6 }, { after_days = 25, protection = 0.4 }]
        later_doses = [{ gap_days = 20, dose_size = 0.5, phases = [{ after_days = 1, protection = 1 }] }]
        """, days: 45).Has((12, 2000, 300), (13, 2000, 600), (36, 2000, 400), (41, 2400, 640), (43, 2800, 1000 + 0.3 * 300));

    [Fact]
    public void A_closed_tier_leaves_its_people_to_later_ones() => Campaigns.Of("""
        rollout.supply = 1_000_000
        tiers = { outbreak = { when = "day >= 10", uptake = 0.9 }, routine = { ages = "65+", uptake = 0.5 } }
        schedules.one.first_dose = [{ after_days = 0, protection = 1 }]
        """, days: 12).Has((9, 100_000, 100_000), (10, 900_000, 900_000));

    [Fact]
    public void A_booster_can_open_after_a_tier_has_had_its_own() => Campaigns.Of("""
        rollout.supply = 100_000
        tiers = { old = { ages = "65+" }, young = { ages = "0-64" } }
        [schedules]
        primary = { already = [{ days_ago = 200, share = 1 }], first_dose = [{ after_days = 0, protection = 0 }] }
        old = { follows = "primary", tiers = "old", uptake = 0.75, first_dose = [{ after_days = 0, protection = 1 }] }
        young = { follows = "primary", tiers = "young", opens_after = "old", first_dose = [{ after_days = 0, protection = 0.5 }] }
        """, days: 5).Has((2, 150_000, 150_000), (3, 300_000, 225_000));

    [Theory]
    [InlineData("schedules.standard.uptake = 1")]
    [InlineData("schedules.standard.when = 'day > -1000'")]
    [InlineData("schedules.standard.take = 1")]
    public void A_key_that_asks_for_nothing_changes_nothing_in_a_published_plan(string key)
    {
        Simulator plain = Scenario.Load("greece").Deterministic(), changed = Runs.FromText($"base = 'greece'\n{key}").Deterministic();
        Assert.Equal(plain.Series("doses_given", "delay-50", "65+"), changed.Series("doses_given", "delay-50", "65+"));
        Runs.Near(plain.Values("deaths", "delay-50")[0], changed.Values("deaths", "delay-50")[0], 1e-12);
    }

    [Fact]
    public void Tiers_pick_groups_and_weights_divide_boosters_between_regions()
    {
        Simulator simulator = Campaigns.Of("""
            groups.region.shares = { north = 0.6, south = "rest" }
            groups.risk.shares = { high = { "0-64" = 0.1, "65+" = 0.4 }, low = "rest" }
            parameters.regional_share = { by = "region", north = 1, south = 3 }
            rollout.supply = 20_000
            tiers = { vulnerable = { risk = "high" }, others = { weights = "regional_share" } }
            schedules.primary = { already = [{ days_ago = 200, share = 1 }], first_dose = [{ after_days = 0, protection = 0 }] }
            schedules.booster = { follows = "primary", first_dose = [{ after_days = 0, protection = 1 }] }
            """, days: 12).Deterministic();
        Runs.Near(160_000, simulator.Total("protected", "high"), 1e-9);
        Runs.Near(96_000 + 20_000, simulator.Total("protected", "north"), 0, 4);
        Runs.Near(64_000 + 60_000, simulator.Total("protected", "south"), 0, 4);
    }
}
