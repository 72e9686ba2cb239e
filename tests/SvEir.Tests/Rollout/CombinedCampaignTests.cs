using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;

namespace SvEir.Tests.Rollout;

public class CombinedCampaignTests
{
    internal static Scenario Everything =>
        Scenario.Load(Path.Combine(Needs.Repository, "tests", "SvEir.Tests", "Rollout", "everything.toml"));

    [Fact]
    public void Doses_and_people_are_conserved_and_the_modes_agree()
    {
        (Simulator expected, Simulator sampled) = (Everything.Deterministic(), Everything.Stochastic(32));
        Assert.True(expected.Total("expired") > 1000);
        Runs.Near(450_000 + 90 * 2500, expected.Total("accounted") + expected.Total("unused"), 0, 1e-5);
        Runs.Near(1e6 + expected.Total("gained"), expected.Total("people"), 1e-12);
        Assert.Equal(sampled.Values("gained").Select(gained => 1e6 + gained), sampled.Values("people"));
        Runs.Near(expected.Total("boosted"), sampled.Values("boosted").Average(), 1e-3);
        Runs.Near(expected.Total("infections"), sampled.Values("infections").Average(), 0.02);
    }

    /// <summary>A booster that nobody accepts turns the phases after its wait into pools: the manual quotes the effect.</summary>
    [Theory]
    [InlineData(10)]
    [InlineData(60)]
    public void Pools_are_close_to_cohorts_in_a_large_epidemic(int wait)
    {
        const string Epidemic = """
            compartments.I.initial = 50
            compartments.R = {}
            flows.infection = { from = "S", to = "I", rate = "0.32 * (1 - protection) * total(I) / 1e6" }
            flows.recovery = { from = "I", to = "R", mean_days = 5 }
            outcomes.infections.value = "infection"
            rollout.supply = 6000
            [schedules.primary]
            first_dose = [
                { after_days = 14, protection = 0.8 }, { after_days = 70, protection = 0.5 }, { after_days = 120, protection = 0.1 }]

            """;
        string booster = $"[schedules.booster]\nfollows = 'primary'\nwait_days = {wait}\nuptake = 0\nfirst_dose = [{{ after_days = 0 }}]";
        double byCohort = Campaigns.Of(Epidemic, days: 365).Deterministic().Total("infections");
        Assert.InRange(byCohort, 3e5, 9e5);
        Runs.Near(byCohort, Campaigns.Of(Epidemic + booster, days: 365).Deterministic().Total("infections"), 0.003);
    }
}
