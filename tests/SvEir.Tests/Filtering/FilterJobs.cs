using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Simulation.Filtering;
using SvEir.Kernels.Filtering;
using SvEir.Tests.Backends;

namespace SvEir.Tests.Filtering;

/// <summary>Filters that use every part of the method, on which back ends are compared.</summary>
internal static class FilterJobs
{
    /// <summary>A random model, with counts near one of its replicates: overlapping sums, a gap, ages and each kind of noise.</summary>
    public static (Scenario Scenario, ObservedCount[] Counts) Random(int seed)
    {
        Scenario scenario = Runs.FromText(RandomModels.Toml(seed));
        Simulator simulator = scenario.Stochastic(1);
        double[] moved = simulator.Series("moved"), youngest = simulator.Series("moved", age: scenario.Ages.Labels[0]);
        double[] formula = simulator.Series("formula");
        ObservedCount[] counts =
        [
            .. ((int[])[1, 5, 13]).Select(first => Counts.Of("moved", first, first + 3, moved[first..(first + 4)].Sum())
                with { Noise = CountNoise.NegativeBinomial }),
            .. ((int[])[2, 3, 8, 14]).Select(day => Counts.Of("moved", day, day, Math.Floor(youngest[day] / 4), age: 0)
                with { Noise = CountNoise.Binomial, Fraction = 0.25 }),
            Counts.Of("formula", 9, 11, Math.Round(formula[9..12].Sum())),
        ];
        return (scenario, counts);
    }

    /// <summary>The filters, and then a run that goes on from them.</summary>
    public static Job OfRandom(int seed, int filters, int particles)
    {
        (Scenario scenario, ObservedCount[] counts) = Random(seed);
        return backend => Bits(scenario.Stochastic(1, backend), counts, new Point(scenario.Reference).Filters(filters, 50), particles);
    }

    /// <summary>Points that differ, one of which collapses and one of which is invalid.</summary>
    public static Job OfSmallSir(int particles)
    {
        ObservedCount[] counts =
        [
            .. SmallSir.Cases("first7"), Counts.Of("infections", 3, 9, 12), Counts.Of("background", 0, 4, 0),
            Counts.Of("infectious", 8, 8, 5) with { Noise = CountNoise.BinomialShare, Fraction = 0.02, Trials = 20 },
        ];
        Point invalid = SmallSir.At(1, 1) with { Settings = [new Setting("beta", -1, SmallSir.Scenario.Document.Place)] };
        Point[] points = [SmallSir.At(0.4, 0.15), SmallSir.At(0, 0.1), invalid, SmallSir.At(0.7, 0.4), SmallSir.At(0.6, 0.1)];
        FilterPoint[] filters = [.. points.Select((point, chain) => new FilterPoint(point, new FilterKey(chain, 3)))];
        return backend => Bits(SmallSir.Scenario.Stochastic(1, backend), counts, filters, particles);
    }

    /// <summary>By filter that has an ancestry: its point, with that as its past.</summary>
    public static Point[] GoingOn(Simulator simulator, ObservedCount[] counts, FilterPoint[] filters, IReadOnlyList<FilterResult> results)
    {
        int[] lastDays = new CountTable(counts).LastDays;
        return [.. filters.Zip(results).Where(pair => pair.Second.Ancestry is not null).Select((pair, draw) =>
            pair.First.Point with { Past = pair.Second.Ancestry!.ToPast(simulator.Settings.Seed, lastDays), FirstReplicate = draw })];
    }

    private static long[] Bits(Simulator simulator, ObservedCount[] counts, FilterPoint[] filters, int particles)
    {
        IReadOnlyList<FilterResult> results = simulator.Filter(counts, filters, particles, traces: true);
        Point[] points = GoingOn(simulator, counts, filters, results);
        Measure[] measures = Comparison.AllMeasures(simulator);
        Evaluation later = simulator.Evaluate(points, 1, measures).ThrowIfAnyFailed();
        return
        [
            .. results.Bits(),
            .. points.SelectMany((_, point) => measures.Select((_, measure) => BitConverter.DoubleToInt64Bits(later[point, measure][0]))),
        ];
    }
}
