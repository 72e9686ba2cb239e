using System.Runtime.CompilerServices;

namespace SvEir.Host.Rollout;

/// <summary>The people whose latest dose in effect is one and the same, or who have had none.</summary>
/// <param name="ages">Columns by age alone.</param>
/// <param name="mayFail">Whether the dose's schedule has a take.</param>
internal sealed class DoseBook(Columns columns, Columns ages, int firstDay, bool mayFail, IEnumerable<int> failingSchedules)
{
    /// <summary>For each dose that people here have been given, and the day on which it takes effect: those people, by column.</summary>
    private readonly Dictionary<(int Dose, int Day), double[]> pending = [];
    private readonly double[] allPending = new double[columns.Count];
    private readonly Stack<double[]> spare = [];

    public Columns Columns => columns;

    /// <summary>All who were given the dose, as the planner sees them.</summary>
    public Ledger Dosed { get; } = new(columns, firstDay);

    /// <summary>Those of them in whom it has taken effect; null if it never fails. The others are among some book's failures.</summary>
    public Ledger? Responders { get; } = mayFail ? new(columns, firstDay) : null;

    /// <summary>For some schedules: those in whom it failed, and whose protection is therefore still this book's.</summary>
    public SortedList<int, Ledger> Failures { get; } =
        new(failingSchedules.ToDictionary(schedule => schedule, _ => new Ledger(ages, firstDay)));

    /// <summary>Of a column's people, those who have not been given a further dose.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Free(Ledger.Remainder people, int column) => double.MaxNative(0, people[column] - allPending[column]);

    /// <summary>The row in which <see cref="Promise"/> notes those on whom a dose will take effect on some day.</summary>
    public double[] PendingRow(int dose, int day)
    {
        if (!pending.TryGetValue((dose, day), out double[]? row))
        {
            row = spare.Count > 0 ? spare.Pop() : new double[columns.Count];
            Array.Clear(row);
            pending[(dose, day)] = row;
        }
        return row;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Promise(double[] pendingRow, int column, double people)
    {
        pendingRow[column] += people;
        allPending[column] += people;
    }

    public bool IsPending(int dose, int day) => pending.ContainsKey((dose, day));

    /// <summary>Those on whom a dose takes effect today, by column, until the next is promised. The caller must remove them.</summary>
    public double[] Redeem(int dose, int day)
    {
        double[] people = pending[(dose, day)];
        pending.Remove((dose, day));
        for (int column = 0; column < people.Length; column++)
        {
            allPending[column] = pending.Count == 0 ? 0 : allPending[column] - people[column];
        }
        spare.Push(people);
        return people;
    }

    /// <summary>By age: those whose protection comes from a dose here that was given up to some day.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CountProtected(int upToDay, Span<double> people)
    {
        Ledger.Remainder dosed = (Responders ?? Dosed).UpTo(upToDay);
        for (int age = 0; age < people.Length; age++)
        {
            double sum = 0;
            for (int column = columns.StartOf(age); column < columns.StartOf(age + 1); column++)
            {
                sum += dosed[column];
            }
            people[age] = sum;
        }
        for (int index = 0; index < Failures.Count; index++)
        {
            Ledger.Remainder failed = Failures.GetValueAtIndex(index).UpTo(upToDay);
            for (int age = 0; age < people.Length; age++)
            {
                people[age] += failed[age];
            }
        }
    }

    public void NextDay(int firstNeeded)
    {
        Dosed.NextDay(firstNeeded);
        Responders?.NextDay(firstNeeded);
        for (int index = 0; index < Failures.Count; index++)
        {
            Failures.GetValueAtIndex(index).NextDay(firstNeeded);
        }
    }

    public void Age(Turnover turnover, int day)
    {
        Dosed.Age(turnover, day);
        Responders?.Age(turnover, day);
        foreach (Ledger failed in Failures.Values)
        {
            failed.Age(turnover, day);
        }
        foreach (double[] row in pending.Values)
        {
            columns.Age(row, turnover, day);
        }
        columns.Age(allPending, turnover, day);
    }
}
