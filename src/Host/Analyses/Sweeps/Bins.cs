using SvEir.Host.Analyses.Designs;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Numerics;
using SvEir.Host.Statistics;
using SvEir.Host.Text;

namespace SvEir.Host.Analyses.Sweeps;

/// <summary>
/// A factor's values in a few groups, for tables and charts: its levels if they are few, and otherwise equally likely slices.
/// </summary>
internal sealed class Bins
{
    private const int MostLevels = 64, MostSlices = 32;

    /// <summary>The position of each level when numbers are put in order; null if they are so already.</summary>
    private readonly int[]? ranks, order;

    public Bins(Variation factor, long points)
    {
        Factor = factor;

        // A power of two, since those are the slices that Sobol points fill evenly.
        int fewestSlices = points < 16 ? 2 : 4;
        int slices = 1 << int.Log2((int)Math.Clamp(Math.Sqrt(points / 8.0), fewestSlices, MostSlices));
        double values = DistinctValues(factor);
        IsExact = values > 0 && values <= (factor.Levels is null ? slices : MostLevels);
        Count = IsExact ? (int)values : slices;
        if (factor is { IsNumeric: true, Levels: { } levels })
        {
            order = [.. Enumerable.Range(0, levels.Count).OrderBy(level => levels[level].Value.AsNumber())];
            ranks = [.. Enumerable.Range(0, levels.Count).OrderBy(rank => order[rank])];
        }
    }

    public Variation Factor { get; }

    public int Count { get; }

    /// <summary>Whether each bin is one value.</summary>
    public bool IsExact { get; }

    /// <summary>Whether the values have an order, so that a span of them means something.</summary>
    public bool IsOrdered => Factor.IsNumeric || Factor.Dates;

    public int Of(double uniform)
    {
        double share = ranks is null ? uniform : (ranks[Factor.LevelAt(uniform)] + 0.5) / ranks.Length;
        return Math.Min((int)(Count * share), Count - 1);
    }

    /// <summary>The middle of a bin of an ordered factor: a number, or a date's day number.</summary>
    public double Middle(int bin) => Factor.At(UniformAt((bin + 0.5) / Count)).Value switch
    {
        DateEntry date => date.Value.DayNumber,
        var number => number.AsNumber(),
    };

    public string Label(int bin) => IsExact || IsOrdered ? LabelAt((bin + 0.5) / Count) : Span(bin, bin);

    /// <summary>Such as "1.2 to 1.4", or "baseline, worst".</summary>
    public string Span(int first, int last)
    {
        if (IsExact)
        {
            return IsOrdered && last > first
                ? $"{Label(first)} to {Label(last)}"
                : string.Join(", ", Enumerable.Range(first, last - first + 1).Select(Label));
        }
        bool isOpen = Factor is { Levels: null, Range.HasGivenEnds: false };
        (string from, string to) = (LabelAt((double)first / Count), LabelAt((last + 1.0) / Count));
        if (isOpen && first == 0)
        {
            return $"up to {to}";
        }
        return isOpen && last == Count - 1 ? $"from {from}" : $"{from} to {to}";
    }

    /// <summary>0 for a continuous range.</summary>
    private static double DistinctValues(Variation factor) => factor switch
    {
        { Levels: { } levels } => levels.Count,
        { Whole: true, Range: { Kind: Distribution.Uniform } range } => range.High - range.Low + 1,
        _ => 0,
    };

    private double UniformAt(double share) =>
        order is null ? share : (order[Math.Min((int)(share * order.Length), order.Length - 1)] + 0.5) / order.Length;

    private string LabelAt(double share) =>
        IsExact || !Factor.IsNumeric ? Factor.LabelAt(UniformAt(share)) : Rounded(Factor.NumberAt(UniformAt(share)));

    /// <summary>With as many digits as tell neighbouring bins apart.</summary>
    private string Rounded(double value)
    {
        double width = (Middle(Count - 1) - Middle(0)) / (Count - 1);
        double decimals = -Math.Floor(Portable.Log10(width / 4));
        return decimals is > 0 and <= 15 && Factor.Range?.Kind != Distribution.LogUniform
            ? Figures.Exact(Math.Round(value, (int)decimals))
            : Figures.Readable(value);
    }
}
