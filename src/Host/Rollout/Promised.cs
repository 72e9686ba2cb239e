using System.Numerics.Tensors;

namespace SvEir.Host.Rollout;

/// <summary>The people of a book who have been given a further dose, which takes effect in all of them on one day.</summary>
/// <param name="keepsCohorts">Whether to note which cohorts they are of. If not, they will be the book's oldest on that day.</param>
internal sealed class Promised(Columns columns, bool keepsCohorts)
{
    /// <summary>By the day of their dose in this book, and then by column.</summary>
    private readonly Dictionary<int, double[]> cohorts = [];

    /// <summary>By column.</summary>
    public double[] People { get; } = new double[columns.Count];

    public void Clear()
    {
        Array.Clear(People);
        cohorts.Clear();
    }

    /// <summary>Says which cohort some of <see cref="People"/> are of.</summary>
    public void Trace(int day, int column, double people) => CohortOf(day)[column] += people;

    public void Age(Turnover turnover, int day)
    {
        columns.Age(People, turnover, day);
        foreach (double[] cohort in cohorts.Values)
        {
            columns.Age(cohort, turnover, day);
        }
    }

    /// <summary>Joins earlier cohorts to that of the first day that their ledger keeps.</summary>
    public void MergeInto(int firstDay)
    {
        foreach (int day in cohorts.Keys.Where(day => day < firstDay).ToArray())
        {
            double[] merged = CohortOf(firstDay);
            TensorPrimitives.Add(merged, cohorts[day], merged);
            cohorts.Remove(day);
        }
    }

    /// <summary>By column, the share that they are of one day's cohort in their book's ledger. False if they are none of it.</summary>
    public bool SharesOf(int day, Ledger dosed, double[] shares)
    {
        if (!keepsCohorts)
        {
            return dosed.SharesOfOldest(day, People, shares);
        }
        if (!cohorts.TryGetValue(day, out double[]? people))
        {
            return false;
        }
        for (int column = 0; column < shares.Length; column++)
        {
            double all = dosed.Cohort(day, column);
            shares[column] = all > 0 ? Math.Min(1, people[column] / all) : 0;
        }
        return true;
    }

    /// <summary>Takes them out of their book's ledger. Nothing more may be asked of them.</summary>
    public void Leave(Ledger dosed)
    {
        if (!keepsCohorts)
        {
            dosed.RemoveOldest(People);
            return;
        }
        foreach ((int day, double[] people) in cohorts)
        {
            TensorPrimitives.Negate(people, people);
            dosed.AddOn(day, people);
        }
    }

    private double[] CohortOf(int day)
    {
        if (!cohorts.TryGetValue(day, out double[]? cohort))
        {
            cohorts[day] = cohort = new double[columns.Count];
        }
        return cohort;
    }
}
