using SvEir.Host.Analyses.Allocation;
using SvEir.Host.Scenarios;
using SvEir.Tests.Support;

namespace SvEir.Tests.Allocation;

public sealed class PublishedAllocationTests
{
    /// <summary>One test, since all its figures come from one long search. They are Tables S5 and S6 of Hogan et al. 2021.</summary>
    [Fact]
    public void The_global_search_gives_the_published_optima_and_fixed_strategies()
    {
        Scenario scenario = AllocationPlan.Resolve(Scenario.Load("global", Needs.Shared("studies/global/data")));
        AllocationResult result = new Allocator(new AllocationPlan(scenario.Deterministic())).Run();
        Dictionary<string, double?> values = AllocationWriter.Values(result).ToDictionary();

        Assert.Equal((85, 7_256_055_519, 850e6), (result.Best.Choices.Count, values["people"], values["budget_courses"]));
        Assert.Equal(1672, values["deaths_averted_per_million"]!.Value, 1.0);
        Assert.Equal(1532, values["optimum.life_years_lost.deaths_averted_per_million"]!.Value, 1.0);
        Assert.InRange(values["gap"]!.Value, 0, 1e-5);
        Assert.Equal(
            ["HIC 0-19, 30-39", "LIC 50+", "LMIC 55+", "UMIC 0-19", "UMIC 65+"],
            result.Best.Choices.Select(choice => $"{result.Plan.Settings[choice.Population.Setting].Name} {choice.Option.Label}")
                .Distinct().Order(StringComparer.Ordinal));
        (int, double)[] published = [(650, 0.59), (1324, 1.20), (1386, 1.25), (513, 0.46), (597, 0.53), (1308, 0.56)];
        foreach ((char name, (int perMillion, double per100)) in "ABCDEF".Zip(published))
        {
            Assert.Equal(perMillion, values[$"strategy.{name}.deaths_averted_per_million"]!.Value, 1.0);
            Assert.Equal(per100, values[$"strategy.{name}.deaths_averted_per_100_courses"]!.Value, 0.01);
        }
    }
}
