using SvEir.Host.Backends;
using SvEir.Host.Backends.Gpu;
using SvEir.Host.Scenarios;

namespace SvEir.Tests.Backends;

/// <summary>
/// What <see cref="AgreementTests"/> leaves out for want of time: compiled kernels on PoCL, and both kinds of kernel on the stand-in
/// CUDA driver. A compiled kernel that is withdrawn fails the test.
/// </summary>
[Collection(nameof(SharedDevices))]
[Trait("Category", SharedDevices.Heavy)]
public class CompiledAgreementTests(SharedDevices devices)
{
    private static readonly string[] Names = [BackendTable.Cuda, BackendTable.OpenCl];

    public static MatrixTheoryData<string, bool> BackendsAndModes => new(Names, [false, true]);

    public static MatrixTheoryData<string, string, bool> BuiltInRuns => new(Names, BuiltIns.Scenarios.Names, [false, true]);

    [Theory]
    [MemberData(nameof(BuiltInRuns))]
    public void Each_built_in_has_the_digits_of_simd(string backend, string name, bool deterministic)
    {
        var scenario = Scenario.Load(name);
        int replicates = name is "global" or "autumn-booster" ? 1 : 5;
        Check(backend, Jobs.Of(scenario, deterministic ? Jobs.Deterministic : replicates, [new(scenario.Policies[^1])]));
    }

    [Theory]
    [MemberData(nameof(BackendsAndModes))]
    public void So_has_the_model_that_uses_every_operation(string backend, bool deterministic) =>
        Check(backend, Jobs.Of(SelfTest.Scenario(deterministic), deterministic ? Jobs.Deterministic : 35));

    [Theory]
    [MemberData(nameof(BackendsAndModes))]
    public void So_have_batches_that_mix_points_and_structures(string backend, bool deterministic) =>
        Check(backend, Jobs.MixedPoints(policies: 2, deterministic));

    [Theory]
    [MemberData(nameof(BackendsAndModes))]
    public void So_have_daily_series(string backend, bool deterministic) =>
        Check(backend, Jobs.DailySeries(deterministic ? Jobs.Deterministic : 3));

    [Theory]
    [MemberData(nameof(BackendsAndModes))]
    public void So_have_random_models(string backend, bool deterministic)
    {
        // PoCL takes seconds over each kernel.
        int models = backend == BackendTable.OpenCl ? 6 : 16;
        for (int seed = 0; seed < models; seed++)
        {
            Check(backend, Jobs.Of(Runs.FromText(RandomModels.Toml(seed)), deterministic ? Jobs.Deterministic : 5));
        }
    }

    private void Check(string backend, Job job)
    {
        DeviceBackend compiled = devices[backend, KernelChoice.Compiled];
        compiled.Devices[0].Compiled.AnyUsed = false;
        job.MatchesSimdOn(backend == BackendTable.Cuda ? [compiled, devices[backend]] : [compiled]);
        Assert.True(compiled.Devices[0].Compiled.AnyUsed);
    }
}
