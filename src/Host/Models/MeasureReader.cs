using System.Numerics;
using System.Runtime.CompilerServices;
using SvEir.Host.Models.Graphs;
using SvEir.Host.Scenarios;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Models;

/// <summary>Turns an outcome's daily values into one measure: from the kernel's tallies, or on the host if they are certain.</summary>
internal sealed class MeasureReader
{
    private readonly Graph graph;
    private readonly Node node;
    private readonly Reduction reduction;
    private readonly Period period;
    private readonly Op fold;
    private readonly int width, firstAge, endAge, firstNumber, tally;

    /// <param name="indexOf">Asks for a tally, and gives its place among the program's.</param>
    /// <param name="addsDays">Whether to take the sum of the days, whatever the outcome's own reduction.</param>
    public MeasureReader(Compiler compiler, Measure measure, Func<Tally, int> indexOf, bool addsDays)
    {
        OutcomeNodes outcome = compiler.Outcomes[measure.Outcome];
        (graph, reduction, period, firstNumber) =
            (compiler.Graph, addsDays ? Reduction.Sum : outcome.Outcome.Reduction, measure.Period, compiler.Calendar.FirstNumber);
        node = measure.Age is null ? outcome.All ?? outcome.Value : outcome.Value;
        width = graph.WidthOf(node.Shape);
        firstAge = Math.Min(measure.Age ?? 0, width - 1);
        endAge = measure.Age is null ? width : firstAge + 1;
        fold = reduction switch
        {
            Reduction.Sum or Reduction.Mean => Op.TallySum,
            Reduction.Last => Op.TallyLast,
            _ => Op.TallyMax,
        };
        tally = IsCertain ? -1 : indexOf(new Tally(node, fold));
    }

    /// <summary>Whether it does not depend on state.</summary>
    public bool IsCertain => node is HostNode;

    /// <summary>In a plan for a filter: the slots that add up to the measure, which are its sums and what rounding lost of them.</summary>
    public IEnumerable<int> SlotsIn(StepProgram program) =>
        from row in Enumerable.Range(0, IsCertain ? 0 : 2)
        from age in Enumerable.Range(firstAge, endAge - firstAge)
        select program.FirstTallySlot + program.TallySlots[tally] + row * width + age;

    public long VersionIn(HostValues values) => values.VersionOf((HostNode)node);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double ReadCertain(HostValues values)
    {
        double[] daily = values[node];
        int stride = node.Varies == Varies.ByDay ? width : 0;
        double result = fold == Op.TallyMax ? double.NegativeInfinity : 0;
        for (int day = fold == Op.TallyLast ? period.Last : period.First; day <= period.Last; day++)
        {
            for (int age = firstAge; age < endAge; age++)
            {
                double value = daily[(graph.LeadInDays + day) * stride + age];
                result = fold == Op.TallyMax ? Math.Max(result, value) : result + value;
            }
        }
        if (!double.IsFinite(result))
        {
            throw new InputException(node.Place, $"this outcome comes to {result}, which is not a finite number.");
        }
        return Finish(result);
    }

    /// <summary>Reads some lanes, whose tallies lie slot by lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read<T>(StepProgram program, ReadOnlySpan<T> tallies, int stride, Span<double> values) where T : unmanaged, INumber<T>
    {
        int last = program.Segments[graph.LeadInDays + period.Last];
        int first = fold == Op.TallyLast ? last : program.Segments[graph.LeadInDays + period.First];
        int rows = fold == Op.TallySum ? 2 : 1;
        values.Fill(fold == Op.TallyMax ? double.NegativeInfinity : 0);
        for (int row = first * rows; row < (last + 1) * rows; row++)
        {
            for (int age = firstAge; age < endAge; age++)
            {
                Fold(tallies.Slice((program.TallySlots[tally] + row * width + age) * stride, values.Length), values);
            }
        }
        if (reduction is Reduction.Mean or Reduction.FirstDay)
        {
            foreach (ref double value in values)
            {
                value = Finish(value);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Fold<T>(ReadOnlySpan<T> row, Span<double> values) where T : unmanaged, INumber<T>
    {
        int lane = 0;
        bool widens = typeof(T) == typeof(float) && fold != Op.TallyMax;
        for (; widens && lane + Vector<float>.Count <= values.Length; lane += Vector<float>.Count)
        {
            Vector.Widen(new Vector<T>(row[lane..]).As<T, float>(), out Vector<double> lower, out Vector<double> upper);
            Span<double> low = values[lane..], high = low[Vector<double>.Count..];
            (new Vector<double>(low) + lower).CopyTo(low);
            (new Vector<double>(high) + upper).CopyTo(high);
        }
        for (; lane < values.Length; lane++)
        {
            // Adding zero turns -0, which back ends need not agree on, into 0.
            double value = double.CreateTruncating(row[lane]) + 0.0;
            values[lane] = fold == Op.TallyMax ? Math.Max(values[lane], value) : values[lane] + value;
        }
    }

    /// <summary>A condition that never holds in a period is given the day after it.</summary>
    private double Finish(double tallied) => reduction switch
    {
        Reduction.Mean => tallied / (period.Last - period.First + 1),
        Reduction.FirstDay when tallied > 0 => firstNumber + (graph.Days - tallied),
        Reduction.FirstDay => firstNumber + period.Last + 1,
        _ => tallied,
    };
}
