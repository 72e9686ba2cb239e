using ILGPU.Runtime.OpenCL;
using SvEir.Host.Backends;
using SvEir.Host.Backends.Gpu;
using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;

namespace SvEir.Tests.Backends;

[Collection(nameof(SharedDevices))]
public class AutoTests
{
    private readonly List<string> notes = [];

    private DeviceSettings Noting => new(2, KernelChoice.Interpreted, notes.Add);

    [Fact]
    public void A_default_run_asks_no_driver()
    {
        using var auto = new AutoBackend(BackendTable.Create("simd", 1), name => throw new InvalidOperationException(name), Noting);
        Jobs.Of(Scenario.Load("greece"), 1000)(auto);
        Assert.Equal("simd", auto.Name);
        Assert.Equal(BackendTable.Create("simd", 1).WantedLanes, auto.WantedLanes);
        Assert.Empty(notes);
    }

    [Fact]
    public void Jobs_add_up_until_a_GPU_is_worth_compiling_for_and_auto_says_so()
    {
        var gpu = new FakeGpu();
        using var auto = new AutoBackend(BackendTable.Create("simd", 1), _ => [gpu], Noting)
        {
            LeastSeconds = 0.002,
            LeastLanes = 1,
            Racing = Won,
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
    public void A_GPU_that_loses_the_race_is_not_used()
    {
        var auto = new AutoBackend(BackendTable.Create("simd", 2), _ => [new FakeGpu()], Noting)
        {
            LeastSeconds = 0,
            LeastLanes = 1,
            LeastGain = 1e9,
        };
        StaysOnSimd(auto, "times the speed of simd");
    }

    /// <summary>The CPU's first slice of `global` is small, and yet enough work.</summary>
    [Fact]
    public void A_long_run_of_global_seeks_a_GPU_at_once()
    {
        using var auto = new AutoBackend(BackendTable.Create("simd", 16), name => throw new NotSupportedException(name), Noting);
        Simulator simulator = Scenario.Load("global").Stochastic(200_000, auto);
        Point[] policies = [.. simulator.Policies.Select(policy => new Point(policy))];
        Measure[] measures = Comparison.AllMeasures(simulator);

        var sought = Assert.Throws<NotSupportedException>(() => simulator.Stream([policies], 200_000, measures).First());
        Assert.Equal("cuda", sought.Message);
    }

    [Fact]
    public void Slices_grow_once_a_GPU_has_won_and_small_batches_stay_on_the_CPU()
    {
        var gpu = new FakeGpu();
        using var auto = new AutoBackend(BackendTable.Create("simd", 1), _ => [gpu], Noting)
        {
            LeastSeconds = 0,
            LeastLanes = 1,
            Racing = (_, _, _) => new RaceResult(Gain: 2, LeastLanes: 100),
        };
        using IEnumerator<Slice> slices = Slice.Cut([[new Point("any")]], 200_000, measures: 512, () => auto.WantedLanes).GetEnumerator();
        Assert.True(slices.MoveNext());
        Assert.Equal(Slice.UsualValues / 512, slices.Current.Replicates);

        Jobs.Small(3).MatchesSimdOn(auto);

        Assert.False(gpu.HasWorked);
        Assert.True(slices.MoveNext());
        Assert.True(slices.Current.IsLast);
    }

    [Fact]
    public void A_GPU_that_disagrees_is_not_used() =>
        StaysOnSimd(Eager(name => name == "cuda" ? [new FakeGpu { Miscompiles = true }] : []), "disagrees with the CPU");

    [Fact]
    public void An_OpenCL_device_that_is_a_CPU_is_not_used() =>
        StaysOnSimd(Eager(name => name == "opencl" ? [new OpenClDevice(0, SharedDevices.Pocl().Device)] : []), "no GPU was found");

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

    private static RaceResult Won(IBackend gpus, IBackend cpu, bool deterministic) => new(Gain: 2, LeastLanes: 1);

    private AutoBackend Eager(Func<string, ComputeDevice[]> find) =>
        new(BackendTable.Create("simd", 2), find, Noting) { LeastSeconds = 0, LeastLanes = 1, Racing = Won };

    private void StaysOnSimd(AutoBackend auto, string reason)
    {
        using (auto)
        {
            Jobs.Small(9).MatchesSimdOn(auto, auto);
        }
        Assert.Equal("simd", auto.Name);
        Assert.StartsWith("Staying on simd", Assert.Single(notes), StringComparison.Ordinal);
        Assert.Contains(reason, notes[0], StringComparison.Ordinal);
    }
}
