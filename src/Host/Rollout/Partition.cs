namespace SvEir.Host.Rollout;

/// <summary>The people of each age group, ranked from 0 to 1 and cut into parts. People keep their rank as they age.</summary>
internal sealed class Partition
{
    /// <summary>By age: 0, the cuts in order, and 1.</summary>
    private readonly double[][] bounds;

    public Partition(int ages, Func<int, IEnumerable<double>> cuts)
    {
        bounds = new double[ages][];
        for (int age = 0; age < ages; age++)
        {
            bounds[age] = [0, .. cuts(age).Where(cut => cut is > 0 and < 1).Distinct().Order(), 1];
        }
    }

    public static Partition Uncut(int ages) => new(ages, _ => []);

    public int Ages => bounds.Length;

    public int Count(int age) => bounds[age].Length - 1;

    public double Width(int age, int part) => bounds[age][part + 1] - bounds[age][part];

    /// <summary>How many parts lie wholly below a rank.</summary>
    public int Below(int age, double rank)
    {
        double[] own = bounds[age];
        int count = 0;
        while (count + 1 < own.Length && own[count + 1] <= rank)
        {
            count++;
        }
        return count;
    }

    /// <summary>The share of the age group that is in a part and between two ranks.</summary>
    public double Overlap(int age, int part, double from, double to) =>
        Math.Max(0, Math.Min(to, bounds[age][part + 1]) - Math.Max(from, bounds[age][part]));

    /// <summary>Where the people of each part land in the next age group.</summary>
    public List<(int From, int To, double Share)> Onwards(int age)
    {
        List<(int, int, double)> moves = [];
        for (int from = 0; from < Count(age); from++)
        {
            for (int to = 0; to < Count(age + 1); to++)
            {
                double overlap = Overlap(age + 1, to, bounds[age][from], bounds[age][from + 1]);
                if (overlap > 0)
                {
                    moves.Add((from, to, overlap / Width(age, from)));
                }
            }
        }
        return moves;
    }
}
