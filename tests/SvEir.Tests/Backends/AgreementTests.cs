using SvEir.Host.Backends;
using SvEir.Host.Backends.Cpu;
using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;

namespace SvEir.Tests.Backends;

/// <summary>The interpreter gives the bits of simd on one thread. "cpu" is scalar and each vector width, on 1 and 7 threads.</summary>
[Collection(nameof(SharedDevices))]
public class AgreementTests(SharedDevices devices)
{
    private static readonly string[] Names = ["cpu", "ilgpu-cpu", "opencl"];

    public static TheoryData<string> Backends => [.. Names];

    public static MatrixTheoryData<string, bool> BackendsAndModes => new(Names, [false, true]);

    public static MatrixTheoryData<string, string, bool> BuiltInRuns => new(Names, BuiltIns.Scenarios.Names, [false, true]);

    [Theory]
    [MemberData(nameof(BuiltInRuns))]
    public void Each_built_in_has_the_same_digits(string backend, string name, bool deterministic)
    {
        var scenario = Scenario.Load(name);
        bool heavy = name is "global" or "france" or "autumn-booster";
        Point[]? points = heavy ? [new(scenario.Policies[1])] : null;
        int replicates = heavy ? 2 : 17;
        Check(backend, Jobs.Of(scenario, deterministic ? Jobs.Deterministic : replicates, points));
    }

    [Fact]
    public void Fused_loops_have_the_digits_of_the_interpreter()
    {
        IBackend[] Fused() =>
            [.. CpuBackend.UsableVectors.Select(bits => new CpuBackend(bits, 2) { Fusing = new FusedDays(leastSteps: 0) })];
        Jobs.Of(Scenario.Load("global"), Jobs.Deterministic, [new("all-ages")]).MatchesSimdOn(Fused()[0]);
        Jobs.Of(Scenario.Load("greece"), Jobs.Deterministic).MatchesSimdOn(Fused());
        Assert.All(
            Enumerable.Range(0, 12), seed => Jobs.Of(Runs.FromText(RandomModels.Toml(seed)), Jobs.Deterministic).MatchesSimdOn(Fused()));
    }

    [Fact]
    public void So_has_a_long_run_of_one_lane_in_narrow_vectors() =>
        Jobs.Of(Scenario.Load("global"), Jobs.Deterministic, [new("all-ages")]).MatchesSimdOn(BackendTable.Create(BackendTable.Simd, 2));

    /// <summary>Some blocks lie within one policy's replicates, and some across two.</summary>
    [Fact]
    public void So_have_blocks_that_share_one_copy_of_their_coefficients() => Jobs.Of(Scenario.Load("greece"), 211).MatchesSimdOn(
        CpuBackend.UsableVectors.Append(CpuBackend.Scalar).Select(bits => new CpuBackend(bits, 7) { LeastNumbersToShare = 0 }));

    [Theory]
    [MemberData(nameof(BackendsAndModes))]
    [Trait("Category", SharedDevices.Heavy)]
    public void So_has_a_campaign_with_every_key(string backend, bool deterministic) =>
        Check(backend, Jobs.Of(Rollout.CombinedCampaignTests.Everything, deterministic ? Jobs.Deterministic : 3));

    [Theory]
    [MemberData(nameof(Backends))]
    public void So_have_1001_replicates(string backend) => Check(backend, Jobs.Of(Scenario.Load("greece"), 1001, [new("delay-100")]));

    [Theory]
    [MemberData(nameof(BackendsAndModes))]
    public void So_have_batches_that_mix_points_and_structures(string backend, bool deterministic) =>
        Check(backend, Jobs.MixedPoints(policies: 4, deterministic));

    [Theory]
    [MemberData(nameof(BackendsAndModes))]
    public void So_have_daily_series(string backend, bool deterministic) =>
        Check(backend, Jobs.DailySeries(deterministic ? Jobs.Deterministic : 35));

    [Theory]
    [MemberData(nameof(BackendsAndModes))]
    public void So_have_random_models(string backend, bool deterministic)
    {
        // Not Assert.All, which would turn a skip for want of a device into a failure.
        for (int seed = 0; seed < 24; seed++)
        {
            Check(backend, Jobs.Of(Runs.FromText(RandomModels.Toml(seed)), deterministic ? Jobs.Deterministic : 17));
        }
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void So_has_a_job_in_which_nothing_depends_on_the_state(string backend) =>
        Check(backend, Jobs.Of(Scenario.Load("eu-dosing"), 3, chosen: simulator => [simulator.MeasureOf("doses_given")]));

    [Theory]
    [MemberData(nameof(Backends))]
    public void The_logistic_function_of_1_has_the_same_bits_and_is_right(string backend)
    {
        Scenario scenario = Runs.FromText("""
            population = { "0+" = 1 }
            time = { days = 2 }
            compartments = { A = { initial = "rest" }, B = {} }
            flows.move = { from = "A", chance = 0.5, to = "B" }
            outcomes.logistic = { value = "1 / (1 + exp(-A - B))", reduce = "last" }
            outcomes.moved = { value = "move" }
            """);
        Check(backend, Jobs.Of(scenario, Jobs.Deterministic));
        Check(backend, Jobs.Of(scenario, 5));
        Assert.Equal(0.7310585786300049, scenario.Deterministic(Named(backend).First()).Values("logistic")[0], 1e-15);
    }

    private IEnumerable<IBackend> Named(string backend) => backend != "cpu" ? [devices[backend]] :
        from bits in CpuBackend.UsableVectors.Append(CpuBackend.Scalar)
        from threads in (int[])[1, 7]
        select new CpuBackend(bits, threads);

    private void Check(string backend, Job job) => job.MatchesSimdOn(Named(backend));
}
