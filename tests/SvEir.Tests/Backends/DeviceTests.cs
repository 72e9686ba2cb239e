using ILGPU.Runtime.OpenCL;
using SvEir.Host.Backends;
using SvEir.Host.Backends.Gpu;
using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Kernels.Steps;

namespace SvEir.Tests.Backends;

/// <summary>How a job is cut up: by memory, by time and between devices.</summary>
[Collection(nameof(SharedDevices))]
public class DeviceTests(SharedDevices shared)
{
    [Fact]
    public void Two_devices_share_one_batch()
    {
        FakeGpu[] devices = [new(0), new(1)];
        using var backend = new DeviceBackend(devices, SharedDevices.Strict());

        Jobs.Of(Scenario.Load("eu-dosing"), 101, [new("adaptive")]).MatchesSimdOn(backend);

        Assert.All(devices, device => Assert.True(device.HasWorked));
    }

    [Fact]
    public void Devices_are_compiled_for_side_by_side()
    {
        using var meeting = new Barrier(2);
        using FakeGpu first = new(0) { Meeting = meeting }, second = new(1) { Meeting = meeting };
        Assert.Empty(DeviceTeam.Test([first, second], deterministic: false).Refusals);
    }

    [Fact]
    public void Running_out_of_memory_shrinks_the_batch_until_not_even_one_replicate_fits()
    {
        var device = new FakeGpu();
        using var backend = new DeviceBackend([device], SharedDevices.Strict());
        Assert.Null(device.Fault(deterministic: false));

        // More than the self-test has left allocated, which would be used again without asking.
        device.LargestBuffer = 300_000;
        Jobs.Small(1501).MatchesSimdOn(backend);
        Assert.InRange(device.Refusals, 1, 20);
        Assert.InRange(device.MostBytes, 1, device.LargestBuffer);

        device.LargestBuffer = 16;
        var error = Assert.Throws<DeviceException>(() => Jobs.Of(Scenario.Load("greece"), 40)(backend));
        Assert.Contains("(fake 0) failed: it has too little free memory", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Any_other_failure_of_a_driver_ends_the_job_with_its_name()
    {
        var device = new FakeGpu { Error = CLError.CL_DEVICE_NOT_AVAILABLE };
        using var backend = new DeviceBackend([device], SharedDevices.Strict());
        Assert.Null(device.Fault(deterministic: false));
        device.LargestBuffer = 0;

        var error = Assert.Throws<DeviceException>(() => Jobs.Small(301)(backend));
        Assert.Equal("cuda device 0 (fake 0) failed: its driver reported CL_DEVICE_NOT_AVAILABLE.", error.Message);
    }

    [Theory]
    [InlineData("ilgpu-cpu", 5)]
    [InlineData("opencl", 5)]
    [InlineData("opencl", Jobs.Deterministic)]
    public void One_step_in_each_launch_and_a_few_lanes_at_a_time_change_no_digit(string name, int replicates)
    {
        ComputeDevice device = shared[name].Devices[0];
        Assert.Null(device.Fault(replicates == Jobs.Deterministic));
        (TimeSpan time, long bytes) = (device.LaunchTime, device.MostBytes);
        (device.LaunchTime, device.MostBytes) = (TimeSpan.Zero, 20_000);
        try
        {
            Jobs.Small(replicates).MatchesSimdOn(shared[name]);
        }
        finally
        {
            (device.LaunchTime, device.MostBytes) = (time, bytes);
        }
    }

    /// <summary>On a made-up clock, the lead-in is almost free, and a day costs four times as much once the epidemic spreads.</summary>
    [Theory]
    [InlineData(0.01, 20)]
    [InlineData(1, 50)]
    [InlineData(60, 1010)]
    public void Launches_cover_each_step_once_and_stay_far_below_a_watchdog(double millisecondsADay, int mostLaunches)
    {
        static double CostOf(int step) => step switch
        {
            < 40 => 0.001,
            < 300 => 1,
            _ => 4,
        };
        var program = new StepProgram(false, [], new Sections(0, 0, 0, LeadInDays: 40), new int[1040], [], 0, 0, [], []);
        List<int> steps = [];
        List<double> launches = [];
        Pacing.Run(program, -1, program.Steps, TimeSpan.FromMilliseconds(100), (first, end) =>
        {
            int[] covered = [.. Enumerable.Range(first, end - first)];
            steps.AddRange(covered);
            launches.Add(covered.Sum(step => millisecondsADay * CostOf(step)));
            return TimeSpan.FromMilliseconds(launches[^1]);
        });

        Assert.Equal(Enumerable.Range(-1, 1041), steps);
        Assert.InRange(launches.Max(), 0, 400);
        Assert.InRange(launches.Count, 1, mostLaunches);
    }
}
