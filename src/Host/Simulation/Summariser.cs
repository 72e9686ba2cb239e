using System.Buffers;
using System.Numerics.Tensors;
using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Host.Statistics;

namespace SvEir.Host.Simulation;

/// <summary>
/// A measure at one point of a group; or what that point averts, which is another's value minus its own in each replicate.
/// </summary>
internal readonly record struct Contrast(int Point, int Measure, int? Versus = null);

/// <summary>A point that could not be simulated.</summary>
internal sealed record Failure(Point Point, InputException Error);

/// <summary>The summaries of some consecutive groups.</summary>
/// <param name="Summaries">Group by contrast; NaN throughout a group that has a failure.</param>
/// <param name="Failure">The first.</param>
internal sealed record SummarisedGroups(Summary[] Summaries, Failure? Failure);

/// <summary>Runs groups of points on shared random numbers, and summarises contrasts within each over its replicates.</summary>
internal sealed class Summariser(Simulator simulator, IReadOnlyList<Measure> measures, int groupSize, IReadOnlyList<Contrast> contrasts)
{
    private static readonly Summary Invalid = new(double.NaN, double.NaN, double.NaN, double.NaN, double.NaN);

    private Evaluation? latest;

    /// <summary>Sees every slice with its values, until it returns. The slices are then the same on every back end.</summary>
    public Action<Slice, Evaluation>? OnSlice { get; init; }

    /// <summary>Sees every evaluation, failed or not, and leaves the back end to choose the slices.</summary>
    public Action<Slice, Evaluation>? OnEvaluated { get; init; }

    /// <summary>The reference minus the policy, replicate by replicate.</summary>
    public static Span<double> Averted(ReadOnlySpan<double> reference, ReadOnlySpan<double> policy, Span<double> buffer)
    {
        TensorPrimitives.Subtract(reference, policy, buffer);
        return buffer[..policy.Length];
    }

    public IEnumerable<SummarisedGroups> Run(IEnumerable<IReadOnlyList<Point>> groups, int replicates)
    {
        int WantedLanes() => OnSlice is null ? simulator.Backend.WantedLanes : 0;
        RunningSummary[] running = [];
        long failedGroup = -1;
        foreach (Slice slice in Slice.Cut(groups, replicates, measures.Count, WantedLanes))
        {
            if (slice.FirstPoint == failedGroup)
            {
                continue;
            }
            Evaluation values = simulator.Evaluate(slice.Points, slice.Replicates, measures, spent: latest);
            latest = values;
            OnEvaluated?.Invoke(slice, values);
            int failed = Array.FindIndex(values.Errors, error => error is not null);
            Failure? failure = failed < 0 ? null : new Failure(slice.Points[failed], values.Errors[failed]!);
            if (slice.Replicates == replicates)
            {
                OnSlice?.Invoke(slice, values);
                yield return new SummarisedGroups(Summarise(values), failure);
                continue;
            }
            if (failure is not null)
            {
                failedGroup = slice.FirstPoint;
                yield return new SummarisedGroups([.. contrasts.Select(_ => Invalid)], failure);
                continue;
            }

            OnSlice?.Invoke(slice, values);
            running = slice.FirstReplicate == 0 ? [.. contrasts.Select(_ => new RunningSummary())] : running;
            ForEachContrast(values, (index, some) => running[index].Add(some));
            if (slice.IsLast)
            {
                yield return new SummarisedGroups([.. running.Select(summary => summary.Result())], null);
            }
        }
    }

    private Summary[] Summarise(Evaluation values)
    {
        var summaries = new Summary[values.Points / groupSize * contrasts.Count];
        ForEachContrast(values, (index, all) => summaries[index] = Summary.Of(all));
        for (int point = 0; point < values.Points; point++)
        {
            if (values.Errors[point] is not null)
            {
                summaries.AsSpan(point / groupSize * contrasts.Count, contrasts.Count).Fill(Invalid);
            }
        }
        return summaries;
    }

    /// <summary>Hands over the replicates of each contrast of each group, with its place among them all, on all threads.</summary>
    private void ForEachContrast(Evaluation values, Action<int, ReadOnlySpan<double>> use)
    {
        simulator.Workers.InRanges(values.Points / groupSize * contrasts.Count, (start, end) =>
        {
            double[] buffer = ArrayPool<double>.Shared.Rent(values.Replicates);
            for (int index = start; index < end; index++)
            {
                int first = index / contrasts.Count * groupSize;
                (int point, int measure, int? versus) = contrasts[index % contrasts.Count];
                Span<double> own = values[first + point, measure];
                if (values.Errors[first + point] is null && values.Errors[first + (versus ?? point)] is null)
                {
                    use(index, versus is { } reference ? Averted(values[first + reference, measure], own, buffer) : own);
                }
            }
            ArrayPool<double>.Shared.Return(buffer);
        });
    }
}
