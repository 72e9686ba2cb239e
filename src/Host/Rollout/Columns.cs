using System.Numerics;
using System.Runtime.CompilerServices;

namespace SvEir.Host.Rollout;

/// <summary>How a register divides people: by age, then by their piece of the tiers' line, then by their band of willingness.</summary>
internal sealed class Columns
{
    /// <summary>Fewer people than this count as none, which keeps slow, subnormal numbers out.</summary>
    private const double Negligible = 1e-100;

    private readonly Partition bands;
    private readonly bool setsPriorApart;
    private readonly int[] starts, inPiece;

    /// <summary>By column, on <see cref="ratesDay"/>.</summary>
    private double[] staying = [], older = [];
    private int ratesDay = -1;

    /// <param name="setsPriorApart">Whether those who had the dose before the run have bands of their own, after the others'.</param>
    public Columns(Partition pieces, Partition bands, bool setsPriorApart = false)
    {
        (Pieces, this.bands, this.setsPriorApart) = (pieces, bands, setsPriorApart);
        (starts, inPiece) = (new int[pieces.Ages + 1], new int[pieces.Ages]);
        for (int age = 0; age < pieces.Ages; age++)
        {
            inPiece[age] = bands.Count(age) * (setsPriorApart ? 2 : 1);
            starts[age + 1] = int.CreateSaturating(starts[age] + (long)pieces.Count(age) * inPiece[age]);
        }
    }

    public Partition Pieces { get; }

    public int Ages => inPiece.Length;

    public int Count => starts[^1];

    /// <summary>One for each age group.</summary>
    public static Columns ByAge(int ages, int lifeCourse) => new(Partition.Uncut(ages, lifeCourse), Partition.Uncut(ages, lifeCourse));

    /// <summary>The first column of an age group; those of the next follow its last.</summary>
    public int StartOf(int age) => starts[age];

    public int StartOf(int age, int piece) => starts[age] + piece * inPiece[age];

    /// <summary>Adds people to a row, with ranks that are evenly spread over the bands.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double[] row, int age, int piece, double people, bool arePrior = false)
    {
        int count = bands.Count(age);
        int first = StartOf(age, piece) + (arePrior && setsPriorApart ? count : 0);
        for (int band = 0; band < count; band++)
        {
            row[first + band] += people * bands.Width(age, band);
        }
    }

    /// <summary>Whether the people of each column accept a dose.</summary>
    /// <param name="uptake">By age; null if all do.</param>
    /// <param name="asksOnlyPrior">Whether those who had their dose during the run accept in any case.</param>
    public bool[] Accepting(double[]? uptake, bool asksOnlyPrior)
    {
        bool[] accepts = new bool[Count];
        for (int age = 0; age < Ages; age++)
        {
            int count = bands.Count(age), willing = uptake is null ? count : bands.Below(age, uptake[age]);
            for (int column = starts[age]; column < starts[age + 1]; column++)
            {
                int place = (column - starts[age]) % inPiece[age];
                accepts[column] = place % count < willing || (asksOnlyPrior && place < count);
            }
        }
        return accepts;
    }

    /// <summary>A day's ageing and deaths. The oldest go first, so that nobody moves twice.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Age(double[] row, Turnover turnover, int day)
    {
        SpreadRates(turnover, day);
        int lanes = Vector<double>.Count;
        for (int youngest = 0; youngest < Ages; youngest += Pieces.LifeCourse)
        {
            int first = starts[youngest], width = starts[youngest + 1] - first, end = starts[youngest + Pieces.LifeCourse];
            for (; end - lanes >= first + width; end -= lanes)
            {
                int here = end - lanes, below = here - width;
                Vector<double> people = new Vector<double>(row, here) * new Vector<double>(staying, here)
                    + new Vector<double>(row, below) * new Vector<double>(older, below);
                Vector.ConditionalSelect(Vector.GreaterThan(people, new(Negligible)), people, Vector<double>.Zero).CopyTo(row, here);
            }
            for (int here = end - 1; here >= first; here--)
            {
                double arriving = here >= first + width ? row[here - width] * older[here - width] : 0;
                double people = row[here] * staying[here] + arriving;
                row[here] = people > Negligible ? people : 0;
            }
        }
    }

    private void SpreadRates(Turnover turnover, int day)
    {
        if (day == ratesDay)
        {
            return;
        }
        if (ratesDay < 0)
        {
            (staying, older) = (new double[Count], new double[Count]);
        }
        ratesDay = day;
        for (int age = 0; age < Ages; age++)
        {
            staying.AsSpan(starts[age]..starts[age + 1]).Fill(turnover.StayingOn(day)[age]);
            older.AsSpan(starts[age]..starts[age + 1]).Fill(turnover.OlderOn(day)[age]);
        }
    }
}
