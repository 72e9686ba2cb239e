using SvEir.Tests.Faults;

namespace SvEir.Tests.Doubt;

/// <summary>Answers whose numbers would be right and whose meaning would not.</summary>
public sealed class MisleadingAnswerTests : IDisposable
{
    private const string Model = """
        population = { "0-64" = 60, "65+" = 40 }
        time.days = 4
        groups.region.shares = { north = 0.5, south = 0.5 }
        parameters.beta = 0.001
        compartments.S.initial = "rest"
        flows.infection = { from = "S", chance = "beta" }
        outcomes.infections.value = "infection"

        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    /// <summary>Of 400 person-days at 0.001, none ends in an infection two times in three.</summary>
    [Fact]
    public void A_gain_whose_median_is_zero_is_still_told()
    {
        scratch.Write("s.toml", Model + "policies = { open = {}, closed = { beta = 0 } }");
        Tell("run", "s.toml").Says("closed has fewer infections than open on average, by 0.", "in under half of the replicates");
    }

    [Theory]
    [InlineData("day,region,cases\n1,South,2\n2,South,1\n", "south")]
    [InlineData("day,south\n1,2\n2,1\n", "south")]
    [InlineData("day,age,cases\n1,65+,2\n2,65+,1\n", "65+")]
    public void Counts_of_some_people_that_are_fitted_to_everyone_get_a_warning(string counts, string people)
    {
        scratch.Write("s.toml", Model);
        scratch.Write("c.csv", counts);
        Tell("calibrate", "s.toml", "--observed", "c.csv", "--outcome", "infections", "--method", "likelihood", "--deterministic")
            .Says($"seem to be of {people}, but are fitted to everyone", "--ages");
    }

    /// <summary>100 people at 0.5 for two days and at 0 from then on.</summary>
    [Fact]
    public void Draws_of_a_parameter_and_of_its_later_value_go_together()
    {
        scratch.Write("s.toml", Model);
        scratch.Write("d.csv", "beta.day 3,beta\n0,0.5\n");
        Tell("run", "s.toml", "--draws", "d.csv", "--deterministic").Says("Infections: 75 ");
    }

    [Fact]
    public void Chains_that_disagree_get_a_warning_and_a_policy_that_follows_the_draw_gets_none()
    {
        scratch.Write("s.toml", Model + "policies = { open = {}, half = { beta = '0.5 * baseline(beta)' } }");
        IEnumerable<string> rows = Enumerable.Range(0, 120).Select(draw => $"{1 + draw / 60},{0.1 * (draw / 60) + draw * 37 % 60 / 1e3}\n");
        scratch.Write("d.csv", ".chain,beta\n" + string.Concat(rows));
        string told = Tell("run", "s.toml", "--draws", "d.csv", "--deterministic");
        told.Says("the chains of these draws disagree: beta has an R-hat of");
        Assert.DoesNotContain("not the drawn one", told, StringComparison.Ordinal);
    }

    private string Tell(params string[] arguments)
    {
        Finished finished = scratch.Sveir(arguments);
        return string.Join(' ', $"{finished.Succeeded()} {finished.Errors}".Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries));
    }
}
