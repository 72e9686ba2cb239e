using SvEir.Host.Backends.Cpu;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Simulation.Filtering;
using SvEir.Kernels.Filtering;

namespace SvEir.Host.Backends.Gpu.Filtering;

/// <summary>Short filters with every kind of noise, on which a device must give the CPU's bits and the CPU's ancestors.</summary>
internal static class FilterSelfTest
{
    /// <summary>These leave a filter's last chunk and the last warp part-filled.</summary>
    private const int Filters = 3, Particles = 75;

    private const string Toml = """
        population = 900
        time.days = 9
        compartments = { S = { initial = "rest" }, I = { initial = 30 }, R = {} }
        flows.infection = { from = "S", to = "I", rate = "0.5 * I / population" }
        flows.recovery = { from = "I", to = "R", rate = 0.2 }
        outcomes = { infections = { value = "infection" }, prevalence = { value = "at_end(I) / population", reduce = "last" } }
        """;

    private static readonly ObservedCount[] Counts =
    [
        new(0, Days("infections", 0, 1), 25, CountNoise.Poisson, Fraction: 0.8),
        new(0, Days("infections", 1, 5), 130, CountNoise.NegativeBinomial),
        new(0, Days("prevalence", 3, 3), 9, CountNoise.BinomialShare, Trials: 100),
        new(0, Days("infections", 5, 5), 20, CountNoise.Binomial, Fraction: 0.6),
        new(0, Days("infections", 8, 8), 50, CountNoise.Poisson),
    ];

    /// <summary>Null if the device agrees.</summary>
    public static string? Disagreement(ComputeDevice device)
    {
        using var team = new DeviceTeam([device], new DeviceSettings(Threads: 1, KernelChoice.Interpreted, _ => { }));
        using var cpu = new CpuBackend(CpuBackend.WidestVectors, threads: 1);
        Scenario scenario = Scenario.Of("self-test", TomlReader.ReadDocument(Toml, "the self-test of filters"));
        return NumbersOn(cpu, scenario).SequenceEqual(NumbersOn(team, scenario)) ? null : "it disagrees with the CPU in the self-test";
    }

    private static double[] NumbersOn(IBackend backend, Scenario scenario)
    {
        using var filter = new ParticleFilter(new Simulator(scenario, backend), Counts);
        var point = new Point(scenario.Reference);
        FilterPoint[] points = [.. Enumerable.Range(0, Filters).Select(chain => new FilterPoint(point, new FilterKey(chain, 0), [40]))];
        return [.. filter.Run(points, Particles, traces: true).SelectMany(result => result.Numbers())];
    }

    private static (Measure, double)[] Days(string outcome, int first, int last) =>
        [.. Enumerable.Range(first, last - first + 1).Select(day => (new Measure(outcome, null, new Period("", day, day)), 1.0))];
}
