using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace SvEir.Host.Rollout;

/// <summary>
/// People by column and by the day of their dose. The oldest usually leave first, so it keeps running totals of those who came and one
/// count of those who left, and a day costs the same however many cohorts there are.
/// </summary>
internal sealed class Ledger(Columns columns, int firstDay)
{
    /// <summary>For each day that is kept: all who had come by its end.</summary>
    private readonly List<double[]> came = [new double[columns.Count]];
    private readonly double[] left = new double[columns.Count];

    /// <summary>By day kept: those whom <see cref="AddOn"/> has added, and who are not yet in the running totals.</summary>
    private readonly Dictionary<int, double[]> added = [];
    private int firstKept = firstDay;

    public Columns Columns => columns;

    /// <summary>The running total to which today's people are added.</summary>
    public double[] Today => Came[^1];

    /// <summary>The first day that is kept, which stands for all before it too.</summary>
    public int FirstDay => firstKept;

    public int LastDay => firstKept + came.Count - 1;

    /// <summary>The days that are kept.</summary>
    public IEnumerable<int> Days => Enumerable.Range(firstKept, came.Count);

    /// <summary>The people still here, among those dosed up to some day.</summary>
    public Remainder UpTo(int day) => new(Came[PlaceOf(day)], left);

    private List<double[]> Came
    {
        get
        {
            CarryForward();
            return came;
        }
    }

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

    /// <summary>Adds people to one day's cohort, by column. Negative numbers take them out.</summary>
    public void AddOn(int day, double[] people)
    {
        if (!added.TryGetValue(PlaceOf(day), out double[]? cohort))
        {
            cohort = new double[columns.Count];
            added[PlaceOf(day)] = cohort;
        }
        TensorPrimitives.Add(cohort, people, cohort);
    }

    /// <summary>The people still in a column of the cohort of a day that is kept.</summary>
    public double Cohort(int day, int column) => UpTo(day)[column] - Before(day, column);

    /// <summary>By column, the share of a day's cohort that is among some of the oldest people. False if none is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool SharesOfOldest(int day, double[] people, double[] shares)
    {
        bool any = false;
        for (int column = 0; column < shares.Length; column++)
        {
            double reaching = people[column] - Before(day, column);
            double cohort = reaching > 0 ? Cohort(day, column) : 0;
            shares[column] = cohort > 0 ? Math.Min(1, reaching / cohort) : 0;
            any |= shares[column] > 0;
        }
        return any;
    }

    public void RemoveOldest(int column, double people) => left[column] += people;

    /// <param name="people">By column.</param>
    public void RemoveOldest(double[] people) => TensorPrimitives.Add(left, people, left);

    /// <summary>Removes the oldest of a column, and tells which cohorts they are of.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MoveOldest(int column, double people, Promised promised)
    {
        List<double[]> totals = Came;
        double reached = left[column], end = reached + people;
        for (int kept = FirstAbove(reached, column); kept < totals.Count && reached < end; kept++)
        {
            double next = Math.Min(totals[kept][column], end);
            if (next > reached)
            {
                promised.Trace(firstKept + kept, column, next - reached);
                reached = next;
            }
        }
        left[column] = end;
    }

    public void Age(Turnover turnover, int day)
    {
        CarryForward();
        Settle();
        foreach (double[] row in came)
        {
            columns.Age(row, turnover, day);
        }
    }

    /// <summary>The place of the first running total that is above a number, by bisection.</summary>
    private int FirstAbove(double people, int column)
    {
        int low = 0, high = came.Count;
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = came[middle][column] > people ? (low, middle) : (middle + 1, high);
        }
        return low;
    }

    private int PlaceOf(int day) => Math.Clamp(day - firstKept, 0, came.Count - 1);

    /// <summary>One pass serves all that was added, where a pass for each cohort would make a plan's time grow as its days cubed.</summary>
    private void CarryForward()
    {
        if (added.Count == 0)
        {
            return;
        }
        double[] sum = new double[columns.Count];
        for (int kept = added.Keys.Min(); kept < came.Count; kept++)
        {
            if (added.TryGetValue(kept, out double[]? cohort))
            {
                TensorPrimitives.Add(sum, cohort, sum);
            }
            TensorPrimitives.Add(came[kept], sum, came[kept]);
        }
        added.Clear();
    }

    private double Before(int day, int column) => day > firstKept ? UpTo(day - 1)[column] : 0;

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
