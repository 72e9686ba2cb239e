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
    private readonly int width, firstNumber, tally;

    /// <summary>The slots of the row that are added up.</summary>
    private readonly int[] slots;

    /// <param name="indexOf">Asks for a tally, and gives its place among the program's.</param>
    /// <param name="addsDays">Whether to take the sum of the days, whatever the outcome's own reduction.</param>
    public MeasureReader(Compiler compiler, Measure measure, Func<Tally, int> indexOf, bool addsDays)
    {
        OutcomeNodes outcome = compiler.Outcomes[measure.Outcome];
        (graph, reduction, period, firstNumber) =
            (compiler.Graph, addsDays ? Reduction.Sum : outcome.Outcome.Reduction, measure.Period, compiler.Calendar.FirstNumber);
        (node, slots) = Source(outcome, measure, graph.Axes);
        width = graph.WidthOf(node.Shape);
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
        from age in slots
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
            foreach (int age in slots)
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
            foreach (int age in slots)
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

    /// <summary>The row that holds a measure, and which of its slots. Along an axis that the outcome is not by, all are alike.</summary>
    private static (Node Row, int[] Slots) Source(OutcomeNodes outcome, Measure measure, PopulationAxes axes)
    {
        Along own = outcome.Outcome.Along, kept = own & measure.People.Along;
        int first = measure.Group.Subgroup + (measure.Age ?? 0);
        if (measure.People.IsEveryone || (kept == Along.None && own != Along.None))
        {
            // A series has a tally for each day, and one for each subgroup too would outgrow the state.
            Node? whole = outcome.All ?? (measure.Period.Name == "" ? outcome.Sum : null);
            return whole is null ? (outcome.Value, axes.From(0, own)) : (whole, [0]);
        }
        if (kept != own && outcome.All is null)
        {
            return (outcome.Value, axes.From(first, own & ~kept));
        }
        Node row = kept == own ? outcome.Value : outcome.Margins[kept];
        return (row, [row.Shape == Shape.Single ? 0 : first]);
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
