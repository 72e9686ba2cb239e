using SvEir.Host.Models;
using SvEir.Kernels.Filtering;
using SvEir.Kernels.Lanes;

namespace SvEir.Host.Simulation.Filtering;

/// <summary>The counts of a fit, with what follows from them alone. An observation is known by its place among those given.</summary>
internal sealed class CountTable
{
    private readonly double[] constants;

    public CountTable(IReadOnlyList<ObservedCount> counts)
    {
        OrderedDictionary<Measure, int> measures = [];
        foreach ((Measure measure, _) in counts.SelectMany(count => count.Parts))
        {
            if (measure.Period.First != measure.Period.Last)
            {
                throw new ArgumentException($"A part of a count must cover one day, unlike {measure}.", nameof(counts));
            }
            measures.TryAdd(measure, measures.Count);
        }
        Counts = counts;
        Measures = [.. measures.Keys];
        Parts = [.. counts.Select(count => count.Parts.Select(part => (measures[part.Measure], part.Weight)).ToArray())];
        Days = [.. counts.Select(count => count.Day)];
        InOrder = [.. Enumerable.Range(0, counts.Count).OrderBy(observation => Days[observation])];
        LastDays = [.. Days.Distinct().Order()];
        constants = [.. counts.Select(count => ConstantOf(new Evidence(count.Count, count.Fraction, count.Trials, 0, count.Noise)))];
    }

    public IReadOnlyList<ObservedCount> Counts { get; }

    public int Count => Counts.Count;

    /// <summary>All that the counts' parts name.</summary>
    public Measure[] Measures { get; }

    /// <summary>By observation, with each measure as its place in <see cref="Measures"/>.</summary>
    public (int Measure, double Weight)[][] Parts { get; }

    /// <summary>By observation: the day at whose end it is weighed.</summary>
    public int[] Days { get; }

    /// <summary>The observations by day, and within a day as given.</summary>
    public int[] InOrder { get; }

    /// <summary>The days that have observations, each of which ends a leg.</summary>
    public int[] LastDays { get; }

    /// <summary>The part of an observation's term that is the same for every particle.</summary>
    public double Constant(int observation, in Evidence evidence) =>
        evidence.Noise == CountNoise.NegativeBinomial ? ConstantOf(evidence) : constants[observation];

    public InputException NotFinite(int observation) =>
        new($"the outcome '{Measures[Parts[observation][0].Measure].Outcome}' is not a finite number; look for a value that overflows.");

    private static double ConstantOf(in Evidence evidence) => Densities<Double1>.Constant(evidence).Value;
}
