using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Simulation;

/// <summary>
/// A point of an evaluation, by its place there. Its overrides are worked out when they are needed: kept for all points, they would
/// stop every thread while the garbage collector moved them.
/// </summary>
internal readonly record struct BatchPoint(int Index, Point Point);

/// <summary>
/// Points of one structure, ready for a back end. Lane i is replicate i % Replicates of point i / Replicates. The points are
/// bound only when their coefficients are asked for, so that work falls to the back end's threads.
/// </summary>
/// <param name="threads">How many may bind all its points at once.</param>
internal sealed class Batch(
    MeasurePlan plan, ArraySegment<BatchPoint> points, Evaluation evaluation, Seed seed, int threads, Action<long>? progress)
{
    public const string Overflow = "the population grew beyond 2 billion, the most that a stochastic run can count; use --deterministic.";

    private readonly bool[] skipped = new bool[points.Count];
    private readonly bool[] unwatched = new bool[points.Count];
    private readonly Lock gate = new();
    private (double[] Memory, int Count, int[] Offsets)? all;

    public MeasurePlan Plan => plan;

    public StepProgram Program { get; } = plan.Program;

    /// <summary>All the program's steps, cut wherever the lanes change their random numbers.</summary>
    public Leg[] Legs { get; } = Leg.Of(plan.Program, seed, points);

    public int Replicates => evaluation.Replicates;

    public int Lanes => points.Count * Replicates;

    /// <summary>Once it has run: the points that were left out, because the program does not watch all that might fail there.</summary>
    public IEnumerable<BatchPoint> Unwatched => points.Where((_, point) => unwatched[point]);

    /// <summary>Point by coefficient: where each starts in <see cref="Pool"/>.</summary>
    public ReadOnlySpan<int> Offsets => BindAll().Offsets;

    /// <summary>The coefficients of all the points, as a <see cref="CoefficientPool"/> holds them.</summary>
    public ReadOnlySpan<T> Pool<T>() where T : unmanaged => MemoryMarshal.Cast<double, T>(BindAll().Memory)[..BindAll().Count];

    /// <summary>Where a lane's point starts in <see cref="Offsets"/>.</summary>
    public int FirstOffsetOf(int lane) => lane / Replicates * Program.Coefficients.Length;

    /// <summary>The replicate whose random numbers a lane takes in one of the <see cref="Legs"/>.</summary>
    public int ReplicateOf(int lane, int leg)
    {
        Point point = points[lane / Replicates].Point;
        return leg < point.Past?.Replicates.Length ? point.Past.Replicates[leg] : point.FirstReplicate + lane % Replicates;
    }

    /// <summary>
    /// Adds a point's coefficients to a pool, and gives where each starts. False if the point is not to run: it then has zeros,
    /// and its tallies are ignored.
    /// </summary>
    public bool Bind(int point, CoefficientPool pool, Span<int> offsets)
    {
        int index = points[point].Index;
        try
        {
            if (pool.Add(points[point].Point, offsets))
            {
                ReadCertain(index, pool.Binding);
                return true;
            }
            unwatched[point] = true;
        }
        catch (InputException error)
        {
            evaluation.Errors[index] = error;
        }
        skipped[point] = true;
        offsets.Clear();
        return false;
    }

    /// <summary>
    /// Takes the tallies of some finished lanes, slot by lane from <see cref="StepProgram.FirstTallySlot"/>, with slots
    /// <paramref name="stride"/> apart. Threads may call it at once for different lanes.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Collect<T>(int firstLane, int lanes, ReadOnlySpan<T> tallies, int stride) where T : unmanaged, INumber<T>
    {
        Span<double> buffer = stackalloc double[256];
        for (int done = 0; done < lanes; done += buffer.Length)
        {
            Span<double> values = buffer[..Math.Min(buffer.Length, lanes - done)];
            for (int measure = 0; measure < plan.Readers.Length; measure++)
            {
                if (!plan.Readers[measure].IsCertain)
                {
                    plan.Readers[measure].Read(Program, tallies[done..], stride, values);
                    Distribute(measure, firstLane + done, values);
                }
            }
        }
        for (int lane = 0; lane < lanes; lane++)
        {
            if (plan.Overflowed(tallies, stride, lane))
            {
                Fail(firstLane + lane, Overflow);
            }
        }
        CollectAlarms(firstLane, lanes, tallies, stride);
        progress?.Invoke(lanes);
    }

    /// <summary>x - x is 0 unless x is infinite or NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool AllFinite(ReadOnlySpan<double> values)
    {
        bool finite = true;
        for (; values.Length >= Vector<double>.Count; values = values[Vector<double>.Count..])
        {
            finite &= new Vector<double>(values) - new Vector<double>(values) == Vector<double>.Zero;
        }
        foreach (double value in values)
        {
            finite &= double.IsFinite(value);
        }
        return finite;
    }

    private void ReadCertain(int index, Binding binding)
    {
        for (int measure = 0; measure < plan.Readers.Length; measure++)
        {
            if (plan.Readers[measure].IsCertain)
            {
                evaluation.SetCertain(index, measure, binding.Certain(measure));
            }
        }
    }

    /// <summary>Binds runs of points side by side, each into a pool of its own, and then joins the pools.</summary>
    private (double[] Memory, int Count, int[] Offsets) BindAll()
    {
        lock (gate)
        {
            return all ??= BindSideBySide();
        }
    }

    private (double[] Memory, int Count, int[] Offsets) BindSideBySide()
    {
        int width = Program.Coefficients.Length, parts = Math.Clamp(points.Count / 64, 1, threads);
        int FirstOf(int part) => (int)((long)points.Count * part / parts);
        int[] offsets = new int[points.Count * width];
        var pools = new CoefficientPool[parts];
        Parallel.For(0, parts, part =>
        {
            using CoefficientPool pool = pools[part] = new CoefficientPool(plan);
            for (int point = FirstOf(part); point < FirstOf(part + 1); point++)
            {
                Bind(point, pool, offsets.AsSpan(point * width, width));
            }
        });

        int count = pools.Sum(pool => pool.Count), wordsPerNumber = Program.BytesPerSlot / sizeof(float);
        double[] memory = GC.AllocateUninitializedArray<double>((int)(((long)count * wordsPerNumber + 1) / 2));
        Parallel.For(0, parts, part =>
        {
            int start = pools.Take(part).Sum(pool => pool.Count);
            pools[part].Words.CopyTo(MemoryMarshal.Cast<double, int>(memory.AsSpan())[(start * wordsPerNumber)..]);
            foreach (ref int offset in offsets.AsSpan((FirstOf(part) * width)..(FirstOf(part + 1) * width)))
            {
                offset += start;
            }
        });
        return (memory, count, offsets);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CollectAlarms<T>(int firstLane, int lanes, ReadOnlySpan<T> tallies, int stride) where T : unmanaged, INumber<T>
    {
        foreach ((int guard, int slot) in Program.GuardSlots)
        {
            for (int age = 0; age < plan.Subgroups; age++)
            {
                ReadOnlySpan<T> firstDays = tallies.Slice((slot + age) * stride, lanes);
                for (int lane = 0; lane < lanes; lane++)
                {
                    if (firstDays[lane] > T.Zero && !skipped[(firstLane + lane) / Replicates])
                    {
                        var alarm = new Alarm(plan.Guards[guard], int.CreateTruncating(firstDays[lane]) - 1, age);
                        evaluation.Raise(points[(firstLane + lane) / Replicates].Index, alarm);
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Distribute(int measure, int lane, ReadOnlySpan<double> values)
    {
        bool allFinite = AllFinite(values);
        (int point, int replicate) = Math.DivRem(lane, Replicates);
        for (; values.Length > 0; (point, replicate) = (point + 1, 0))
        {
            Span<double> target = evaluation[points[point].Index, measure][replicate..];
            int count = Math.Min(target.Length, values.Length);
            values[..count].CopyTo(target);
            if (!allFinite && !AllFinite(values[..count]))
            {
                Fail(point * Replicates,
                    $"the outcome '{plan.Measures[measure].Outcome}' is not a finite number; look for a value that overflows.");
            }
            values = values[count..];
        }
    }

    private void Fail(int lane, string message)
    {
        if (!skipped[lane / Replicates])
        {
            evaluation.Errors[points[lane / Replicates].Index] ??= new InputException(message);
        }
    }
}
