using SvEir.Host.Analyses.Optimization;
using SvEir.Host.Backends;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;

namespace SvEir.Tests.Optimization;

public class SharesTests
{
    private const string Sir = """
        time.days = 60
        run = { deterministic = true, replicates = 48 }
        strata.vaccine = { doses_move = ["S"], properties = { protection = 0 } }
        compartments = { S = { initial = "rest", across = "vaccine" }, I = { initial = 20 }, R = {} }
        flows.infection = { from = "S", to = "I", rate = "r0 / 3 * (1 - protection) * I / population" }
        flows.recovery = { from = "I", to = "R", mean_days = 3 }
        rollout.supply = [{ from = 1, to = 4, doses = 20_000 }]
        tiers.everyone = { weights = "weights" }
        schedules.single.first_dose = [{ after_days = 0, protection = 0.9 }]
        outcomes.infections.value = "infection"
        optimize = { shares = "weights", minimize = "infections" }

        """;

    [Theory]
    [InlineData(3, 60)]
    [InlineData(7, 8)]
    public void A_small_case_is_as_good_as_an_exhaustive_search(int groups, int parts)
    {
        Simulator simulator = Load(Sir + Separate(groups) + "parameters.weights = 1");
        int[][] divisions = [.. Divisions(groups, parts)];
        Point[] grid = [.. divisions.Select(division => new Point(
            simulator.Scenario.Reference, [new("weights", ListEntry.Of(division.Select(part => (double)part), default))]))];
        Evaluation infections = simulator.Evaluate(grid, 1, [simulator.MeasureOf("infections")]).ThrowIfAnyFailed();
        int least = Enumerable.Range(0, grid.Length).MinBy(point => infections[point, 0][0]);

        var found = OptimizationResult.Find(new OptimizationPlan(simulator));
        Assert.InRange(found.Winner.Values[0].Value, 0, infections[least, 0][0]);
        Assert.Equal(
            divisions[least].Select(part => (double)part / parts), found.Winner.Position!.Select(step => (double)step / Axis.Fine),
            (a, b) => Math.Abs(a - b) <= 1.0 / parts);
        Assert.True(found.Comparators[0].Gains[0].Value > 100);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(13)]
    public void Own_shares_that_are_best_come_back_exactly_though_they_lie_between_steps(int groups)
    {
        Simulator simulator = Load(Separate(groups) + """
            time.days = 1
            run.deterministic = true
            compartments.S.initial = "rest"
            parameters.weights = "1 / age"
            outcomes.miss.value = "r0 * sqrt(abs(weights / total(weights) - (1 / age) / total(1 / age)) + 1e-6)"
            optimize = { shares = "weights", minimize = "miss" }
            """);
        var found = OptimizationResult.Find(new OptimizationPlan(simulator));
        double sum = Enumerable.Range(0, groups).Sum(age => 1 / (age + 0.5));
        Assert.Equal(2 / sum, (double)found.Plan.Space.CellsAt(found.Winner.Position!)[0], 1e-15);
        Assert.Equal(0, found.Comparators[0].Gains[0].Value, 1e-10);
    }

    [Fact]
    public void Where_chance_alone_tells_shares_apart_the_winner_never_scores_worse_than_the_scenarios_own()
    {
        // Equal shares are best, and so flat around them that a search fits its own random numbers.
        List<double> gains = [];
        for (int seed = 1; seed <= 8; seed++)
        {
            Simulator simulator = Load($$"""
                population = { "0" = 1000, "1" = 1000, "2" = 1000 }
                time.days = 1
                run = { seed = {{seed}}, replicates = 16 }
                parameters.weights = "1 / 3"
                compartments = { S.initial = "rest", I = {} }
                flows.infection = { from = "S", to = "I", chance = "0.2 + weights ^ 4 / 2" }
                outcomes.infections.value = "infection"
                optimize = { shares = "weights", minimize = "infections", points = 300 }
                """);
            gains.Add(OptimizationResult.Find(new OptimizationPlan(simulator)).Comparators[0].Gains[0].Value);
        }
        Assert.Equal(0, gains.Min());
    }

    [Fact]
    public void A_stochastic_search_of_many_shares_starts_from_a_deterministic_one_and_may_choose_more_than_shares()
    {
        string scenario = Sir.Replace("deterministic = true, ", "").Replace("r0 / 3", "(1 + (extra - 0.3) ^ 2) * r0 / 3")
            .Replace("minimize =", "search_replicates = 8, vary.extra = '0:1', minimize =");
        Simulator simulator = Load(scenario + Separate(7) + "parameters.weights = { '0-3' = 1, other = 2 }\nparameters.extra = 0.9");
        var found = OptimizationResult.Find(new OptimizationPlan(simulator));
        Assert.True(found.Search.Rehearsed > found.Search.Trials.Count);
        Assert.Equal(0.3, found.Winner.Position![0] / 1e4, 0.03);
        Assert.True(found.Comparators[0].Gains[0].Low > 1000);
    }

    [Theory]
    [InlineData("{ by = 'region', other = 1 }")]
    [InlineData("'total_in(region, population)'")]
    public void Doses_are_divided_between_regions_as_well_as_by_an_exhaustive_search(string own)
    {
        Simulator simulator = Load(Sir.Replace("I / population", "mix(contacts, I / population)") + $$"""
            population = { "0-64" = 60_000, "65+" = 20_000 }
            contacts = [[0.75, 0.25], [0.75, 0.25]]
            groups.region.shares = { north = 0.5, south = 0.3, east = "rest" }
            groups.region.mixing = { north = [0.98, 0.01, 0.01], south = [0.02, 0.98, 0], east = [0.02, 0, 0.98] }
            parameters.r0 = { by = "region", north = 2.5, south = 1.6, east = 1.9 }
            parameters.weights = {{own}}
            """);
        string[] names = ["weights.north", "weights.south", "weights.east"];
        Point PointOf(int[] parts) => new("baseline", [.. names.Zip(parts, (name, part) => new Setting(name, part, default))]);
        Point[] grid = [.. Divisions(3, 40).Select(PointOf)];
        Evaluation infections = simulator.Evaluate(grid, 1, [simulator.MeasureOf("infections")]).ThrowIfAnyFailed();
        double least = Enumerable.Range(0, grid.Length).Min(point => infections[point, 0][0]);

        var found = OptimizationResult.Find(new OptimizationPlan(simulator));
        Assert.Equal(names, found.Plan.Space.Decisions.Select(decision => decision.Name));
        Assert.InRange(found.Winner.Values[0].Value, 0.999 * least, least);
        double[] ownShares = own.Contains("population") ? [0.5, 0.3, 0.2] : [1 / 3.0, 1 / 3.0, 1 / 3.0];
        SearchSpace space = found.Plan.Space;
        Assert.Equal(ownShares, space.CellsAt(space.Own[0].Position).Cast<double>(), (a, b) => Math.Abs(a - b) < 1e-12);
    }

    /// <summary>Single years of age that never meet, and differ in size and in transmission.</summary>
    private static string Separate(int groups)
    {
        IEnumerable<string> people = Enumerable.Range(0, groups).Select(group => $"'{group}' = {8000 + 3000 * (group * 5 % 7)}");
        return $"population = {{ {string.Join(", ", people)} }}\nparameters.r0 = '1.2 + 0.25 * age'\n";
    }

    private static IEnumerable<int[]> Divisions(int groups, int parts) => groups == 1
        ? [[parts]]
        : Enumerable.Range(0, parts + 1).SelectMany(first => Divisions(groups - 1, parts - first).Select(rest => (int[])[first, .. rest]));

    private static Simulator Load(string toml) => new(Support.Runs.FromText(toml), BackendTable.Create("simd", 1));
}
