using ILGPU;
using SvEir.Kernels.Lanes;

namespace SvEir.Kernels.Filtering;

/// <summary>
/// What a launch of the filter's kernel does. A thread is a particle, a chunk of one filter's particles, or a filter. No thread reads
/// what another writes in the same launch, so the kernel needs no barrier, shared memory or atomic operation.
/// </summary>
internal enum FilterPhase
{
    /// <summary>By particle: gives it the random numbers of its slot in a leg.</summary>
    Number,

    /// <summary>By particle: makes some additions, and clears some slots of its tallies.</summary>
    EmptyTallies,

    /// <summary>By particle: adds an observation's log-density, given a sum, which is then cleared.</summary>
    Weigh,

    /// <summary>By chunk, then by chunk, then by filter: the largest log-weight, and the running sums of the weights.</summary>
    FindLargest, AddWeights, JoinWeights,

    /// <summary>By chunk, then by filter: the running counts of children, and of the particles that have any.</summary>
    CountSurvivors, JoinSurvivors,

    /// <summary>By particle: if it has no child, copies some slots and some sums from a particle that has several.</summary>
    Resample,
}

/// <summary>Some consecutive entries of a list.</summary>
internal readonly record struct Extent(int First, int End);

/// <summary>Lane i is particle i % Particles of filter i / Particles.</summary>
/// <param name="Unit">The weight of a filter's likeliest particle.</param>
/// <param name="Stride">From one row of the lanes to the next.</param>
/// <param name="Chunks">In each filter; all but the last have <paramref name="ChunkSize"/> particles.</param>
internal readonly record struct FilterShape(double Unit, int Filters, int Particles, int Stride, int Chunks, int ChunkSize);

/// <param name="Item">The leg or the observation. Their tables go by that, and then by filter.</param>
/// <param name="Slots">Of the list of indices.</param>
/// <param name="Sums">Of the list of indices; or, for <see cref="FilterPhase.EmptyTallies"/>, of the additions.</param>
internal readonly record struct FilterLaunch(FilterPhase Phase, int Item, Extent Slots = default, Extent Sums = default);

/// <summary>ILGPU's entry point for weighing and resampling. One kernel serves all phases, since each costs a driver seconds.</summary>
internal static class FilterKernel
{
    public static void Run(
        Index1D thread, FilterShape shape, FilterLaunch launch, ArrayView<Single1> state, ArrayView<Double1> rows,
        ArrayView<Double1> chunks, ArrayView<int> parents, ArrayView<int> indices, ArrayView<Addition> additions,
        ArrayView<Evidence> evidence, ArrayView<LegLuck> luck, ArrayView<WeightSums> sums)
    {
        var particle = new ParticleThread(shape, thread, state, rows);
        var scans = new WeightScans(shape, rows, chunks);
        int items = launch.Item * shape.Filters, filterOfLane = thread / shape.Particles, filterOfChunk = thread / shape.Chunks;
        switch (launch.Phase)
        {
            case FilterPhase.Number: particle.Number(luck[items + filterOfLane].FirstReplicate); break;
            case FilterPhase.EmptyTallies: particle.EmptyTallies(additions, launch.Sums, indices, launch.Slots); break;
            case FilterPhase.Weigh: particle.Weigh(indices[launch.Sums.First], evidence[items + filterOfLane]); break;
            case FilterPhase.FindLargest: scans.FindLargest(thread); break;
            case FilterPhase.AddWeights: scans.AddWeights(thread); break;
            case FilterPhase.JoinWeights: sums[items + thread] = scans.JoinWeights(thread); break;
            case FilterPhase.CountSurvivors: scans.CountSurvivors(thread, new Double1(luck[items + filterOfChunk].Uniform)); break;
            case FilterPhase.JoinSurvivors: scans.JoinSurvivors(thread); break;
            default:
                int parent = scans.ParentOf(filterOfLane, thread % shape.Particles);
                parents[thread] = parent;
                particle.Inherit(filterOfLane * shape.Particles + parent, indices, launch.Slots, launch.Sums);
                break;
        }
    }
}
