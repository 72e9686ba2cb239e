using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;
using SvEir.Host.Numerics;
using SvEir.Host.Statistics;

namespace SvEir.Host.Analyses.Sensitivity;

/// <summary>
/// First-order indices by the estimator of Saltelli et al. (2010) and total indices by Jansen's (1999). Rows are summed into
/// blocks as they come, and the bootstrap resamples the blocks, so memory does not grow with the design.
/// </summary>
internal sealed class SobolIndices
{
    private const int MostBlocks = 1024, Resamples = 1000;

    /// <summary>A block holds its count, the sum of outputs and of their squares, and then three sums for each factor.</summary>
    private const int Count = 0, Sum = 1, Squares = 2, PerFactor = 3;

    /// <summary>A factor's sums: of the change that it makes to the output, of that times the output at B, and of its square.</summary>
    private const int Changes = 0, ChangesTimesB = 1, SquaredChanges = 2;

    private readonly int factors;
    private readonly long rows, rowsPerBlock;
    private readonly double[][] blocks;
    private long added;
    private double origin;

    public SobolIndices(int factors, long rows)
    {
        this.factors = factors;
        this.rows = rows;
        rowsPerBlock = (rows + MostBlocks - 1) / MostBlocks;
        int blockCount = (int)((rows + rowsPerBlock - 1) / rowsPerBlock);
        blocks = [.. Enumerable.Range(0, blockCount).Select(_ => new double[PerFactor * (factors + 1)])];
    }

    /// <summary>Whether any two outputs differ.</summary>
    public bool Varies { get; private set; }

    /// <summary>The output at a point A, at an independent point B, and at A with each factor in turn taken from B.</summary>
    public void Add(ReadOnlySpan<double> row)
    {
        if (added == rows || row.Length != factors + 2 || !double.IsFinite(Portable.Dot(row, row)))
        {
            throw new InputException(
                $"Sobol indices need {rows:N0} rows of {factors + 2} finite outputs, and row {added + 1:N0} is not one.");
        }

        // Sums are about the first output, so that a large mean does not swamp a small spread.
        if (added == 0)
        {
            origin = row[0];
        }
        double[] block = blocks[added / rowsPerBlock];
        added++;
        double a = row[0] - origin;
        double b = row[1] - origin;
        Varies |= !Estimate.Same(row[0], origin) || !Estimate.Same(row[1], origin);
        block[Count]++;
        block[Sum] += a + b;
        block[Squares] += a * a + b * b;
        for (int factor = 0; factor < factors; factor++)
        {
            double change = row[2 + factor] - row[0];
            Span<double> sums = block.AsSpan(PerFactor * (factor + 1));
            sums[Changes] += change;
            sums[ChangesTimesB] += b * change;
            sums[SquaredChanges] += change * change;
        }
    }

    /// <summary>By factor, with percentile intervals. An output with no variance has no indices.</summary>
    public (Estimate FirstOrder, Estimate Total)[] Result(long seed)
    {
        if (added != rows)
        {
            throw new InputException($"the Sobol design is incomplete: it has {added:N0} of its {rows:N0} rows.");
        }
        if (!Varies)
        {
            return [.. Enumerable.Repeat((Estimate.None, Estimate.None), factors)];
        }
        double[] whole = IndicesOf(block => block);
        double[][] resampled = [.. Enumerable.Range(0, Resamples).Select(Resample)];
        return [.. Enumerable.Range(0, factors).Select(factor => (Interval(2 * factor), Interval(2 * factor + 1)))];

        double[] Resample(int resample)
        {
            ulong key = Hash.KeyOf(seed, ~resample);
            return IndicesOf(block => (int)(Hash.Of(key, (ulong)block) % (ulong)blocks.Length));
        }

        Estimate Interval(int index)
        {
            double[] sorted = [.. resampled.Select(indices => indices[index]).Where(double.IsFinite).Order()];
            double At(double level) => SortedArrayStatistics.QuantileCustom(sorted, level, QuantileDefinition.R7);
            return new Estimate(whole[index], Math.Min(At(0.025), whole[index]), Math.Max(At(0.975), whole[index]));
        }
    }

    /// <summary>Each factor's first-order and total index in turn, from the block that is picked for each place.</summary>
    private double[] IndicesOf(Func<int, int> pick)
    {
        double[] sums = new double[blocks[0].Length];
        for (int block = 0; block < blocks.Length; block++)
        {
            TensorPrimitives.Add(sums, blocks[pick(block)], sums);
        }
        double n = sums[Count];
        double mean = sums[Sum] / (2 * n);
        double variance = sums[Squares] / (2 * n) - mean * mean;
        double[] indices = new double[2 * factors];
        for (int factor = 0; factor < factors; factor++)
        {
            // B's outputs are centred: otherwise the estimator's noise grows with their mean. Adding zero turns -0 into 0.
            ReadOnlySpan<double> own = sums.AsSpan(PerFactor * (factor + 1));
            indices[2 * factor] = (own[ChangesTimesB] - mean * own[Changes]) / n / variance + 0.0;
            indices[2 * factor + 1] = own[SquaredChanges] / (2 * n) / variance;
        }
        return indices;
    }
}
