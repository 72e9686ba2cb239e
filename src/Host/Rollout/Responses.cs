using System.Numerics.Tensors;

namespace SvEir.Host.Rollout;

/// <summary>Where protection comes from: a book, and the day of its dose.</summary>
internal readonly record struct Protector(int Book, int Day);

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

    /// <summary>Takes out the oldest people of each column, and returns them by protector.</summary>
    /// <param name="dosed">The same cohorts, still with those people in them.</param>
    public Dictionary<Protector, double[]> TakeOldest(double[] people, Ledger dosed)
    {
        Dictionary<Protector, double[]> taken = [];
        double[] shares = new double[columns.Count];
        foreach (int day in cohorts.Keys.ToArray())
        {
            if (dosed.SharesOfOldest(day, people, shares))
            {
                Take(day, shares, taken);
            }
        }
        return taken;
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
