namespace SvEir.Tests.Reference.Simulation;

internal sealed class AgeBands(string[] labels)
{
    private readonly (double From, double Until)[] groups = Array.ConvertAll(labels, Months);

    /// <summary>In years.</summary>
    public double Middle(int age) => groups[age].From / 12 + Width(age) / 2;

    /// <summary>In years.</summary>
    public double Width(int age)
    {
        if (double.IsFinite(groups[age].Until))
        {
            return (groups[age].Until - groups[age].From) / 12;
        }
        return age == 0 ? 80 : Math.Clamp(Width(age - 1), 1, 20);
    }

    public bool IsWithin(int age, string band) => Covers(Months(band), groups[age]);

    public bool Holds(int age, string band) => Covers(groups[age], Months(band));

    private static bool Covers((double From, double Until) outer, (double From, double Until) inner) =>
        outer.From <= inner.From && inner.Until <= outer.Until;

    /// <summary>A first number with no unit has that of the second.</summary>
    private static (double From, double Until) Months(string label)
    {
        string[] ends = label.TrimEnd('+').Split('-');
        int Unit(string end) => end.EndsWith('m') ? 1 : 12;
        int Count(string end) => int.Parse(end.TrimEnd('m', 'y'));
        int from = Count(ends[0]) * Unit(char.IsDigit(ends[0][^1]) ? ends[^1] : ends[0]);
        return (from, label.EndsWith('+') ? double.PositiveInfinity : (Count(ends[^1]) + 1) * Unit(ends[^1]));
    }
}
