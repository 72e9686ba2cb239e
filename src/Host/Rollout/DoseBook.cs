using System.Runtime.CompilerServices;

namespace SvEir.Host.Rollout;

/// <summary>The people whose latest dose in effect is one and the same, or who have had none.</summary>
/// <param name="ages">Columns by age alone.</param>
/// <param name="mayFail">Whether the dose's schedule has a take.</param>
/// <param name="mayHold">Whether any schedule has one.</param>
/// <param name="servesOutOfTurn">Whether a further dose may take effect in some before older cohorts of their column.</param>
internal sealed class DoseBook(Columns columns, Columns ages, int firstDay, bool mayFail, bool mayHold, bool servesOutOfTurn)
{
    /// <summary>For each dose that people here have been given, and the day on which it takes effect: those people.</summary>
    private readonly Dictionary<(int Dose, int Day), Promised> pending = [];
    private readonly double[] allPending = new double[columns.Count];
    private readonly Stack<Promised> spare = [];

    /// <summary>Those who have not been given a further dose. Null if they are simply the newest of <see cref="Dosed"/>.</summary>
    private readonly Ledger? unserved = servesOutOfTurn ? new(columns, firstDay) : null;

    public Columns Columns => columns;

    /// <summary>All who were given the dose, as the planner sees them.</summary>
    public Ledger Dosed { get; } = new(columns, firstDay);

    /// <summary>Null if the dose never fails.</summary>
    public Responses? Responses { get; } = mayFail ? new(columns) : null;

    /// <summary>By age: those whose protection is this book's, and whom some book's <see cref="Responses"/> would list.</summary>
    public Ledger Held { get; } = new(ages, firstDay);

    /// <summary>The people dosed up to some day, for <see cref="Free"/>.</summary>
    public Ledger.Remainder UpTo(int day) => (unserved ?? Dosed).UpTo(day);

    /// <summary>Of a column's people, those who have not been given a further dose.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Free(Ledger.Remainder people, int column) =>
        unserved is null ? double.MaxNative(0, people[column] - allPending[column]) : people[column];

    /// <summary>Notes people who have the dose today.</summary>
    public void Add(int age, int piece, double people, bool arePrior)
    {
        columns.Add(Dosed.Today, age, piece, people, arePrior);
        if (unserved is not null)
        {
            columns.Add(unserved.Today, age, piece, people, arePrior);
        }
    }

    /// <summary>As <see cref="Add"/>, for people who will have had the next dose too by the first day.</summary>
    public void AddServed(Promised promised, int age, int piece, double people)
    {
        // A dose with a next one in its schedule has a single band.
        int column = columns.StartOf(age, piece);
        Dosed.Today[column] += people;
        promised.People[column] += people;
        promised.Trace(Dosed.LastDay, column, people);
        allPending[column] += people;
    }

    /// <summary>Where <see cref="Promise"/> notes those on whom a dose will take effect on some day.</summary>
    public Promised Pending(int dose, int day)
    {
        if (!pending.TryGetValue((dose, day), out Promised? promised))
        {
            promised = spare.Count > 0 ? spare.Pop() : new Promised(columns, keepsCohorts: unserved is not null);
            promised.Clear();
            pending[(dose, day)] = promised;
        }
        return promised;
    }

    /// <summary>Gives a further dose to the oldest of a column who have had none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Promise(Promised promised, int column, double people)
    {
        promised.People[column] += people;
        allPending[column] += people;
        if (unserved is not null && people > 0)
        {
            unserved.MoveOldest(column, people, promised);
        }
    }

    public bool IsPending(int dose, int day) => pending.ContainsKey((dose, day));

    /// <summary>Those on whom a dose takes effect today, until the next is promised. The caller must remove them.</summary>
    public Promised Redeem(int dose, int day)
    {
        Promised promised = pending[(dose, day)];
        pending.Remove((dose, day));
        for (int column = 0; column < allPending.Length; column++)
        {
            allPending[column] = pending.Count == 0 ? 0 : allPending[column] - promised.People[column];
        }
        promised.MergeInto(Dosed.FirstDay);
        spare.Push(promised);
        return promised;
    }

    /// <summary>By age: those whose protection comes from a dose here that was given up to some day.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CountProtected(int upToDay, Span<double> people)
    {
        (Ledger.Remainder dosed, Ledger.Remainder held) = (Dosed.UpTo(upToDay), Held.UpTo(upToDay));
        for (int age = 0; age < people.Length; age++)
        {
            double sum = held[age];
            for (int column = columns.StartOf(age); Responses is null && column < columns.StartOf(age + 1); column++)
            {
                sum += dosed[column];
            }
            people[age] = sum;
        }
    }

    public void NextDay(int firstNeeded)
    {
        Dosed.NextDay(firstNeeded);
        unserved?.NextDay(firstNeeded);
        if (mayHold)
        {
            Held.NextDay(firstNeeded);
        }
    }

    public void Age(Turnover turnover, int day)
    {
        Dosed.Age(turnover, day);
        unserved?.Age(turnover, day);
        Held.Age(turnover, day);
        Responses?.Age(turnover, day);
        foreach (Promised promised in pending.Values)
        {
            promised.Age(turnover, day);
        }
        columns.Age(allPending, turnover, day);
    }
}
