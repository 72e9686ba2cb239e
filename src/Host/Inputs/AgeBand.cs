using SvEir.Host.Inputs.Tables.Cells;

namespace SvEir.Host.Inputs;

/// <summary>
/// The ages in years from <paramref name="From"/> up to, but not including, <paramref name="Until"/>. A limit between birthdays is
/// always a whole number of months divided by 12, so limits can be compared exactly.
/// </summary>
internal readonly record struct AgeBand(double From, double Until)
{
    /// <summary>The upper limit of a band such as 75+.</summary>
    public const int Open = int.MaxValue;

    /// <summary>No band starts later, so that a year or a count is never taken for an age.</summary>
    public const int Oldest = 150;

    public const int MonthsInYear = 12;

    /// <summary>Programmes count children in months up to this birthday, as in 9-59m.</summary>
    private const int EndOfEarlyChildhood = 5;

    public bool IsOpen => Until == Open;

    /// <summary>Whether it starts or ends between birthdays.</summary>
    public bool SplitsYear => !double.IsInteger(From) || !double.IsInteger(Until);

    public bool IsOneYear => Until == From + 1 && !SplitsYear;

    public bool Contains(AgeBand other) => From <= other.From && other.Until <= Until;

    public bool Overlaps(AgeBand other) => From < other.Until && other.From < Until;

    public override string ToString()
    {
        if (IsOpen)
        {
            return $"{NameOf(From)}+";
        }
        if (!SplitsYear)
        {
            return IsOneYear ? $"{From}" : $"{From}-{Until - 1}";
        }
        (int first, int last) = (MonthsIn(From), MonthsIn(Until) - 1);
        if (double.IsInteger(Until) && Until > EndOfEarlyChildhood)
        {
            return $"{first}m-{Until - 1}y";
        }
        return first == last ? $"{first}m" : $"{first}-{last}m";
    }

    /// <summary>A limit, such as 5 or 9m.</summary>
    public static string NameOf(double age) => double.IsInteger(age) ? $"{age}" : $"{MonthsIn(age)}m";

    /// <summary>Reads a label such as 0-4, 5 to 9, [0,5), 75+, Y_GE85, under 5, 7 years, 85 ans et plus or 9-11m.</summary>
    public static bool TryParse(string label, out AgeBand band)
    {
        (double from, double until) = AgeText.Limits(label);
        if (MonthText.Limits(label) is (int firstMonth, int untilMonth))
        {
            (from, until) = ((double)firstMonth / MonthsInYear, (double)untilMonth / MonthsInYear);
        }
        if (from >= until || from > Oldest)
        {
            band = default;
            return false;
        }
        // Some tables close the last band with an age that nobody reaches, such as 80-999.
        band = new AgeBand(from, until > Oldest + 1 ? Open : until);
        return true;
    }

    private static int MonthsIn(double years) => (int)Math.Round(years * MonthsInYear);
}
