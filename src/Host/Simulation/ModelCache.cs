using System.Collections.Concurrent;
using SvEir.Host.Models;
using SvEir.Host.Scenarios;

namespace SvEir.Host.Simulation;

/// <summary>A compiled model, with its plan for the measures that were last asked of it.</summary>
internal sealed class CachedModel(CompiledModel model)
{
    public CompiledModel Model { get; } = model;

    public MeasurePlan? Plan { get; set; }
}

/// <summary>The models compiled so far for one scenario. Any number of threads may look for a point's at once.</summary>
internal sealed class ModelCache(Scenario scenario, bool deterministic)
{
    private const int MostKept = 512;

    private readonly ConcurrentDictionary<string, Family> bySkeleton = [];
    private int count;

    /// <summary>Whether a model that is compiled because a number did not fit should leave room for that number to change again.</summary>
    public bool LeavesRoom { get; set; }

    public bool IsFull => count >= MostKept;

    /// <summary>Makes room, while no thread is looking.</summary>
    public void ClearIfFull()
    {
        if (IsFull)
        {
            bySkeleton.Clear();
            count = 0;
        }
    }

    /// <summary>
    /// Compiles for some points ahead of their turn, while there is room. Those of one family go in order, so that each model is made
    /// for the same point whatever the threads. A point that is refused is refused again in its turn.
    /// </summary>
    public void Prepare(IEnumerable<Point> points, Workers workers)
    {
        Overrides[][] families = [.. points.Take(MostKept)
            .Select(scenario.OverridesOf)
            .GroupBy(point => ParameterNodes.SkeletonOf(scenario, point))
            .Select(family => family.ToArray())];
        workers.InRanges(families.Length, (first, end) =>
        {
            try
            {
                foreach (Overrides point in families[first..end].SelectMany(family => family))
                {
                    For(point);
                }
            }
            catch (InputException)
            {
                // The caller finds the first that is refused.
            }
        });
    }

    /// <summary>Compiles one if none fits.</summary>
    public CachedModel For(Overrides point)
    {
        Family family = bySkeleton.GetOrAdd(ParameterNodes.SkeletonOf(scenario, point), _ => new Family());
        CachedModel[] known = family.Members;
        if (Fitting(known, point) is { } found)
        {
            return found;
        }
        lock (family)
        {
            if (Fitting(family.Members.AsSpan(known.Length), point) is { } justCompiled)
            {
                return justCompiled;
            }
            bool leavesRoom = LeavesRoom && family.Members.Length > 0;
            var compiled = new CachedModel(CompiledModel.Compile(scenario, point, deterministic, leavesRoom));
            family.Members = [.. family.Members, compiled];
            Interlocked.Increment(ref count);
            return compiled;
        }
    }

    private static CachedModel? Fitting(ReadOnlySpan<CachedModel> models, Overrides point)
    {
        foreach (CachedModel cached in models)
        {
            if (cached.Model.Fits(point))
            {
                return cached;
            }
        }
        return null;
    }

    /// <summary>The models of points that differ only in numbers.</summary>
    private sealed class Family
    {
        public volatile CachedModel[] Members = [];
    }
}
