using SvEir.Host.Backends.Cpu;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Tests.Backends;
using static SvEir.Tests.Groups.GroupModels;

namespace SvEir.Tests.Groups;

/// <summary>A model with groups against the same epidemic written without them.</summary>
public class MixingTests
{
    private const string Coupled = TwoAges + RegionsAndRisk + Sir + """
        parameters.seeds = { by = "region", north = { by = "risk", high = 0, low = 20 }, south = 0 }
        parameters.exposure = { by = "risk", high = 0.7, low = { by = "region", north = 1, south = 1.2 } }

        """;

    private static readonly string[] Regions = ["north", "south"], Risks = ["high", "low"], Ages = ["0-64", "65+"];

    [Fact]
    public void Coupled_regions_match_one_large_matrix()
    {
        double[,] mixing = { { 0.9, 0.1 }, { 0.15, 0.85 } }, contacts = { { 10, 1 }, { 4, 2 } }, riskShare = { { 0.1, 0.4 }, { 0.9, 0.6 } };
        double[] regionShare = [0.6, 0.4], people = [800_000, 200_000];
        (int Region, int Risk, int Age)[] cells = [.. Enumerable.Range(0, 8).Select(i => (i / 4, i / 2 % 2, i % 2))];
        string List(Func<(int Region, int Risk, int Age), object> value) => $"[{string.Join(", ", cells.Select(value))}]";
        Simulator flat = Runs.FromText($$"""
            ages = ["0", "1", "2", "3", "4", "5", "6", "7"]
            population = {{List(cell => people[cell.Age] * regionShare[cell.Region] * riskShare[cell.Risk, cell.Age])}}
            contacts = {{List(me => List(met => mixing[me.Region, met.Region] * riskShare[met.Risk, met.Age] * contacts[me.Age, met.Age]))}}
            parameters.seeds = [0, 0, 20, 20, 0, 0, 0, 0]
            parameters.exposure = [0.7, 0.7, 1, 1, 0.7, 0.7, 1.2, 1.2]

            """ + Sir).Deterministic();
        Simulator grouped = Runs.FromText(Coupled).Deterministic();

        foreach ((int index, (int region, int risk, int age)) in cells.Index())
        {
            foreach (string outcome in (string[])["infections", "peak"])
            {
                string who = $"{Regions[region]}/{Risks[risk]}/{Ages[age]}";
                Runs.Near(flat.Values(outcome, age: $"{index}")[0], grouped.Values(outcome, age: who)[0], 1e-9, what: who);
            }
        }
        Assert.InRange(grouped.Values("infections", age: "south")[0], 200_000, 400_000);
        Runs.Near(flat.Values("r")[0], grouped.Values("r")[0], 1e-9);
        Runs.Near(flat.Values("peak")[0], grouped.Values("peak")[0], 1e-9);
    }

    [Fact]
    public void Uncoupled_regions_match_separate_runs()
    {
        const string Ageing = """
            flows.ageing = { from = "all", rate = 0.002, to_age = "next" }
            parameters.exposure = 1

            """;
        const string North = """{ "0-64" = 500_000, "65+" = 100_000 }""", South = """{ "0-64" = 30_000, "65+" = 70_000 }""";
        const string Contacts = "contacts = [[10, 1], [4, 2]]\n";
        Simulator both = Runs.FromText(Contacts + Sir + Ageing + $$"""
            population = { by = "region", north = {{North}}, south = {{South}} }
            groups.region.mixing = { north = { north = 1 }, south = { south = 1 } }
            parameters.seeds = { by = "region", north = 10, south = 300 }
            """).Deterministic();

        foreach ((string region, string people, int seeds) in ((string, string, int)[])[("north", North, 10), ("south", South, 300)])
        {
            Simulator alone = Runs.FromText(Contacts + Sir + Ageing + $"population = {people}\nparameters.seeds = {seeds}").Deterministic();
            Runs.Near(alone.Values("peak")[0], both.Values("peak", age: region)[0], 1e-12);
            Assert.All(Ages, age => Runs.Near(
                alone.Values("infections", age: age)[0], both.Values("infections", age: $"{region}/{age}")[0], 1e-12));
        }
    }

    /// <summary>Whole doses fall a little differently on subgroups than on ages, which is all that sets greece apart.</summary>
    [Theory]
    [InlineData("greece", "delay-100", "deaths", 1e-5)]
    [InlineData("eu-dosing", "adaptive", "deaths", 1e-5)]
    [InlineData("france", "strong-supply", "deaths_per_million", 1e-9)]
    [InlineData("global", "all-ages", "deaths", 1e-9)]
    public void Splitting_a_built_in_changes_nothing(string name, string policy, string outcome, double share)
    {
        Simulator whole = Scenario.Load(name).Deterministic();
        Simulator split = Runs.FromText($$"""
            base = "{{name}}"
            run.policies = ["{{policy}}"]
            groups.risk.shares = { high = "0.1 + age / 300", low = "rest" }
            """).Deterministic();

        foreach (string? age in (string?[])[null, whole.Scenario.Ages.Labels[^1]])
        {
            Runs.Near(whole.Values(outcome, policy, age: age)[0], split.Values(outcome, policy, age: age)[0], share);
        }
        Assert.DoesNotContain(split.Cautions.All, note => note.Contains("group_share") || note.Contains("shared_out"));
    }

    [Fact]
    public void A_policy_can_close_the_borders_on_a_day()
    {
        Simulator simulator = Runs.FromText(TwoAges + Sir + """
            groups.region.shares = { north = 0.6, south = "rest" }
            groups.region.mixing = { north = ["1 - travel", "travel"], south = ["travel", "1 - travel"] }
            parameters = { travel = 0.1, exposure = 1, seeds = { by = "region", north = 10, other = 0 } }
            policies = { open = {}, late = { travel = { "day 1" = 0, "day 30" = 0.1 } } }
            """).Deterministic();

        double[] south = simulator.Series("infections", "late", "south");
        Assert.Equal(29, Array.FindIndex(south, infections => infections > 0));
        Assert.True(simulator.Series("infections", "open", "south")[0] > 0);
    }

    /// <summary>Seven regions and five ages leave a remainder in every loop, and the points give lanes different matrices.</summary>
    [Theory]
    [InlineData(Jobs.Deterministic)]
    [InlineData(5)]
    [InlineData(70)]
    public void Every_width_of_vector_has_the_same_digits(int replicates)
    {
        string Row(int from) =>
            string.Join(", ", Enumerable.Range(0, 7).Select(to => to == from ? "'stay'" : $"{1 + (3 * from + to) % 5}"));
        Scenario scenario = Runs.FromText(Sir.Replace("120", "12") + $$"""
            ages = ["0-9", "10-29", "30-49", "50-69", "70+"]
            population = "1e6 * pyramid(80, 0)"
            contacts = "plausible_contacts(10)"
            parameters = { stay = 50, exposure = 1, seeds = { by = "region", r0 = 200, other = 0 } }
            outcomes.local = { value = "total_in(region, I) * largest_in(age, R)" }
            groups.risk = { shares = { high = 0.2, low = 0.8 }, mixing = [[0.5, 0.5], [0.125, 0.875]] }
            groups.region.mixing_as = "counts"
            groups.region.shares = { r0 = "rest", r1 = 0.1, r2 = 0.1, r3 = 0.2, r4 = 0.05, r5 = 0.1, r6 = 0.15 }
            groups.region.mixing = [{{string.Join(", ", Enumerable.Range(0, 7).Select(from => $"[{Row(from)}]"))}}]
            """);
        Point[] points = [.. Enumerable.Range(1, 3).Select(i => new Point("baseline", scenario.Settings($"stay={20 * i}")))];

        Jobs.Of(scenario, replicates, points).MatchesSimdOn(
        [
            .. CpuBackend.UsableVectors.Append(CpuBackend.Scalar).Select(bits => new CpuBackend(bits, 2)),
            new CpuBackend(CpuBackend.WidestVectors, 1) { Fusing = new FusedDays(leastSteps: 0) },
        ]);
    }

    [Fact]
    public void Stochastic_regions_have_the_deterministic_mean_and_their_own_luck()
    {
        Scenario scenario = Runs.FromText(TwoAges + Sir.Replace("rk4", "exponential") + """
            groups.region = { shares = { north = 0.5, south = 0.5 }, mixing = [[1, 0], [0, 1]] }
            parameters = { seeds = 5000, exposure = 1 }
            """);
        Simulator simulator = scenario.Stochastic(400);
        (double[] north, double[] south) = (simulator.Values("infections", age: "north"), simulator.Values("infections", age: "south"));

        Runs.Near(scenario.Deterministic().Values("infections", age: "north")[0], north.Average(), 1e-3);
        Assert.InRange(MathNet.Numerics.Statistics.Correlation.Pearson(north, south), -0.2, 0.2);
    }
}
