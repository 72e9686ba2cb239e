namespace SvEir.Tests.Reference.Language;

/// <summary>Age, or a set of groups.</summary>
/// <param name="Stride">How far apart two subgroups are that differ only by being neighbours on this axis.</param>
internal sealed record Axis(string Name, string[] Labels, By By, int Stride)
{
    public int IndexOf(int subgroup) => subgroup / Stride % Labels.Length;

    public string LabelOf(int subgroup) => Labels[IndexOf(subgroup)];

    /// <summary>The subgroup that is like another, but for its place on this axis.</summary>
    public int With(int subgroup, int index) => subgroup + (index - IndexOf(subgroup)) * Stride;
}

/// <summary>Numbers the subgroups by the first set, then by the next, and last by age.</summary>
internal sealed class Axes
{
    private readonly Dictionary<(int Subgroup, By Shared), int[]> alike = [];

    public Axes(string[] ages, (string Name, string[] Labels)[] sets)
    {
        Age = new Axis("age", ages, By.Age, 1);
        Sets = new Axis[sets.Length];
        Count = ages.Length;
        for (int set = sets.Length - 1; set >= 0; set--)
        {
            Sets[set] = new Axis(sets[set].Name, sets[set].Labels, (By)(2 << set), Count);
            Count *= sets[set].Labels.Length;
        }
        Subgroups = [.. Enumerable.Range(0, Count)];
    }

    public Axis Age { get; }

    public Axis[] Sets { get; }

    public int Count { get; }

    public int[] Subgroups { get; }

    public int Ages => Age.Labels.Length;

    public Axis this[string name] => Sets.Append(Age).Single(axis => axis.Name == name);

    public bool IsOldest(int subgroup) => Age.IndexOf(subgroup) == Ages - 1;

    /// <summary>The subgroups that are where this one is on some axes, and anywhere on the others.</summary>
    public int[] Alike(int subgroup, By shared)
    {
        if (!alike.TryGetValue((subgroup, shared), out int[]? found))
        {
            Axis[] axes = [.. Sets.Append(Age).Where(axis => shared.HasFlag(axis.By))];
            bool IsAlike(int other) => axes.All(axis => axis.IndexOf(other) == axis.IndexOf(subgroup));
            found = alike[(subgroup, shared)] = Array.FindAll(Subgroups, IsAlike);
        }
        return found;
    }

    public double[] Each(Func<int, double> number) => Array.ConvertAll(Subgroups, subgroup => number(subgroup));

    public double[] Each(Value value) => Each(subgroup => value[subgroup]);

    public Value ValueBy(By by, Func<int, double> number) => by == By.Nothing ? number(0) : new Value(by, Each(number));

    public Value ByAge(Func<int, double> number) => ValueBy(By.Age, subgroup => number(Age.IndexOf(subgroup)));

    public Value Matrix(By by, Func<int, int, double> number) =>
        new(by | By.Age, [.. Enumerable.Range(0, Count * Ages).Select(index => number(index / Ages, index % Ages))], Ages);

    /// <summary>One value for each place on an axis, of which each subgroup takes its own.</summary>
    public Value Stacked(Axis axis, Value[] values)
    {
        By by = values.Aggregate(axis.By, (all, value) => all | value.By);
        return values.Any(value => value.Columns > 0)
            ? Matrix(by, (subgroup, column) => values[axis.IndexOf(subgroup)][subgroup, column])
            : ValueBy(by, subgroup => values[axis.IndexOf(subgroup)][subgroup]);
    }

    /// <summary>Over the axes that x is by, other than those that it is taken within. One number counts once in each age group.</summary>
    public Value Reduce(Value x, By within, Func<IEnumerable<double>, double> reduce)
    {
        By over = (x.By == By.Nothing ? By.Age : x.By) & ~within;
        return ValueBy(within, subgroup => reduce(Alike(subgroup, ~over).Select(other => x[other])));
    }
}
