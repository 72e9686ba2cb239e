using SvEir.Host.Simulation.Filtering;

namespace SvEir.Host.Simulation;

/// <summary>Something that runs the kernel. All give the same digits.</summary>
internal interface IBackend : IDisposable
{
    /// <summary>As given to --backend. For auto, what it has chosen so far.</summary>
    string Name { get; }

    /// <summary>What does the work, such as "simd, 512-bit vectors, 2 threads".</summary>
    string Description { get; }

    /// <summary>How many of the CPU's threads a job may use, for summaries too.</summary>
    int Threads { get; }

    /// <summary>How many lanes at once keep it busy; 0 if it is content with few.</summary>
    int WantedLanes => 0;

    /// <summary>
    /// Runs every lane of each batch and hands the tallies to <see cref="Batch.Collect"/>. Batches are prepared as they are
    /// enumerated, by one thread at a time.
    /// </summary>
    void Run(IEnumerable<Batch> batches);

    /// <summary>Takes each filter through its observations. Those of one batch lie together.</summary>
    void Filter(FilterRun[] runs) => throw new NotSupportedException($"{Name} runs no particle filter.");
}
