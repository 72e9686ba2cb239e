using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SvEir.Host.Models;
using SvEir.Host.Scenarios;

namespace SvEir.Host.Simulation;

/// <summary>
/// The coefficients of the points that one thread binds, as the kernel reads them: doubles in a deterministic run, and otherwise
/// floats, or integers' bits where they count people. Points share one copy of a coefficient until it changes.
/// </summary>
internal sealed class CoefficientPool : IDisposable
{
    /// <summary>Stands for infinity in the kernel, where 0 times it must be 0.</summary>
    private const double Huge = 1e30;

    private readonly Coefficient[] coefficients;
    private readonly bool doubles;
    private readonly (long Version, int Offset)[] latest;
    private readonly int zeros;
    private double[] memory = [];

    /// <summary>A point of many replicates is bound for one block after another.</summary>
    private (Point Point, Overrides Overrides)? last;

    public CoefficientPool(MeasurePlan plan)
    {
        (Plan, Binding) = (plan, plan.NewBinding());
        (coefficients, doubles) = (plan.Program.Coefficients, plan.Program.Deterministic);
        latest = new (long, int)[coefficients.Length];
        zeros = coefficients.Select(coefficient => coefficient.Length).DefaultIfEmpty().Max();

        // Room for one point. Doubling up to that would touch twice the memory, which a short run pays for in page faults.
        long numbers = zeros + plan.Program.CoefficientNumbers;
        memory = new double[Math.Min(doubles ? numbers : (numbers + 1) / 2, Array.MaxLength)];
        Count = zeros;
    }

    public MeasurePlan Plan { get; }

    public Binding Binding { get; }

    /// <summary>How many numbers it holds. It starts with zeros, which a lane with no point of its own can run on.</summary>
    public int Count { get; private set; }

    /// <summary>Its numbers' bits.</summary>
    public ReadOnlySpan<int> Words => MemoryMarshal.Cast<double, int>(memory)[..(doubles ? 2 * Count : Count)];

    public ReadOnlySpan<T> Numbers<T>() where T : unmanaged => MemoryMarshal.Cast<double, T>(memory)[..Count];

    /// <summary>Forgets the coefficients of the points so far, and keeps their memory.</summary>
    public void Clear()
    {
        Array.Clear(latest);
        Count = zeros;
    }

    /// <summary>
    /// Binds a point, and gives where each of its coefficients starts. False if the plan does not watch all that it must.
    /// </summary>
    public bool Add(Point point, Span<int> offsets)
    {
        if (!ReferenceEquals(point, last?.Point))
        {
            last = (point, Plan.Scenario.OverridesOf(point));
        }
        Binding.Bind(last.Value.Overrides);
        if (!Binding.IsWatched)
        {
            return false;
        }
        for (int k = 0; k < coefficients.Length; k++)
        {
            long version = Binding.VersionOf(coefficients[k]);
            if (latest[k].Version != version)
            {
                latest[k] = (version, Append(coefficients[k]));
            }
            offsets[k] = latest[k].Offset;
        }
        return true;
    }

    public void Dispose() => Binding.Dispose();

    private int Reserve(int numbers)
    {
        int offset = Count;
        Count = checked(Count + numbers);
        int needed = doubles ? Count : (Count + 1) / 2;
        if (needed > memory.Length)
        {
            Array.Resize(ref memory, (int)Math.Min(2L * needed, Array.MaxLength));
        }
        return offset;
    }

    private int Append(Coefficient coefficient)
    {
        ReadOnlySpan<double> values = Binding.ValuesOf(coefficient);
        int offset = Reserve(values.Length);
        bool allNumbers = doubles
            ? Clamp(values, memory.AsSpan(offset))
            : Narrow(values, MemoryMarshal.Cast<double, float>(memory.AsSpan())[offset..], coefficient.People);
        if (!allNumbers)
        {
            throw new InputException(
                Binding.PlaceOf(coefficient), "this is not a number; look for the log or square root of a negative value.");
        }
        return offset;
    }

    /// <summary>False if any is NaN.</summary>
    private static bool Clamp(ReadOnlySpan<double> values, Span<double> target)
    {
        bool allNumbers = true;
        for (int i = 0; i < values.Length; i++)
        {
            allNumbers &= !double.IsNaN(values[i]);
            target[i] = Math.Clamp(values[i], -Huge, Huge);
        }
        return allNumbers;
    }

    /// <summary>False if any is NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Narrow(ReadOnlySpan<double> values, Span<float> target, bool people)
    {
        bool allNumbers = true;
        int i = 0;
        for (; i + Vector<float>.Count <= values.Length; i += Vector<float>.Count)
        {
            Vector<double> low = new(values[i..]), high = new(values[(i + Vector<double>.Count)..]);
            allNumbers &= Vector.EqualsAll(low, low) && Vector.EqualsAll(high, high);
            Vector<float> narrow = people
                ? Vector.AsVectorSingle(Vector.Narrow(Whole(low), Whole(high)))
                : Vector.ClampNative(Vector.Narrow(low, high), new Vector<float>((float)-Huge), new Vector<float>((float)Huge));
            narrow.CopyTo(target[i..]);
        }
        for (; i < values.Length; i++)
        {
            allNumbers &= !double.IsNaN(values[i]);
            double finite = Math.Clamp(values[i], -Huge, Huge);
            target[i] = people ? BitConverter.Int32BitsToSingle((int)Math.Round(finite)) : (float)finite;
        }
        return allNumbers;
    }

    /// <summary>Adding 1.5 x 2^52 rounds a count to the nearest integer, and leaves that in the low bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<long> Whole(Vector<double> people) => Vector.AsVectorInt64(
        Vector.ClampNative(people, new Vector<double>(int.MinValue), new Vector<double>(int.MaxValue)) + new Vector<double>(3L << 51));
}
