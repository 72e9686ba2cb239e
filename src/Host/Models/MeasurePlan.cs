using System.Collections.Concurrent;
using SvEir.Host.Models.Graphs;
using SvEir.Host.Scenarios;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Models;

/// <summary>
/// The step program that yields some measures of a compiled model, and how each is read from its tallies. The days are cut
/// into segments wherever a period starts or ends, so that the kernel tallies each day once however periods overlap.
/// </summary>
internal sealed class MeasurePlan
{
    private readonly Compiler compiler;
    private readonly ConcurrentStack<HostValues> spareValues;
    private readonly HashSet<LaneNode> watches;
    private readonly OrderedDictionary<Tally, int> tallies = [];
    private readonly Lazy<StepProgram> program;
    private readonly Lazy<WatchProver> prover;
    private readonly int? headcount;
    private readonly bool filters;

    /// <param name="spareValues">The model's, from which each binding borrows.</param>
    public MeasurePlan(
        Compiler compiler, IReadOnlyList<Measure> measures, ConcurrentStack<HostValues> spareValues, HashSet<LaneNode>? watches = null,
        bool filters = false)
    {
        (this.compiler, Measures, this.spareValues, this.watches, this.filters) = (compiler, measures, spareValues, watches ?? [], filters);
        Readers = [.. measures.Select(measure => new MeasureReader(compiler, measure, IndexOf, addsDays: filters))];
        headcount = compiler.Headcount is { } everyone ? IndexOf(new Tally(everyone, Op.TallyMax)) : null;
        program = new(Emit);
        prover = new(() => new WatchProver([.. compiler.Guards.Watches.Union(WatchesOfMeasures())], Subgroups));
    }

    /// <summary>The same measures, read in the same way, from a program with other watches.</summary>
    private MeasurePlan(MeasurePlan plan, HashSet<LaneNode> watches)
    {
        (compiler, Measures, spareValues, filters) = (plan.compiler, plan.Measures, plan.spareValues, plan.filters);
        (Readers, tallies, headcount, prover) = (plan.Readers, plan.tallies, plan.headcount, plan.prover);
        this.watches = watches;
        program = new(Emit);
    }

    public IReadOnlyList<Measure> Measures { get; }

    public MeasureReader[] Readers { get; }

    public Scenario Scenario => compiler.Scenario;

    public StepProgram Program => program.Value;

    public IReadOnlyList<Guard> Guards => compiler.Guards.All;

    public int Subgroups => compiler.Graph.Subgroups;

    /// <summary>Whether people enter the population, so that <see cref="Overflowed"/> can be true.</summary>
    public bool MayOverflow => headcount is not null;

    /// <summary>For one thread, until it is disposed of.</summary>
    public Binding NewBinding() => new(compiler, this, spareValues, prover.Value, watches);

    /// <summary>For a particle filter, which empties the tallies as it goes: every outcome is added up, in one segment.</summary>
    public MeasurePlan ForFilter() => new(compiler, Measures, spareValues, watches, filters: true);

    /// <summary>This plan, or one that also watches whatever might fail at some points. Those that are refused need nothing.</summary>
    public MeasurePlan Watching(IEnumerable<Overrides> points)
    {
        using Binding binding = NewBinding();
        HashSet<LaneNode> needed = [.. watches];
        foreach (Overrides point in points)
        {
            try
            {
                binding.Bind(point);
                needed.UnionWith(binding.Unwatched);
            }
            catch (InputException)
            {
                // The point is refused again when its turn comes.
            }
        }
        return needed.Count == watches.Count ? this : new MeasurePlan(this, needed);
    }

    /// <summary>How many numbers of the coefficients differ between two points. That is what a point costs to bind and to hold.</summary>
    public long NumbersChanged(Overrides from, Overrides to)
    {
        using Binding binding = NewBinding();
        Coefficient[] coefficients = Program.Coefficients;
        try
        {
            binding.Bind(from);
            long[] before = [.. coefficients.Select(binding.VersionOf)];
            binding.Bind(to);
            return coefficients.Where((coefficient, k) => binding.VersionOf(coefficient) != before[k]).Sum(changed => (long)changed.Length);
        }
        catch (InputException)
        {
            return 0;
        }
    }

    /// <summary>Whether a lane's population grew beyond what its counts can hold.</summary>
    public bool Overflowed<T>(ReadOnlySpan<T> tallies, int stride, int lane) where T : unmanaged, System.Numerics.INumber<T>
    {
        for (int segment = 0; headcount is { } tally && segment <= Program.Segments[^1]; segment++)
        {
            if (double.CreateTruncating(tallies[(Program.TallySlots[tally] + segment) * stride + lane]) > Parameter.MaxPeople)
            {
                return true;
            }
        }
        return false;
    }

    private int IndexOf(Tally tally)
    {
        tallies.TryAdd(tally, tallies.Count, out int index);
        return index;
    }

    private StepProgram Emit() => Emitter.Emit(compiler.Graph, compiler.Updates, tallies.Keys, watches, Segments());

    private IEnumerable<LaneNode> WatchesOfMeasures() =>
        Measures.Select(measure => measure.Outcome).Distinct().SelectMany(outcome => compiler.Outcomes[outcome].Watches);

    /// <summary>The scenario's own periods always cut, so that a measure has the same digits whichever others are asked for.</summary>
    private int[] Segments()
    {
        int leadIn = compiler.Graph.LeadInDays;
        int days = Measures.Max(measure => measure.Period.Last) + 1;
        HashSet<int> cuts = [];
        foreach (Period period in Measures.Select(measure => measure.Period).Concat(compiler.Scenario.Periods))
        {
            cuts.Add(period.First);
            cuts.Add(period.Last + 1);
        }
        int[] segments = new int[leadIn + days];
        for (int step = leadIn + 1; step < segments.Length && !filters; step++)
        {
            segments[step] = segments[step - 1] + (cuts.Contains(step - leadIn) ? 1 : 0);
        }
        return segments;
    }
}
