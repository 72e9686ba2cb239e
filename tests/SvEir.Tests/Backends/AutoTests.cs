using ILGPU.Runtime.OpenCL;
using SvEir.Host.Backends;
using SvEir.Host.Backends.Gpu;
using SvEir.Host.Scenarios;

namespace SvEir.Tests.Backends;

[Collection(nameof(SharedDevices))]
public class AutoTests
{
    private readonly List<string> notes = [];

    [Fact]
    public void A_default_run_asks_no_driver()
    {
        using var auto = new AutoBackend(BackendTable.Create("simd", 1), name => throw new InvalidOperationException(name), Assert.Fail);
        Jobs.Of(Scenario.Load("greece"), 1000)(auto);
        Assert.Equal("simd", auto.Name);
    }

    [Fact]
    public void Jobs_add_up_until_a_GPU_is_worth_compiling_for_and_auto_says_so()
    {
        var gpu = new FakeGpu();
        using var auto = new AutoBackend(BackendTable.Create("simd", 1), _ => [gpu], notes.Add)
        {
            LeastSeconds = 0.002,
            LeastLanes = 1,
            LeastGain = 0,
        };
        int jobs = 0;
        for (; notes.Count == 0 && jobs < 100; jobs++)
        {
            Assert.Equal("simd", auto.Name);
            Jobs.Small(9).MatchesSimdOn(auto);
        }

        Assert.InRange(jobs, 2, 99);
        Assert.StartsWith("Moving to cuda: cuda, fake 0 ran a trial", Assert.Single(notes), StringComparison.Ordinal);
        Assert.Equal("cuda", auto.Name);
    }

    [Fact]
    public void A_GPU_that_loses_the_race_is_not_used() => StaysOnSimd(_ => [new FakeGpu()], "times the speed of simd", leastGain: 1e9);

    [Fact]
    public void A_GPU_that_disagrees_is_not_used() =>
        StaysOnSimd(name => name == "cuda" ? [new FakeGpu { Miscompiles = true }] : [], "disagrees with the CPU");

    [Fact]
    public void An_OpenCL_device_that_is_a_CPU_is_not_used() =>
        StaysOnSimd(name => name == "opencl" ? [new OpenClDevice(0, SharedDevices.Pocl().Device)] : [], "no GPU was found");

    [Fact]
    public void The_CPU_finishes_the_job_of_a_GPU_that_fails()
    {
        var gpu = new FakeGpu { Error = CLError.CL_DEVICE_NOT_AVAILABLE };
        using AutoBackend auto = Eager(_ => [gpu]);
        Jobs.Small(3)(auto);
        gpu.LargestBuffer = 0;

        // Five structures make five batches, so some are in hand and some still to come when it fails.
        var scenario = Scenario.Load("greece");
        Point[] points = [.. Enumerable.Range(0, 5).Select(i => new Point("delay-50", scenario.Settings($"delayed_gap_days={50 + i}")))];
        Jobs.Of(scenario, 200, points).MatchesSimdOn(auto, auto);

        Assert.Equal(2, notes.Count);
        Assert.EndsWith("CL_DEVICE_NOT_AVAILABLE. Going on with simd.", notes[1], StringComparison.Ordinal);
    }

    private AutoBackend Eager(Func<string, ComputeDevice[]> find, double leastGain = 0) =>
        new(BackendTable.Create("simd", 2), find, notes.Add) { LeastSeconds = 0, LeastLanes = 1, LeastGain = leastGain };

    private void StaysOnSimd(Func<string, ComputeDevice[]> find, string reason, double leastGain = 0)
    {
        using AutoBackend auto = Eager(find, leastGain);
        Jobs.Small(9).MatchesSimdOn(auto, auto);
        Assert.Equal("simd", auto.Name);
        Assert.StartsWith("Staying on simd", Assert.Single(notes), StringComparison.Ordinal);
        Assert.Contains(reason, notes[0], StringComparison.Ordinal);
    }
}
