using SvEir.Host.Simulation;
using SvEir.Tests.Reference.Generation;
using SvEir.Tests.Reference.Simulation;

namespace SvEir.Tests.Reference;

public class DeterministicTests(ITestOutputHelper output)
{
    [Fact]
    public void Random_models_agree_with_the_reference_simulator()
    {
        List<double> differences = [];
        Sample.Check(50, scenario => differences.AddRange(Differences(scenario.Write(), scenario.Policies)));
        output.WriteLine($"{differences.Count} values; the largest relative difference is {differences.Max():g2}.");
    }

    /// <summary>
    /// Rare among the models: prior doses that have yet to take effect, behind overdue cohorts; two waits for the people of one dose, with
    /// ageing; the axes of group_share and shared_out(); a target that is all but met; a share of doses that is just whole; and a tier that
    /// closes before dosing begins.
    /// </summary>
    [Theory]
    [InlineData(301)]
    [InlineData(1251)]
    [InlineData(1808)]
    [InlineData(400)]
    [InlineData(1487)]
    [InlineData(6729)]
    [InlineData(470)]
    [InlineData(2478)]
    [InlineData(4916)]
    public void Rare_combinations_agree_with_the_reference_simulator(int seed)
    {
        var scenario = new RandomScenario(seed, AgeUse.Any);
        Assert.NotEmpty(Differences(scenario.Write(), scenario.Policies));
    }

    /// <summary>Cohorts are alike and merge from day 10; or differ, and stay apart until day 100. Low supply builds a backlog.</summary>
    [Theory]
    [InlineData("0.85", 1000, 120)]
    [InlineData("0.85", 9, 120)]
    [InlineData("[0.3, 0.9, 0.6, 0.6]", 1000, 100)]
    [InlineData("[0.3, 0.9, 0.6, 0.6]", 9, 100)]
    public void The_cohorts_of_an_ageing_population_are_followed_exactly(string take, int supply, int days) =>
        Assert.NotEmpty(Differences(TwoChances(take, supply, days), ["baseline"]));

    /// <summary>The bound that docs/campaigns.md gives. The reference never merges.</summary>
    [Theory]
    [InlineData(1000)]
    [InlineData(9)]
    public void Merging_old_cohorts_that_differ_moves_a_result_by_little(int supply) =>
        Assert.NotEmpty(Differences(TwoChances("[0.3, 0.9, 0.6, 0.6]", supply, 200), ["baseline"], tolerance: 1e-4));

    private static Written TwoChances(string take, int supply, int days) =>
        new($$"""
            population = { 0 = 900, 1 = 100, 2 = 500, "3+" = 2000 }
            time.days = {{days}}
            stepping.scheme = "euler"
            strata.vaccine = { doses_move = ["S"], properties = { protection = 0 } }
            compartments.S = { initial = "rest", across = "vaccine" }
            flows.birth = { people = [40, 0, 0, 0], to = "S" }
            flows.ageing = { from = "S", rate = 0.05, to_age = "next" }
            outcomes.given = { value = "doses_given" }
            outcomes.protected = { value = "sum_over(vaccine, S * protection)" }
            tiers = { infants.ages = "0-1", children.ages = "2" }
            stocks = { routine.supply = 60, second.supply = {{supply}} }

            [schedules.routine]
            stock = "routine"
            tiers = ["infants"]
            take = {{take}}
            first_dose = [{ after_days = 1, protection = 0.8 }, { after_days = 9, protection = 0.5 }]

            [schedules.second]
            stock = "second"
            tiers = ["children"]
            follows = ["routine"]
            wait_days = 3
            uptake = 0.7
            take = 0.6
            first_dose = [{ after_days = 2, protection = 1 }]
            """);

    /// <summary>Asserts that the engine refuses nothing and agrees on every outcome, by age.</summary>
    private static List<double> Differences(Written written, string[] policies, double tolerance = Sample.Tolerance)
    {
        List<double> differences = [];
        Simulator engine = Engine.Load(written).Deterministic();
        foreach (string policy in policies)
        {
            var setup = new Setup(written.Toml, policy, stochastic: false, written.Settings);
            Reading[] readings = engine.Readings(setup);
            double[][] actual = engine.Read(policy, readings);
            double[] expected = Outcomes.Read(setup, new Replicate(setup), readings);
            for (int index = 0; index < readings.Length; index++)
            {
                differences.Add(Sample.Agree(expected[index], actual[index][0], (policy, readings[index]), tolerance));
            }
        }
        return differences;
    }
}
