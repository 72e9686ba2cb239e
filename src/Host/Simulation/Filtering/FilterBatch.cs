using SvEir.Host.Models;
using SvEir.Kernels.Filtering;
using SvEir.Kernels.Lanes;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Simulation.Filtering;

/// <summary>Filters whose points have one structure, bound and ready for a back end. It keeps its memory from call to call.</summary>
internal sealed class FilterBatch(FilterPlan plan, long runSeed) : IDisposable
{
    private readonly List<FilterRun> runs = [];
    private int count;
    private Evaluation faults = new(0, 1, 0);

    public FilterPlan Plan => plan;

    public StepProgram Program => plan.Program;

    public CoefficientPool Pool { get; } = new(plan.Measures);

    public long RunSeed => runSeed;

    /// <summary>Of the particles' draws.</summary>
    public Seed Seed { get; } = Leg.SeedOf(FilterKey.ParticleSeed(runSeed));

    /// <summary>In each filter.</summary>
    public int Particles { get; private set; }

    /// <summary>The weight of a filter's likeliest particle.</summary>
    public double Unit { get; private set; }

    /// <summary>Whether each filter is to be given its <see cref="Genealogy"/>.</summary>
    public bool Traces { get; private set; }

    public IEnumerable<FilterRun> Runs => runs.Take(count);

    /// <summary>Whether there is anything for <see cref="CollectFaults"/> to find.</summary>
    public bool MayHaveFaults => Program.GuardSlots.Length > 0 || plan.Measures.MayOverflow;

    /// <summary>Empties it for a call.</summary>
    /// <param name="callFaults">Receives the errors and alarms of the call's filters.</param>
    public void Start(int particles, bool traces, Evaluation callFaults)
    {
        (count, Particles, Unit, Traces, faults) = (0, particles, Weights<Double1>.UnitFor(particles), traces, callFaults);
        Pool.Clear();
    }

    /// <summary>False if the program does not watch all that might fail at the point.</summary>
    public bool TryAdd(int index, FilterPoint point, FilterResult result)
    {
        if (count == runs.Count)
        {
            runs.Add(new FilterRun(this));
        }
        FilterRun run = runs[count];
        if (!Pool.Add(point.Point, run.Offsets))
        {
            return false;
        }
        for (int observation = 0; observation < run.Evidence.Length; observation++)
        {
            double certain = 0;
            foreach ((int measure, double weight) in plan.CertainParts[observation])
            {
                certain += weight * Pool.Binding.Certain(measure);
            }
            run.Evidence[observation] = plan.Table.Counts[observation].At(point, certain);
        }
        run.Assign(index, point.Key, result);
        count++;
        return true;
    }

    /// <summary>
    /// Takes the tallies of some of a finished filter's particles, slot by lane from <see cref="StepProgram.FirstTallySlot"/>.
    /// Resampling leaves the guards' notes in their slots, so a fault is not lost with a particle that has no children.
    /// </summary>
    public void CollectFaults(FilterRun run, ReadOnlySpan<float> tallies, int stride, int lanes)
    {
        // A device goes on with a filter that has ended, and the CPU does not, so what comes later must not count.
        int lastDay = run.EndedAt is { } last ? plan.Table.Days[last] : int.MaxValue;
        foreach ((int guard, int slot) in Program.GuardSlots)
        {
            for (int age = 0; age < plan.Measures.Subgroups; age++)
            {
                foreach (float firstDay in tallies.Slice((slot + age) * stride, lanes))
                {
                    if (firstDay > 0 && firstDay - 1 <= lastDay)
                    {
                        faults.Raise(run.Index, new Alarm(plan.Measures.Guards[guard], (int)firstDay - 1, age));
                    }
                }
            }
        }
        for (int lane = 0; lane < lanes && run.EndedAt is null; lane++)
        {
            if (plan.Measures.Overflowed(tallies, stride, lane))
            {
                faults.Errors[run.Index] ??= new InputException(Batch.Overflow);
            }
        }
    }

    public void Dispose() => Pool.Dispose();
}
