using System.Numerics.Tensors;

namespace SvEir.Host.Rollout;

/// <summary>Where protection comes from: a book, and the day of its dose.</summary>
internal readonly record struct Protector(int Book, int Day)
{
    /// <summary>A day before any dose.</summary>
    private const int LongAgo = -1_000_000;

    /// <summary>In a book's last pool the day of the dose no longer matters.</summary>
    public Protector AsOf(int today, PlanOutline outline)
    {
        bool isInLastPool = outline.Books[Book].Pools is [.., int last] && Day < today - last - 1;
        return isInLastPool ? this with { Day = LongAgo } : this;
    }
}

/// <summary>
/// For a dose that may fail: where the protection of each day's cohort comes from. That is the dose itself where it worked, and
/// otherwise whatever people had before.
/// </summary>
internal sealed class Responses(Columns columns)
{
    /// <summary>Fewer people than this are what rounding leaves of nobody.</summary>
    private const double Trace = 1e-12;

    private readonly SortedDictionary<int, Dictionary<Protector, double[]>> cohorts = [];

    /// <summary>The people of one day's cohort who have one protector, by column.</summary>
    public double[] Of(int day, Protector protector)
    {
        if (!cohorts.TryGetValue(day, out Dictionary<Protector, double[]>? cohort))
        {
            cohorts[day] = cohort = [];
        }
        if (!cohort.TryGetValue(protector, out double[]? people))
        {
            cohort[protector] = people = new double[columns.Count];
        }
        return people;
    }

    /// <summary>Takes out those in whom a further dose takes effect, and returns them by protector.</summary>
    /// <param name="dosed">The same cohorts, still with those people in them.</param>
    public Dictionary<Protector, double[]> Take(Promised promised, Ledger dosed)
    {
        Dictionary<Protector, double[]> taken = [];
        double[] shares = new double[columns.Count];
        foreach (int day in cohorts.Keys.ToArray())
        {
            if (promised.SharesOf(day, dosed, shares))
            {
                Take(day, shares, taken);
            }
        }
        return taken;
    }

    /// <summary>Joins earlier cohorts to that of the first day that their ledger keeps.</summary>
    public void MergeInto(int firstDay, int today, PlanOutline outline)
    {
        int[] days = [.. cohorts.Keys.TakeWhile(day => day <= firstDay)];
        if (days.Length == 0 || days[0] == firstDay)
        {
            return;
        }
        KeyValuePair<Protector, double[]>[] rows = [.. days.SelectMany(day => cohorts[day])];
        Array.ForEach(days, day => cohorts.Remove(day));
        foreach ((Protector protector, double[] people) in rows)
        {
            double[] merged = Of(firstDay, protector.AsOf(today, outline));
            TensorPrimitives.Add(merged, people, merged);
        }
    }

    public void Age(Turnover turnover, int day)
    {
        foreach (double[] people in cohorts.Values.SelectMany(cohort => cohort.Values))
        {
            columns.Age(people, turnover, day);
        }
    }

    private void Take(int day, double[] shares, Dictionary<Protector, double[]> taken)
    {
        foreach ((Protector protector, double[] people) in cohorts[day])
        {
            if (!taken.TryGetValue(protector, out double[]? leaving))
            {
                taken[protector] = leaving = new double[columns.Count];
            }
            for (int column = 0; column < people.Length; column++)
            {
                double some = people[column] * shares[column];
                leaving[column] += some;
                people[column] -= some;
            }
        }
        if (cohorts[day].Values.All(people => TensorPrimitives.Max(people) < Trace))
        {
            cohorts.Remove(day);
        }
    }
}
