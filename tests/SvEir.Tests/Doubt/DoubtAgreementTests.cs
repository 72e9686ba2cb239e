using SvEir.Host.Analyses.Run;
using SvEir.Host.Backends;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Tests.Backends;

namespace SvEir.Tests.Doubt;

[Collection(nameof(SharedDevices))]
public class DoubtAgreementTests(SharedDevices devices)
{
    [Theory]
    [InlineData("scalar")]
    [InlineData("simd")]
    [InlineData("ilgpu-cpu")]
    [InlineData("opencl")]
    public void A_run_under_doubt_has_the_same_digits_on_every_back_end_and_thread_count(string name)
    {
        Scenario scenario = Runs.FromText(
            Gamble.Toml + "[run]\nreplicates = 37\nuncertain = { risk = \"beta:3:7\" }\ndraws.values = { known_risk = [0.2, 0.3, 0.4] }");
        using IBackend one = BackendTable.Create("simd", 1);
        using IBackend several = BackendTable.Create(name == "scalar" ? name : "simd", 7);
        RunResult expected = RunPlan.Of(scenario, one, []).Execute();
        RunResult actual = RunPlan.Of(scenario, name is "scalar" or "simd" ? several : devices[name], []).Execute();

        Assert.Equal(expected.Rows, actual.Rows);
        Assert.True(expected.Choice!.Main.Information.Value > 0);
        Assert.Equal(expected.Choice.Main.Information, actual.Choice!.Main.Information);
    }
}
