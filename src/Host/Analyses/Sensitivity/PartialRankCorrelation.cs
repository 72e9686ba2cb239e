using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using SvEir.Host.Numerics;
using SvEir.Host.Statistics;

namespace SvEir.Host.Analyses.Sensitivity;

/// <summary>
/// PRCC: the correlation of the ranks of an input and of the output, once the other inputs' ranks are regressed out of both.
/// Ranking needs the points at hand, so a larger sample is ranked in equal blocks, whose products of ranks are pooled.
/// </summary>
internal sealed class PartialRankCorrelation
{
    /// <summary>Ranks within blocks of half this size differ from those of the whole by far less than the intervals.</summary>
    public const int LargestBlock = 1 << 14;

    /// <summary>Below this share of the output's variance, what is left to explain is rounding.</summary>
    private const double Rounding = 1e-12;

    private readonly int inputs;
    private readonly long rows, rowsPerBlock;
    private readonly List<double[]> block = [];
    private readonly double[,] products;
    private long added;
    private double firstOutput;

    public PartialRankCorrelation(int inputs, long rows)
    {
        long blocks = (rows + LargestBlock - 1) / LargestBlock;
        this.inputs = inputs;
        this.rows = rows;
        rowsPerBlock = (rows + blocks - 1) / blocks;
        products = new double[inputs + 1, inputs + 1];
    }

    /// <summary>Whether any two outputs differ.</summary>
    public bool Varies { get; private set; }

    public void Add(ReadOnlySpan<double> point, double output)
    {
        if (added == 0)
        {
            firstOutput = output;
        }
        Varies |= !Estimate.Same(output, firstOutput);
        block.Add([.. point, output]);
        added++;
        if (added == rows || block.Count == rowsPerBlock)
        {
            Pool();
        }
    }

    /// <summary>By input, with intervals from Fisher's z. An output with no variance has no coefficients.</summary>
    public Estimate[] Result()
    {
        if (added != rows)
        {
            throw new InputException($"the sample is incomplete: it has {added:N0} of its {rows:N0} points.");
        }
        if (!Varies)
        {
            return [.. Enumerable.Repeat(Estimate.None, inputs)];
        }

        // By regression rather than by inverting the whole matrix, which is singular if one input decides the output's rank.
        Matrix<double> all = Matrix<double>.Build.DenseOfArray(products);
        Matrix<double> inverse = all.SubMatrix(0, inputs, 0, inputs).Inverse();
        Vector<double> withOutput = all.Column(inputs, 0, inputs);
        Vector<double> slopes = inverse * withOutput;
        double floor = Rounding * all[inputs, inputs];
        double residual = Math.Max(all[inputs, inputs] - slopes * withOutput, 0);

        // 1.06 is the factor of Fieller, Hartley and Pearson (1957) for ranks.
        double reach = Estimate.Z * Math.Sqrt(1.06 / (rows - inputs - 2));
        return [.. Enumerable.Range(0, inputs).Select(Coefficient)];

        Estimate Coefficient(int input)
        {
            double explained = slopes[input] * slopes[input] / inverse[input, input];
            if (!(explained >= 0 && double.IsFinite(explained)))
            {
                throw new InputException($"{rows:N0} points are too few to tell these parameters apart; give more with --points.");
            }
            double r = explained < floor ? 0 : Math.CopySign(Math.Sqrt(explained / (explained + residual)), slopes[input]);
            return new Estimate(r, Portable.Tanh(Portable.Atanh(r) - reach), Portable.Tanh(Portable.Atanh(r) + reach));
        }
    }

    private void Pool()
    {
        double[][] ranks = [.. Enumerable.Range(0, inputs + 1).Select(CentredRanks)];
        for (int i = 0; i <= inputs; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                products[i, j] += Portable.Dot(ranks[i], ranks[j]);
                products[j, i] = products[i, j];
            }
        }
        block.Clear();
    }

    private double[] CentredRanks(int column)
    {
        double middle = (block.Count + 1) / 2.0;
        double[] ranks = ArrayStatistics.RanksInplace([.. block.Select(row => row[column])]);
        return Array.ConvertAll(ranks, rank => rank - middle);
    }
}
