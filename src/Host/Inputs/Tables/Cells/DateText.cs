using System.Globalization;
using System.Text.RegularExpressions;

namespace SvEir.Host.Inputs.Tables.Cells;

/// <summary>A day, or the week or month that starts on <paramref name="First"/>.</summary>
internal readonly record struct DateSpan(DateOnly First, int Days = 1)
{
    public DateOnly Last => First.AddDays(Days - 1);
}

/// <summary>Dates as people write them. A time of day and its zone are dropped: the date stands as written.</summary>
internal static partial class DateText
{
    private const int Longest = 50, FirstYear = 1800, LastYear = 2300;

    public static string Iso(DateOnly date) => date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);

    /// <summary><paramref name="dayFirst"/> decides only dates such as 01/02/2021.</summary>
    public static bool TryParse(string text, bool dayFirst, out DateSpan span)
    {
        span = default;
        if (text.Length is < 6 or > Longest || !text.AsSpan().ContainsAnyInRange('0', '9'))
        {
            return false;
        }
        Match match = Parts().Match(text);
        string[] parts = [.. match.Groups["part"].Captures.Select(capture => capture.Value.ToLowerInvariant())];
        int[] n = [.. parts.Select(part => char.IsAsciiDigit(part[0]) ? int.Parse(part, CultureInfo.InvariantCulture) : MonthOf(part))];
        string shape = string.Concat(parts.Select((part, i) =>
            char.IsAsciiDigit(part[0]) ? (part.Length == 4 ? 'Y' : part.Length <= 2 ? 'n' : '?')
            : part is "w" or "week" ? 'W' : part == "m" ? '-' : n[i] > 0 ? 'M' : '?'));
        if (shape is "nnn" or "nMn" or "Mnn")
        {
            n[2] += n[2] < 70 ? 2000 : 1900;
        }
        DateSpan? found = shape switch
        {
            "Ynn" or "YMn" => Day(n[0], n[1], n[2]),
            "nnY" or "nnn" => dayFirst ? Day(n[2], n[1], n[0]) : Day(n[2], n[0], n[1]),
            "nMY" or "nMn" => Day(n[2], n[1], n[0]),
            "MnY" or "Mnn" => Day(n[2], n[0], n[1]),
            "YWn" => Week(n[0], n[2]),
            "YWnn" when n[3] is >= 1 and <= 7 && Week(n[0], n[2]) is { } week => new DateSpan(week.First.AddDays(n[3] - 1)),
            "Yn" or "YM" => Month(n[0], n[1]) ?? Week(n[0], n[1]),
            "Y-n" => Month(n[0], n[2]),
            "MY" or "nY" => Month(n[1], n[0]),
            _ => null,
        };
        span = found ?? default;
        return found is not null;
    }

    /// <summary>A week written as 2021-06, which only its column's name tells from a month.</summary>
    public static DateSpan? BareWeek(string text) =>
        text is [_, _, _, _, '-' or '_' or '/', _, ..] and { Length: <= 7 }
        && int.TryParse(text.AsSpan(0, 4), out int year) && int.TryParse(text.AsSpan(5), out int week) ? Week(year, week) : null;

    /// <summary>20210131, or a spreadsheet's count of days, from 1954 to 2119.</summary>
    public static DateSpan? FromNumber(double number) => number switch
    {
        >= 20_000 and < 80_000 => new DateSpan(DateOnly.FromDateTime(DateTime.FromOADate(number))),
        >= 1e7 and < 1e8 => Day((int)number / 10_000, (int)number / 100 % 100, (int)number % 100),
        _ => null,
    };

    private static DateSpan? Day(int year, int month, int day) =>
        Month(year, month) is { } whole && day >= 1 && day <= whole.Days ? new DateSpan(new DateOnly(year, month, day)) : null;

    private static DateSpan? Month(int year, int month) => year is >= FirstYear and <= LastYear && month is >= 1 and <= 12
        ? new DateSpan(new DateOnly(year, month, 1), DateTime.DaysInMonth(year, month)) : null;

    private static DateSpan? Week(int year, int week) =>
        year is >= FirstYear and <= LastYear && week >= 1 && week <= ISOWeek.GetWeeksInYear(year)
        ? new DateSpan(ISOWeek.ToDateOnly(year, week, DayOfWeek.Monday), 7) : null;

    private static int MonthOf(string word) => word.Length < 3 ? 0 : 1 + Array.FindIndex(
        DateTimeFormatInfo.InvariantInfo.MonthNames, name => name.StartsWith(word, StringComparison.OrdinalIgnoreCase));

    [GeneratedRegex("""
        ^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\ +)?
        (?:(?>(?<part>[0-9]{1,4})(?![0-9])(?:st|nd|rd|th)?|(?<part>[a-z]+))[-/.,\ 年月日]{0,2}){2,4}?
        (?:[T\ ]?(?<![0-9])[0-9]{1,2}:[0-9]{2}[-+:.0-9\ a-z]*)?$
        """, RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.CultureInvariant)]
    private static partial Regex Parts();
}
