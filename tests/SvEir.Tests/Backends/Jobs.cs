using System.Runtime.InteropServices;
using SvEir.Host.Backends.Cpu;
using SvEir.Host.Backends.Emitting;
using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;

namespace SvEir.Tests.Backends;

/// <summary>The bits of every value that something yields on a back end.</summary>
internal delegate long[] Job(IBackend backend);

internal static class Jobs
{
    public const int Deterministic = 0;

    /// <summary>Small and quick, with four policies.</summary>
    public static Job Small(int replicates) => Of(Scenario.Load("eu-dosing"), replicates);

    /// <summary>Points of `greece` that differ in their policy, coefficients, structure and first replicate.</summary>
    public static Job MixedPoints(int policies, bool deterministic)
    {
        var scenario = Scenario.Load("greece");
        Point PointOf(int i) => new(
            scenario.Policies[i % policies],
            scenario.Settings($"rt={0.9 + i / 50.0}", $"delayed_gap_days={60 + i % 2 * 24 + i % 5}"),
            1000 * (i % 3));
        return Of(scenario, deterministic ? Deterministic : 3, [.. Enumerable.Range(0, 23).Select(PointOf)]);
    }

    public static Job DailySeries(int replicates) => Of(Scenario.Load("greece"), replicates, [new("delay-50")], simulator =>
    [
        .. from outcome in simulator.Outcomes
           from age in simulator.AgesOf(outcome).TakeLast(2)
           from day in Enumerable.Range(0, simulator.Scenario.Calendar.Days)
           select new Measure(outcome.Name, age, new Period("", day, day)),
    ]);

    /// <summary>What a back end is given for every measure of a policy, by default the last.</summary>
    public static StepProgram ProgramOf(Scenario scenario, string? policy, bool deterministic)
    {
        var recorder = new Recorder();
        Simulator simulator = deterministic ? scenario.Deterministic(recorder) : scenario.Stochastic(1, recorder);
        simulator.Simulate([new Point(policy ?? scenario.Policies[^1])], 1, Comparison.AllMeasures(simulator));
        return recorder.Program!;
    }

    public static KernelCode CodeOf(Scenario scenario, string? policy, bool deterministic) =>
        KernelCode.Of(ProgramOf(scenario, policy, deterministic));

    /// <summary>By default, every measure of every policy. The model is compiled once, however many back ends run it.</summary>
    public static Job Of(Scenario scenario, int replicates, Point[]? points = null, Func<Simulator, Measure[]>? chosen = null)
    {
        var relay = new Relay();
        Simulator simulator = replicates == Deterministic ? scenario.Deterministic(relay) : scenario.Stochastic(replicates, relay);
        Measure[] measures = (chosen ?? Comparison.AllMeasures)(simulator);
        points ??= [.. scenario.Policies.Select(policy => new Point(policy))];
        return backend =>
        {
            relay.Target = backend;
            Evaluation values = simulator.Evaluate(points, simulator.Settings.Replicates, measures).ThrowIfAnyFailed();
            List<long> bits = [];
            foreach ((int point, int measure) in points.SelectMany((_, point) => measures.Select((_, measure) => (point, measure))))
            {
                bits.AddRange(MemoryMarshal.Cast<double, long>(values[point, measure]));

                // The next evaluation may be given this memory uncleared, and would pass without having run.
                values[point, measure].Fill(double.NaN);
            }
            return [.. bits];
        };
    }

    public static void MatchesSimdOn(this Job job, params IEnumerable<IBackend> backends)
    {
        long[] expected = job(new CpuBackend(CpuBackend.WidestVectors, 1));
        Assert.True(expected.Distinct().Count() > 1, "the job yields nothing to compare");
        foreach (IBackend backend in backends)
        {
            long[] found = job(backend);
            int same = expected.AsSpan().CommonPrefixLength(found);
            Assert.True(same == expected.Length, $"{backend.Description} differs at value {same} of {expected.Length}");
        }
    }

    private sealed class Recorder : IBackend
    {
        public StepProgram? Program { get; private set; }

        public string Name => "recorder";

        public string Description => Name;

        public int Threads => 1;

        public void Run(IEnumerable<Batch> batches) => Program = batches.Single().Program;

        public void Dispose() { }
    }

    private sealed class Relay : IBackend
    {
        public IBackend? Target { get; set; }

        public string Name => "relay";

        public string Description => Name;

        public int Threads => 1;

        public void Run(IEnumerable<Batch> batches) => Target!.Run(batches);

        public void Dispose() { }
    }
}
