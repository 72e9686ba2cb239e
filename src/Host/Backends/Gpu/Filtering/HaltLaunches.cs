using SvEir.Host.Simulation.Filtering;
using SvEir.Kernels.Filtering;

namespace SvEir.Host.Backends.Gpu.Filtering;

/// <summary>A plan's lists, joined into the two that the filter's kernel reads, and the launches that point into them.</summary>
internal sealed class HaltLaunches
{
    private readonly List<int> indices = [];
    private readonly List<Addition> additions = [];

    public HaltLaunches(FilterPlan plan)
    {
        Plan = plan;
        Extent tallies = Append(indices, plan.TallySlots), stores = Append(indices, plan.Program.StoreSlots);
        foreach (Halt halt in plan.Halts)
        {
            Emptying.Add(new FilterLaunch(FilterPhase.EmptyTallies, halt.Leg, tallies, Append(additions, halt.Additions)));
            Resampling.Add(new FilterLaunch(FilterPhase.Resample, halt.Leg, stores, Append(indices, halt.OpenSums)));
        }
        foreach ((int observation, int sum) in plan.SumOf.Index())
        {
            Weighing.Add(new FilterLaunch(FilterPhase.Weigh, observation, Sums: Append(indices, [sum])));
        }
        (Indices, Additions) = ([.. indices], [.. additions]);
    }

    public FilterPlan Plan { get; }

    public int[] Indices { get; }

    public Addition[] Additions { get; }

    /// <summary>By halt.</summary>
    public List<FilterLaunch> Emptying { get; } = [];

    /// <summary>By halt.</summary>
    public List<FilterLaunch> Resampling { get; } = [];

    /// <summary>By observation.</summary>
    public List<FilterLaunch> Weighing { get; } = [];

    private static Extent Append<T>(List<T> list, T[] more)
    {
        list.AddRange(more);
        return new Extent(list.Count - more.Length, list.Count);
    }
}
