namespace SvEir.Tests.Reference.Simulation;

/// <summary>People by compartment or flow, level and subgroup: all that an expression can see of them.</summary>
internal sealed class Tally(int subgroups)
{
    private readonly Dictionary<(string Name, Level Level), double[]> counts = [];

    public void Add(string name, Level level, int subgroup, double more)
    {
        if (!counts.TryGetValue((name, level), out double[]? people))
        {
            people = counts[(name, level)] = new double[subgroups];
        }
        people[subgroup] += more;
    }

    public void Add(Tally other, double times)
    {
        foreach (((string name, Level level), double[] people) in other.counts)
        {
            for (int subgroup = 0; subgroup < subgroups; subgroup++)
            {
                Add(name, level, subgroup, times * people[subgroup]);
            }
        }
    }

    /// <summary>In one level, or over all.</summary>
    public double[] Read(string name, Level? only)
    {
        double[] sum = new double[subgroups];
        foreach (((string counted, Level level), double[] people) in counts)
        {
            if (counted != name || (only ?? level) != level)
            {
                continue;
            }
            for (int subgroup = 0; subgroup < subgroups; subgroup++)
            {
                sum[subgroup] += people[subgroup];
            }
        }
        return sum;
    }
}
