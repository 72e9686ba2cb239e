using System.Globalization;
using System.Text.RegularExpressions;
using SvEir.Host.Analyses;
using SvEir.Host.Backends;
using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Simulation.Filtering;
using SvEir.Host.Text;
using SvEir.Kernels.Filtering;

namespace SvEir.Benchmarks;

/// <summary>
/// Times the particle filter on one thread, in turn with a yardstick. A time is the process's CPU time for one particle to take one
/// step of a day, with its share of binding points, weighing and resampling.
/// </summary>
internal static partial class FilterSpeed
{
    /// <summary>Each time is the least of this many, since other work on a machine can only add to it.</summary>
    private const int Rounds = 5;

    private const int FiltersInACall = 16;

    /// <summary>In a round of ours, and in one of the yardstick's.</summary>
    private const double ParticleSteps = 6e7, YardstickSteps = 6e6;

    private static readonly Problem[] Problems =
    [
        new("sir", "incidence.csv", "infections", StepsPerDay: 4, [("beta", 0.2), ("gamma", 0.1)]),
        new("flu", "flu.csv", "in_bed", StepsPerDay: 5, [("beta", 3), ("mu_i", 1), ("mu_bed", 0.5), ("rho", 0.95)]),
    ];

    /// <param name="yardstick">A command that takes MODEL FILE PARTICLES RUNS VALUES... and prints ns_per_particle_step=N.</param>
    /// <param name="folder">Holds each problem's MODEL.toml, and its counts as day,count.</param>
    public static int Compare(string yardstick, string folder)
    {
        using IBackend backend = BackendTable.Create(BackendTable.Simd, threads: 1);
        Console.WriteLine($"Nanoseconds a particle-step on {backend.Description}:");
        Console.WriteLine("| Model | Particles | sveir | Yardstick | Yardstick / sveir | Bytes allocated a filter |");
        Console.WriteLine("|---|---|---|---|---|---|");
        foreach (Problem problem in Problems)
        {
            string file = Path.Combine(folder, problem.Data);
            ObservedCount[] counts = [.. File.ReadLines(file).Skip(1).Select(line => CountOf(problem.Outcome, line))];
            var simulator = new Simulator(AnalysisTable.Load(Path.Combine(folder, $"{problem.Model}.toml")), backend);
            using var filter = new ParticleFilter(simulator, counts);
            foreach (int particles in (int[])[128, 1000, 10_000])
            {
                double stepsInAFilter = (double)particles * (counts[^1].Day + 1) * problem.StepsPerDay;
                int calls = (int)Math.Ceiling(ParticleSteps / stepsInAFilter / FiltersInACall);
                double ours = double.PositiveInfinity, other = double.PositiveInfinity, bytes = 0;
                for (int round = 0; round < Rounds; round++)
                {
                    (double nanoseconds, bytes) = Time(filter, problem, simulator.Scenario.Reference, particles, calls);
                    ours = Math.Min(ours, nanoseconds / stepsInAFilter);
                    other = Math.Min(other, Yardstick(yardstick, problem, file, particles, Math.Ceiling(YardstickSteps / stepsInAFilter)));
                }
                Console.WriteLine($"| {problem.Model} | {particles:N0} | {ours:0.0} | {other:0.0} | {other / ours:0.0} | {bytes:N0} |");
            }
        }
        return 0;
    }

    /// <summary>For each filter. Every point is a little different, and is made anew, as a sampler's are.</summary>
    private static (double Nanoseconds, double Bytes) Time(ParticleFilter filter, Problem problem, string policy, int particles, int calls)
    {
        var place = new Place("benchmark");
        var points = new FilterPoint[FiltersInACall];
        (TimeSpan start, long allocated) = (Environment.CpuUsage.TotalTime, GC.GetTotalAllocatedBytes(precise: true));
        for (int call = 0; call < calls; call++)
        {
            for (int chain = 0; chain < points.Length; chain++)
            {
                double scale = 1 + chain * 1e-6;
                Setting[] settings = [.. problem.Values.Select(value => new Setting(value.Name, value.Value * scale, place))];
                points[chain] = new FilterPoint(new Point(policy, settings), new FilterKey(chain, call));
            }
            if (!filter.Run(points, particles).All(result => double.IsFinite(result.LogLikelihood)))
            {
                throw new InvalidOperationException($"A filter of {problem.Model} ended early, so its time would mean nothing.");
            }
        }
        double filters = calls * FiltersInACall;
        TimeSpan taken = Environment.CpuUsage.TotalTime - start;
        return (taken.TotalNanoseconds / filters, (GC.GetTotalAllocatedBytes(precise: true) - allocated) / filters);
    }

    private static ObservedCount CountOf(string outcome, string line)
    {
        int[] cells = [.. line.Split(',').Select(cell => int.Parse(cell, CultureInfo.InvariantCulture))];
        var measure = new Measure(outcome, null, new Period("", cells[0] - 1, cells[0] - 1));
        return new ObservedCount(0, [(measure, 1)], cells[1], CountNoise.Poisson);
    }

    private static double Yardstick(string command, Problem problem, string file, int particles, double runs)
    {
        string[] words = command.Split(' ');
        string output = Programs.Run(
            words[0], [.. words[1..], problem.Model, file, $"{particles}", $"{runs}", .. problem.Values.Select(value => $"{value.Value}")]);
        return double.Parse(YardstickTime().Match(output).Groups[1].Value, CultureInfo.InvariantCulture);
    }

    [GeneratedRegex(@"ns_per_particle_step=(\S+)")]
    private static partial Regex YardstickTime();

    private sealed record Problem(string Model, string Data, string Outcome, int StepsPerDay, (string Name, double Value)[] Values);
}
