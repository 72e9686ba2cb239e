using SvEir.Host.Simulation;

namespace SvEir.Tests.Faults;

public class PlanFaultTests
{
    [Theory]
    [InlineData("1.9", 346)]
    [InlineData("3", 547)]
    [InlineData("101", 18_432)]
    public void Fractions_of_an_offer_add_up(string supply, int given) =>
        Assert.Equal(given, Faulty.Load("trickle", $"doses_per_day={supply}").Deterministic().Value("given", "campaign"));

    [Fact]
    public void Fractions_of_a_supply_that_does_not_keep_add_up() => Assert.Equal(182, Faulty
        .Changed("trickle", "rollout = { supply = 0.5, keep_unused = false }\nschedules.single.share_of = \"stock\"")
        .Deterministic().Value("given"));

    [Theory]
    [InlineData("", 292, 73)]
    [InlineData("tiers.all.weights = [1, 4]", 73, 292)]
    public void A_trickle_is_shared_between_ages_as_a_flood_would_be(string tiers, int young, int old)
    {
        Simulator simulator =
            Faulty.Changed("trickle", $"rollout.supply = 1\nschedules.single.share_of = \"stock\"\n{tiers}").Deterministic();
        Runs.Near(young, simulator.Value("given", age: "0-64"), 0, 1);
        Runs.Near(old, simulator.Value("given", age: "65+"), 0, 1);
    }

    [Fact]
    public void Blind_doses_miss_as_often_when_only_some_are_eligible()
    {
        Simulator simulator = Faulty.Changed("share", """
            rollout = { supply = "2000 * (day == 50)", eligible = "population / 2", blind_to_infection = true }
            flows.x.rate = 0.01
            schedules.first = false
            outcomes.on_second = { value = "at_end(sum_over(vaccine, S * b)) * (day == 50)", reduce = "sum" }
            """).Deterministic();
        Runs.Near(2000 * Math.Exp(-0.5), simulator.Value("on_second"), 1e-9);
    }

    [Fact]
    public void A_small_stock_is_shared_as_asked()
    {
        Simulator simulator = Faulty.Load("share", "per_day=1").Deterministic();
        Runs.Near(100, simulator.Value("on_first"), 0, 1);
        Runs.Near(100, simulator.Value("on_second"), 0, 1);
    }

    [Theory]
    [InlineData("oldest-first", 100_000, 0, 100_000)]
    [InlineData("oldest-first", 250_000, 50_000, 200_000)]
    [InlineData("youngest-first", 100_000, 100_000, 0)]
    [InlineData("together", 100_000, 80_000, 20_000)]
    public void A_tier_is_filled_in_its_order(string order, int limit, int young, int old)
    {
        Simulator simulator = Faulty.Changed("tier", $"tiers.first = {{ people = {limit}, order = \"{order}\" }}").Deterministic();
        Assert.Equal((young, old), (simulator.Value("given", "campaign", age: "0-64"), simulator.Value("given", "campaign", age: "65+")));
    }

    [Fact]
    public void A_share_that_is_far_exceeded_gets_a_note()
    {
        Simulator simulator = Faulty.Load("share", "opening_stock=200000").Deterministic();
        Assert.Equal(100_000, simulator.Value("on_first"));
        simulator.Cautions().Says("share.toml:17", "gives 100%", "share of 50%");
        Assert.Empty(Faulty.Load("share").Deterministic().Cautions());
    }

    [Theory]
    [InlineData("infants", "flows.birth.people = \"S / 365\"", "does not follow birth")]
    [InlineData("two-strata", "", "first level, 'low', because A lies across region. Name a level with to_level")]
    [InlineData("vaccine", "flows.waning = { from = \"R\", rate = 0.01, to = \"S\" }", "whatever level they once had")]
    [InlineData("vaccine", "flows.birth = { people = 10, to = \"R\" }", "each of the 2 age groups")]
    [InlineData("vaccine", "rollout.from = 400",
        "none of the 3,650,000 doses delivered is given. See the rollout's 'from', its uptake and the tiers. (Under campaign.)")]
    [InlineData("vaccine", "rollout.supply = [{ from = 1, doses = 5 }, { from = 366, doses = 5 }]",
        "this delivery, and any later one, comes after")]
    [InlineData("sir", "parameters.r0 = { \"day 1\" = 2, \"day 400\" = 1 }", "comes after the last day, day 365")]
    [InlineData("sir", "compartments.I.initial = 0.3", "round to nobody")]
    [InlineData("clock-moving", "strata.vaccine.doses_move = [\"S\"]\n" +
        "flows.again = { from = \"R\", rate = \"(1 - protection) * S / population\" }", "keeps_time = true")]
    public void A_scenario_that_will_not_do_what_it_seems_to_gets_a_note(string name, string change, string note) =>
        Faulty.Changed(name, change).Stochastic(1).Cautions().Says("Note: ", note);

    [Fact]
    public void Check_prints_the_notes()
    {
        using var scratch = new Scratch();
        Finished check = scratch.Sveir("check", Faulty.PathOf("two-strata"));
        check.Succeeded();
        check.Errors.Says("Note: ", "two-strata.toml:", "Name a level with to_level");
    }
}
