using MathNet.Numerics.Statistics;
using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Simulation.Filtering;
using SvEir.Kernels.Filtering;

namespace SvEir.Tests.Filtering;

/// <summary>Makes observations, and reads what filters make of them.</summary>
internal static class Counts
{
    /// <summary>The sum over some days, counted from 0.</summary>
    public static ObservedCount Of(string outcome, int first, int last, double count, int? age = null) => new(
        0, [.. Enumerable.Range(first, last - first + 1).Select(day => (new Measure(outcome, age, new Period("", day, day)), 1.0))],
        count, CountNoise.Poisson);

    public static FilterPoint[] Filters(this Point point, int count, params double[] sizes) =>
        [.. Enumerable.Range(0, count).Select(index => new FilterPoint(point, new FilterKey(index % 8, index / 8), sizes))];

    public static IReadOnlyList<FilterResult> Filter(
        this Simulator simulator, IReadOnlyList<ObservedCount> counts, FilterPoint[] filters, int particles, bool traces = false)
    {
        using var filter = new ParticleFilter(simulator, counts);
        return filter.Run(filters, particles, traces);
    }

    /// <summary>Asserts that the mean likelihood is within 4 standard errors of a value, and that those are small.</summary>
    /// <param name="known">The standard error of the expected value.</param>
    public static void AverageTo(this IReadOnlyList<FilterResult> results, double expected, double mostError, double known = 0)
    {
        Assert.All(results, result => Assert.Null(result.Error));
        (double mean, double sd) = results.Select(result => Math.Exp(result.LogLikelihood - expected)).MeanStandardDeviation();
        double error = sd / Math.Sqrt(results.Count) / mean;
        TestContext.Current.TestOutputHelper?.WriteLine($"{expected + Math.Log(mean):0.0000} ± {error:0.0000}, for {expected:0.0000}");
        Assert.InRange(error, 1e-9, mostError);
        Runs.Near(0, Math.Log(mean), 0, 4 * double.Hypot(error, known), "the log of the mean likelihood, less the expected one");
    }

    /// <summary>The bits of all that the filters found.</summary>
    public static long[] Bits(this IReadOnlyList<FilterResult> results) =>
        [.. results.SelectMany(result => result.Numbers()).Select(BitConverter.DoubleToInt64Bits)];
}
