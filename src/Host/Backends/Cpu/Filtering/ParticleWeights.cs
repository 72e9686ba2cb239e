using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SvEir.Host.Simulation.Filtering;
using SvEir.Kernels.Filtering;
using SvEir.Kernels.Lanes;

namespace SvEir.Host.Backends.Cpu.Filtering;

/// <summary>What one filter's particles have in double precision, a row of each: their open sums, and their weights.</summary>
internal sealed unsafe class ParticleWeights<D> : IDisposable where D : unmanaged, IReal<D>, IReal<D, double>
{
    private const int RowsBesideSums = 3;

    private readonly AlignedMemory memory = new();
    private D* values, logWeights, weights, sums;
    private int particles, lanes, vectors;
    private double unit, total;

    /// <summary>By lane: what is to be added to a sum, or the model's value that was last weighed.</summary>
    public Span<double> Values => new(values, lanes);

    private static int PerVector => sizeof(D) / sizeof(double);

    /// <param name="allLanes">With the spare ones; a whole number of vectors.</param>
    public void Start(FilterBatch batch, int allLanes)
    {
        (particles, lanes, vectors, unit) = (batch.Particles, allLanes, allLanes / PerVector, batch.Unit);
        long length = (long)(RowsBesideSums + batch.Plan.Sums) * vectors;
        values = memory.Reserve<D>(length);
        logWeights = values + vectors;
        weights = logWeights + vectors;
        sums = weights + vectors;
        NativeMemory.Clear(values, (nuint)(length * sizeof(D)));
    }

    /// <summary>Adds <see cref="Values"/> to a sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Addition addition)
    {
        D* sum = Sum(addition.Sum), added = values;
        D weight = D.Broadcast(addition.Weight);
        for (int v = 0, n = vectors; v < n; v++)
        {
            sum[v] = D.Fma(weight, added[v], sum[v]);
        }
    }

    /// <summary>Multiplies the weights by the probability of a count, given a sum, which is then cleared.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public WeightSums Weigh(int sum, in Evidence evidence)
    {
        D* gathered = Sum(sum), modelled = values, logs = logWeights;
        D certain = D.Broadcast(evidence.Certain);
        for (int v = 0, n = vectors; v < n; v++)
        {
            modelled[v] = gathered[v] + certain;
            gathered[v] = 0;
            logs[v] += Densities<D>.Varying(evidence, modelled[v]);
        }
        new Span<double>(logs, lanes)[particles..].Fill(double.MinValue);
        return Normalise();
    }

    /// <summary>By particle: how many children it and those before it have. The weights then start afresh.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<double> ChildrenSoFar(double uniform)
    {
        double* each = (double*)weights;
        double soFar = 0;
        for (int particle = 0, n = particles; particle < n; particle++)
        {
            soFar += each[particle];
            each[particle] = soFar;
        }
        D all = D.Broadcast(total), count = D.Of(particles), perWeight = count / all, offset = D.Broadcast(uniform);
        D* row = weights, logs = logWeights;
        for (int v = 0, n = vectors; v < n; v++)
        {
            row[v] = Weights<D>.ChildrenSoFar(row[v], all, perWeight, count, offset);
            logs[v] = 0;
        }
        return new ReadOnlySpan<double>(each, particles);
    }

    /// <summary>Copies a sum from each parent to its child.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Copy(int sum, ReadOnlySpan<int> parents, ReadOnlySpan<int> children)
    {
        double* row = (double*)Sum(sum);
        for (int birth = 0; birth < children.Length; birth++)
        {
            row[children[birth]] = row[parents[birth]];
        }
    }

    public void Dispose() => memory.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private WeightSums Normalise()
    {
        double largest = Largest();
        D* logs = logWeights, row = weights;
        D top = D.Broadcast(largest), scale = D.Broadcast(unit), inverse = D.Broadcast(1 / unit), totals = 0, squares = 0;
        for (int v = 0, n = vectors; v < n; v++)
        {
            D weight = Weights<D>.Of(logs[v], top, scale);
            row[v] = weight;
            totals += weight;
            squares += Weights<D>.Square(weight, inverse);
        }
        total = SumOfLanes(totals);
        return new WeightSums(largest, total, SumOfLanes(squares));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Largest()
    {
        D tops = logWeights[0];
        for (int v = 1; v < vectors; v++)
        {
            tops = D.Max(tops, logWeights[v]);
        }
        D stored = tops;
        double largest = double.MinValue;
        foreach (double top in new ReadOnlySpan<double>(&stored, PerVector))
        {
            largest = double.MaxNative(largest, top);
        }
        return largest;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double SumOfLanes(D vector)
    {
        double sum = 0;
        foreach (double lane in new ReadOnlySpan<double>(&vector, PerVector))
        {
            sum += lane;
        }
        return sum;
    }

    private D* Sum(int sum) => sums + (nint)sum * vectors;
}
