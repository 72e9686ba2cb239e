namespace SvEir.Host.Rollout;

/// <summary>The people of each age group, ranked from 0 to 1 and cut into parts.</summary>
internal sealed class Partition
{
    /// <summary>By age: 0, the cuts in order, and 1.</summary>
    private readonly double[][] bounds;

    /// <param name="lifeCourse">
    /// How many age groups in a row people pass through. They keep their rank as they do, so each of those has the cuts of all.
    /// </param>
    public Partition(int ages, int lifeCourse, Func<int, IEnumerable<double>> cuts)
    {
        (bounds, LifeCourse) = (new double[ages][], lifeCourse);
        for (int youngest = 0; youngest < ages; youngest += lifeCourse)
        {
            IEnumerable<double> all = Enumerable.Range(youngest, lifeCourse).SelectMany(cuts);
            Array.Fill(bounds, [0, .. all.Where(cut => cut is > 0 and < 1).Distinct().Order(), 1], youngest, lifeCourse);
        }
    }

    public int Ages => bounds.Length;

    public int LifeCourse { get; }

    public static Partition Uncut(int ages, int lifeCourse) => new(ages, lifeCourse, _ => []);

    public int Count(int age) => bounds[age].Length - 1;

    public double Width(int age, int part) => bounds[age][part + 1] - bounds[age][part];

    /// <summary>How many parts lie below a rank, which is 0, 1 or one of the cuts.</summary>
    public int Below(int age, double rank) => Array.BinarySearch(bounds[age], rank);

    /// <summary>The share of the age group that is in a part and between two ranks.</summary>
    public double Overlap(int age, int part, double from, double to) =>
        Math.Max(0, Math.Min(to, bounds[age][part + 1]) - Math.Max(from, bounds[age][part]));
}
