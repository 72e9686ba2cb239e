using ILGPU.Runtime.OpenCL;
using SvEir.Host.Backends;
using SvEir.Host.Backends.Emitting;
using SvEir.Host.Backends.Gpu;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation.Filtering;
using SvEir.Kernels.Filtering;
using SvEir.Tests.Backends;

namespace SvEir.Tests.Filtering;

/// <summary>Filters, and runs that go on from them, give simd's digits and ancestors on every device.</summary>
[Collection(nameof(SharedDevices))]
public class DeviceFilterTests(SharedDevices devices)
{
    private readonly List<string> notes = [];

    private DeviceSettings Noting => new(2, KernelChoice.Interpreted, notes.Add);

    [Fact]
    public void The_emulation_of_a_GPU_gives_the_same_digits()
    {
        FilterJobs.OfSmallSir(1).MatchesSimdOn(devices[BackendTable.IlgpuCpu]);
        FilterJobs.OfSmallSir(65).MatchesSimdOn(devices[BackendTable.IlgpuCpu]);
        FilterJobs.OfRandom(3, 2, 23).MatchesSimdOn(devices[BackendTable.IlgpuCpu]);
    }

    [Theory]
    [Trait("Category", SharedDevices.Heavy)]
    [InlineData(BackendTable.Cuda, false)]
    [InlineData(BackendTable.Cuda, true)]
    [InlineData(BackendTable.OpenCl, false)]
    [InlineData(BackendTable.OpenCl, true)]
    public void So_do_PTX_and_OpenCL_with_either_kernel(string name, bool compiled)
    {
        DeviceBackend backend = devices[name, compiled ? KernelChoice.Compiled : KernelChoice.Interpreted];

        FilterJobs.OfSmallSir(1).MatchesSimdOn(backend);
        FilterJobs.OfSmallSir(333).MatchesSimdOn(backend);
        FilterJobs.OfRandom(5, 3, 37).MatchesSimdOn(backend);

        Assert.True(!compiled || backend.Description.EndsWith("compiled kernel", StringComparison.Ordinal));
    }

    [Fact]
    public void A_guard_that_fails_on_a_device_is_reported() => Assert.Matches(
        "of a negative number on day 2", ParticleFilterTests.WithFailingGuard(devices[BackendTable.IlgpuCpu], 600)[1].Error?.Message);

    [Fact]
    [Trait("Category", SharedDevices.Heavy)]
    public void A_compiled_kernel_that_disagrees_leaves_the_filters_to_the_interpreter()
    {
        var backend = new DeviceBackend(devices[BackendTable.Cuda].Devices, Noting with { Kernel = KernelChoice.Compiled });
        SharedDevices.StandIn($"gpus=1 kernel=Kernel_{KernelWriter.EntryName} unfused=1");
        Scenario scenario = Runs.FromText(SmallSir.Toml + "\nfused = { value = \"exp(S * I / 700) + log(1 + I * R)\" }");
        ObservedCount[] counts = [.. Enumerable.Range(0, 20).Select(day => Counts.Of("fused", day, day, 5))];
        Job job = on => scenario.Stochastic(1, on).Filter(counts, SmallSir.At(0.6, 0.1).Filters(3), 40).Bits();

        job.MatchesSimdOn(backend);

        Assert.Contains("a compiled kernel disagrees with the CPU", Assert.Single(notes), StringComparison.Ordinal);
    }

    [Fact]
    [Trait("Category", SharedDevices.Heavy)]
    public void Auto_shares_filters_among_GPUs_within_their_memory_and_the_CPU_finishes_if_one_fails()
    {
        FakeGpu[] gpus = [new(0), new(1), new(2) { LacksDoubles = true }];
        using var auto = new AutoBackend(BackendTable.Create("simd", 2), _ => gpus, Noting)
        {
            LeastSeconds = 0,
            LeastParticles = 1000,
            Racing = (_, _, _) => new RaceResult(10, 1),
        };
        Job Filters(int count, int particles) => on =>
            SmallSir.Scenario.Stochastic(1, on).Filter(SmallSir.Cases("first7"), SmallSir.At(0.6, 0.1).Filters(count), particles).Bits();

        Filters(9, 111).MatchesSimdOn(auto);
        Assert.Empty(notes);

        Filters(9, 112).MatchesSimdOn(auto);
        Assert.Equal(("cuda", 2), (auto.Name, notes.Count));
        Assert.Equal("cuda device 2 (fake 2) cannot run particle filters: it has no double precision.", notes[1]);

        Array.ForEach(gpus, gpu => gpu.LargestBuffer = 100_000);
        Filters(24, 200).MatchesSimdOn(auto);
        Assert.True(gpus.Sum(gpu => gpu.Refusals) > 0 && notes.Count == 2);

        Array.ForEach(gpus, gpu => gpu.Error = CLError.CL_DEVICE_NOT_AVAILABLE);
        Filters(2, 5000).MatchesSimdOn(auto, auto);
        Assert.EndsWith("CL_DEVICE_NOT_AVAILABLE. Going on with simd.", Assert.Single(notes[2..]), StringComparison.Ordinal);
    }

    [Fact]
    [Trait("Category", SharedDevices.Heavy)]
    public void The_kernel_rounds_each_operation_once_and_uses_no_platform_maths()
    {
        var kernel = typeof(FilterKernel).GetMethod(nameof(FilterKernel.Run))!;

        Assert.DoesNotMatch(@"\.approx|\.ftz|\b(add|sub|mul|mad|div)\.f(32|64)|copysign|\bcall\b|\.local", GeneratedCode.Ptx(kernel));
        Assert.DoesNotMatch(@"\b(exp|exp2|log|log2|pow|fmin|fmax|native_\w+)\s*\(", GeneratedCode.OpenCl(kernel));
    }
}
