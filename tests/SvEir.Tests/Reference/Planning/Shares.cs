namespace SvEir.Tests.Reference.Planning;

/// <summary>How far rounding has taken each subgroup from its share of the doses of those that are served together.</summary>
internal sealed class Rounding(int groups, bool carries)
{
    private double given, furthest;

    public bool Carries => carries;

    public double[] Owed { get; } = new double[groups];

    public bool AddsUp => furthest > Math.Max(1, 0.001 * given);

    public void Record(double doses)
    {
        given += doses;
        furthest = Math.Max(furthest, Owed.Max(Math.Abs));
    }
}

/// <summary>Whole people between subgroups.</summary>
internal static class Shares
{
    public const double Noise = 1e-9;

    /// <summary>Rounded down, but not because 0.29 * 100 is 28.999999999999996.</summary>
    public static double Whole(double people) => Math.Floor(people + Noise);

    /// <summary>
    /// What a full group cannot take goes to the others. The people left over go to the largest fractions, then to the groups with most
    /// room, then to the last.
    /// </summary>
    public static double[] ByWeight(double people, double[] room, double[] weights, Rounding rounding)
    {
        double[] parts = new double[room.Length];
        List<int> open = [.. Enumerable.Range(0, room.Length).Where(group => room[group] > 0 && weights[group] > 0)];
        double Due(int group) => weights[group] / open.Sum(other => weights[other]) * people;

        while (open.FindIndex(group => Due(group) >= room[group]) is >= 0 and int full)
        {
            parts[open[full]] = room[open[full]];
            people -= room[open[full]];
            open.RemoveAt(full);
        }
        foreach (int group in open)
        {
            parts[group] = Whole(Due(group));
            rounding.Owed[group] += Due(group) - parts[group];
        }
        int leftOver = (int)(people - open.Sum(group => parts[group]));
        double Fraction(int group) => rounding.Carries ? rounding.Owed[group] : Due(group) - parts[group];
        int[] byFraction = [.. open.OrderByDescending(group => (Fraction(group), room[group], group))];
        foreach (int group in byFraction.Take(leftOver))
        {
            parts[group]++;
            rounding.Owed[group]--;
        }
        rounding.Record(parts.Sum());
        return parts;
    }
}
