using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace SvEir.Host.Rollout;

/// <summary>
/// People by column and by the day of their dose. The oldest always leave first, so it keeps running totals of those who came and one
/// count of those who left, and a day costs the same however many cohorts there are.
/// </summary>
internal sealed class Ledger(Columns columns, int firstDay)
{
    /// <summary>For each day that is kept: all who had come by its end.</summary>
    private readonly List<double[]> came = [new double[columns.Count]];
    private readonly double[] left = new double[columns.Count];
    private int firstKept = firstDay;

    public Columns Columns => columns;

    /// <summary>The running total to which today's people are added.</summary>
    public double[] Today => came[^1];

    /// <summary>The people still here, among those dosed up to some day.</summary>
    public Remainder UpTo(int day) => new(came[Math.Clamp(day - firstKept, 0, came.Count - 1)], left);

    /// <param name="firstNeeded">Nothing more will be asked about earlier days.</param>
    public void NextDay(int firstNeeded)
    {
        double[] yesterday = Today;
        double[]? spare = null;
        for (; firstKept < firstNeeded && came.Count > 1; firstKept++)
        {
            spare = came[0];
            came.RemoveAt(0);
        }
        double[] today = spare ?? new double[columns.Count];
        yesterday.CopyTo(today, 0);
        came.Add(today);
    }

    /// <summary>Adds people to the cohort of a day that is still kept, by column.</summary>
    public void AddOn(int day, double[] people)
    {
        for (int kept = day - firstKept; kept < came.Count; kept++)
        {
            TensorPrimitives.Add(came[kept], people, came[kept]);
        }
    }

    /// <summary>How many of a column's oldest people are also in a ledger of some of them, which has the same columns and days.</summary>
    public double OldestIn(Ledger some, int column, double people)
    {
        // Finds the cohort in which the count is reached.
        (int before, int reached) = (-1, came.Count - 1);
        while (reached - before > 1)
        {
            int middle = (before + reached) / 2;
            (before, reached) = Kept(middle, column) < people ? (middle, reached) : (before, middle);
        }
        double cohort = Kept(reached, column) - Kept(before, column);
        double part = cohort > 0 ? Math.Min(1, (people - Kept(before, column)) / cohort) : 0;
        return some.Kept(before, column) + part * (some.Kept(reached, column) - some.Kept(before, column));
    }

    public void RemoveOldest(int column, double people) => left[column] += people;

    /// <param name="people">By column.</param>
    public void RemoveOldest(double[] people) => TensorPrimitives.Add(left, people, left);

    /// <summary>
    /// Removes the oldest people of each column. Those in whom a dose does not take go to a ledger with a column for each age and
    /// the same days, which may be this one, and keep their cohort.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MoveOldest(double[] people, Ledger target, double[] take)
    {
        Settle();
        target.Settle();
        for (int day = 0; day < came.Count; day++)
        {
            (double[] here, double[] there) = (came[day], target.came[day]);
            for (int age = 0; age < columns.Ages; age++)
            {
                double moving = 0;
                for (int column = columns.StartOf(age); column < columns.StartOf(age + 1); column++)
                {
                    double some = double.MinNative(people[column], here[column]);
                    here[column] -= some;
                    moving += some;
                }
                there[age] += moving * (1 - take[age]);
            }
        }
    }

    public void Age(Turnover turnover, int day)
    {
        Settle();
        foreach (double[] row in came)
        {
            columns.Age(row, turnover, day);
        }
    }

    private double Kept(int row, int column) => row < 0 ? 0 : new Remainder(came[row], left)[column];

    /// <summary>Takes those who have left out of the running totals.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Settle()
    {
        if (!left.AsSpan().ContainsAnyExcept(0))
        {
            return;
        }
        foreach (double[] row in came)
        {
            TensorPrimitives.Subtract(row, left, row);
            TensorPrimitives.Max(row, 0, row);
        }
        Array.Clear(left);
    }

    /// <summary>People by column.</summary>
    public readonly struct Remainder(double[] came, double[] left)
    {
        public double this[int column] => double.MaxNative(0, came[column] - left[column]);
    }
}
