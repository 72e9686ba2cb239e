using SvEir.Host.Simulation;
using SvEir.Tests.Faults;

namespace SvEir.Tests.Rollout;

public class TurnoverTests
{
    /// <summary>Under euler, everyone moves up an age group each day.</summary>
    private const string Conveyor = """
        stepping.scheme = "euler"
        flows.birth = { people = [100, 0, 0, 0], to = "S" }
        flows.ageing = { from = "S", rate = 1, to_age = "next" }

        """;

    private const string Nobody = "{ 0 = 0, 1 = 0, 2 = 0, '3+' = 0 }";

    [Fact]
    public void Infants_are_dosed_as_they_are_born()
    {
        Simulator simulator = Faulty.Load("infants").Deterministic();
        Assert.Equal((18_250, 0), (simulator.Value("given"), simulator.Value("unused")));
        Runs.Near(18_240, simulator.Value("vaccinated"), 1e-12);
        Assert.DoesNotContain("does not follow", simulator.Cautions(), StringComparison.Ordinal);
        Assert.Equal(18_250, Faulty.Load("infants").Stochastic(1).Value("given"));
    }

    [Fact]
    public void Those_who_decline_at_one_age_decline_at_the_next() => Campaigns.Of(Conveyor + """
        rollout = { supply = 1000, uptake = 0.8 }
        tiers.children.ages = "1+"
        schedules.one.first_dose = [{ after_days = 0, protection = 1 }]
        """, days: 21, Nobody).Has((21, 1600, 1600));

    [Theory]
    [InlineData("rollout.uptake = 0.8")]
    [InlineData("schedules.one.uptake = { 1 = 0.8, '3+' = 0.8, other = 0 }")]
    public void They_still_decline_after_an_age_at_which_nobody_is_asked(string uptake) => Campaigns.Of(Conveyor + $$"""
        rollout.supply = 1000
        tiers = { routine.ages = "1", school.ages = "3+" }
        schedules.one.first_dose = [{ after_days = 0, protection = 1 }]
        {{uptake}}
        """, days: 21, Nobody).Has((21, 1600, 1600));

    [Fact]
    public void A_booster_is_given_on_reaching_an_age() => Campaigns.Of(Conveyor + """
        rollout.supply = 1000
        tiers = { infants.ages = "1", children.ages = "3+" }
        schedules.one = { tiers = "infants", uptake = 0.9, first_dose = [{ after_days = 0, protection = 0.5 }] }
        [schedules.two]
        follows = "one"
        tiers = "children"
        uptake = { "3+" = 0.5, other = 0 }
        first_dose = [{ after_days = 1, protection = 1 }]
        """, days: 21, Nobody).Has((21, 20 * 90 + 18 * 45, 20 * 45 + 17 * 22.5));

    [Fact]
    public void Take_is_that_of_the_age_at_the_dose_however_people_age_afterwards() => Campaigns.Of(Conveyor + """
        rollout.supply = 1000
        tiers = { infants.ages = "1", children.ages = "3+" }
        [schedules.one]
        tiers = "infants"
        take = { 1 = 0.8, other = 0.1 }
        first_dose = [{ after_days = 0, protection = 0.25 }]
        gap_days = 1
        second_dose = [{ after_days = 0, protection = 0.5 }]
        [schedules.two]
        follows = "one"
        tiers = "children"
        uptake = 0.5
        take = { "3+" = 0.6, other = 0 }
        first_dose = [{ after_days = 0, protection = 1 }]
        """, days: 21, Nobody).Deterministic().Has(21, 2000 + 1900 + 18 * 50, 20 + 40 + 18 * (30 + 70 * 0.8 * 0.5));

    [Fact]
    public void Second_doses_follow_the_living_into_their_new_age()
    {
        Simulator simulator = Campaigns.Of("""
            flows.ageing = { from = "S", rate = 0.02, to_age = "next" }
            flows.death = { from = "all", rate = 0.01 }
            rollout.supply = [{ from = 1, doses = 1000 }, { from = 11, doses = 1000 }]
            tiers.young.ages = "0-64"
            [schedules.two]
            gap_days = 10
            when = "day == 1"
            first_dose = [{ after_days = 0, protection = 0 }]
            second_dose = [{ after_days = 0, protection = 1 }]
            """, days: 11).Deterministic();
        Runs.Near(1000 * Math.Exp(-0.3), simulator.Total("second", "0-64"), 1e-12);
        Runs.Near(1000 * Math.Exp(-0.1), simulator.Total("second"), 1e-3);
        Runs.Near(simulator.Total("second"), simulator.Total("protected"), 1e-12);
    }

    [Fact]
    public void Blind_doses_fall_on_newborns_who_have_been_infected_too()
    {
        Simulator simulator = Campaigns.Of(Conveyor.Replace("from = \"S\"", "from = \"all\"", StringComparison.Ordinal) + """
            compartments.R = {}
            flows.infection = { from = "S", to = "R", people = [25, 0, 0, 0] }
            rollout = { supply = 40, blind_to_infection = true }
            tiers.infants.ages = "1"
            schedules.one = { when = "day > 1", share = 1, share_of = "delivery-left", first_dose = [{ after_days = 0, protection = 1 }] }
            """, days: 11, Nobody).Deterministic();
        simulator.Has(11, 400, 300);
    }

    [Fact]
    public void Births_and_ageing_stay_within_each_region()
    {
        Simulator simulator = Campaigns.Of(Conveyor + """
            groups.region.shares = { north = 0.7, south = "rest" }
            rollout.supply = 1000
            tiers.infants = { ages = "1", region = "south" }
            schedules.one.first_dose = [{ after_days = 0, protection = 1 }]
            """, days: 10, "{ 0 = 100, 1 = 100, 2 = 100, '3+' = 100 }").Deterministic();
        simulator.Has(10, 300, 300);
        Runs.Near(300, simulator.Total("protected", "south"), 1e-12);
    }
}
