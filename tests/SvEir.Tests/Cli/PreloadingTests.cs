using SvEir.Host.Analyses;
using SvEir.Host.Scenarios;

namespace SvEir.Tests.Cli;

public class PreloadingTests
{
    /// <summary>A job ignores its faults, so one would show only as a slower start.</summary>
    [Fact]
    public void Preloading_runs_to_its_end()
    {
        var preloading = new Preloading(new BackendChoice(Name: null, Threads: 1, Devices: []));
        Assert.Null(Record.Exception(Preloading.LoadForAnyJob));
        Assert.Null(Record.Exception(() => preloading.LoadFor(Scenario.Load("greece"))));
    }
}
