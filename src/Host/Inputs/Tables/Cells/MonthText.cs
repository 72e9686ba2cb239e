using System.Globalization;
using System.Text.RegularExpressions;

namespace SvEir.Host.Inputs.Tables.Cells;

/// <summary>Age labels in months, such as 0-8m, 6 to 11 months, under 6 months, 9m, 6m+ and 9m-4y.</summary>
internal static partial class MonthText
{
    // A capital M after an age stands for males.
    private const string Month = @"\ ?(?:(?-i:m)|months?|mos?|monate?|mois|meses|mesi|maanden)";
    private const string Through = @"\ ?(?:[-\u2013]|to|bis|à|a|tot)\ ?";

    /// <summary>The first month of age and the one after the last; null if the label is not in months.</summary>
    public static (int From, int Until)? Limits(string label)
    {
        // Every word for a month has this letter. Most labels do not, and the pattern is slow to load.
        if (!label.Contains('m') && !label.Contains('M'))
        {
            return null;
        }
        Match match = Label().Match(label);
        if (!match.Success)
        {
            return null;
        }
        bool Has(string name) => match.Groups[name].Success;
        int Number(string name) => int.Parse(match.Groups[name].Value, CultureInfo.InvariantCulture);
        if (Has("under"))
        {
            return (0, Number("under"));
        }
        int first = Number("first");
        if (Has("open"))
        {
            return (first, AgeBand.Open);
        }
        if (Has("year"))
        {
            return (first, (Number("year") + 1) * AgeBand.MonthsInYear);
        }
        return (first, Number(Has("last") ? "last" : "first") + 1);
    }

    [GeneratedRegex($$"""
        ^(?: (?:<|under|unter)\ ?(?<under>[0-9]{1,4}){{Month}}
        | (?<first>[0-9]{1,4}) (?:{{Month}})? {{Through}} (?<last>[0-9]{1,4}){{Month}}
        | (?<first>[0-9]{1,4}){{Month}} (?: (?<open>\ ?\+) | {{Through}} (?<year>[0-9]{1,3})\ ?(?:y|years?) )?
        )$
        """, RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.CultureInvariant)]
    private static partial Regex Label();
}
