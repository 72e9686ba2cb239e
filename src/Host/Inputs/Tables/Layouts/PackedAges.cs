using System.Globalization;
using System.Text.RegularExpressions;
using SvEir.Host.Inputs.Tables.Cells;

namespace SvEir.Host.Inputs.Tables.Layouts;

/// <summary>The parts of a column's name such as AGE1014_MALE or deaths_80_plus. The sex and the subject may be blank.</summary>
internal sealed record PackedName(TableCell Age, string Sex, string Subject)
{
    /// <summary>The sex and the subject as headings that can be selected, also for a column that is named by its age alone.</summary>
    public static TableCell[] Headings(PackedName? name)
    {
        string sex = name is { Sex.Length: > 0 } ? name.Sex : "both";
        string subject = name is { Subject.Length: > 0 } ? name.Subject : "ages";
        return [new TableCell(sex), new TableCell(subject)];
    }
}

/// <summary>Finds ages inside column names. Names that differ only in their ages are read together, since AGE59 may be 5-9 or 59.</summary>
internal static partial class PackedAges
{
    // Single numbers, as in dose1 and dose2, are ages only beside the word or in a long run from 0.
    private const int FewestSingleYears = 10;

    private sealed record NameParts(int Index, string Ages, string Sex, string Subject, bool SaysAge);

    /// <summary>By the column's index. A header that is an age and nothing else is left out, unless its digits run together.</summary>
    public static Dictionary<int, PackedName> Of(TableCell[] headers, int[] columns)
    {
        Dictionary<int, PackedName> names = [];
        List<NameParts> split = [.. columns.Select(index => Split(index, headers[index])).OfType<NameParts>()];
        // Beside 0-4f, 0-4m is males and not months.
        bool hasFemales = split.Exists(name => name.Sex is "f" or "F" or "w");
        bool IsOnlyAge(TableCell header) => AgeLabels.IsAge(header) && !(hasFemales && header.IsInMonths);
        foreach (IGrouping<(string, string), NameParts> family in split.GroupBy(name => (name.Sex, name.Subject)))
        {
            List<NameParts> members = [.. family];
            List<TableCell>? joined = RunTogether(members);
            if (joined is null && members.TrueForAll(name => IsOnlyAge(headers[name.Index])))
            {
                continue;
            }
            foreach ((NameParts name, TableCell age) in members.Zip(joined ?? Plain(members)))
            {
                names[name.Index] = new PackedName(age, name.Sex, name.Subject);
            }
        }
        return names;
    }

    private static NameParts? Split(int index, TableCell header)
    {
        Match match = header.Kind is CellKind.Text or CellKind.Age ? AgeInName().Match(header.Text) : Match.Empty;
        if (!match.Success)
        {
            return null;
        }
        string rest = $"{header.Text[..match.Index]} {header.Text[(match.Index + match.Length)..]}";
        List<string> words = [.. Word().Matches(rest).Select(word => word.Value)];
        bool saysAge = words.RemoveAll(IsAgeWord) > 0;
        string? sex = words.FindLast(word => Vocabulary.IsSex(Vocabulary.Key(word))) ?? words.FindLast(IsBothSexes);
        words.Remove(sex ?? "");
        return new NameParts(index, match.Value, sex ?? "", string.Join('_', words), saysAge);
    }

    private static bool IsAgeWord(string word) => Vocabulary.Key(word) is "age" or "ages" or "aged" or "y" or "yrs" or "year" or "years";

    private static bool IsBothSexes(string word) => Vocabulary.Key(word) is "t" || Vocabulary.IsTotal(Vocabulary.Key(word));

    /// <summary>INSEE writes 75+ as 75P.</summary>
    private static TableCell Label(string ages) =>
        new(ages is [.., <= '9', 'p' or 'P'] ? $"{ages[..^1]}+" : Separator().Replace(ages, "-"));

    /// <summary>Empty unless the names hold ages in the usual spellings.</summary>
    private static List<TableCell> Plain(List<NameParts> family)
    {
        List<TableCell> labels = family.ConvertAll(name => Label(name.Ages));
        if (family.Count < 2 || labels.Exists(label => label.Band is null))
        {
            return [];
        }
        List<AgeBand> bands = labels.ConvertAll(label => label.Band!.Value);
        bool areRanges = bands.Exists(band => !band.IsOneYear && bands.Exists(next => band.Until - next.From is 0 or 1));
        bool areYears = family[0].SaysAge || (family[0].Sex.Length > 0 && bands.Count >= FewestSingleYears && bands[0].From == 0);
        return areRanges || areYears ? labels : [];
    }

    /// <summary>The labels for 04, 59, 1014 and 85PLUS, if each splits into a lower and an upper age and some bands then meet.</summary>
    private static List<TableCell>? RunTogether(List<NameParts> family)
    {
        List<TableCell> labels = family.ConvertAll(name => name.Ages.All(char.IsAsciiDigit) ? Halves(name.Ages) : Label(name.Ages));
        if (!family.Exists(name => name.Ages.Length > 3 && name.Ages.All(char.IsAsciiDigit)) || labels.Exists(label => label.Band is null))
        {
            return null;
        }
        List<AgeBand> bands = labels.ConvertAll(label => label.Band!.Value);
        int meeting = bands.Count(band => bands.Exists(next => next.From == band.Until));
        return meeting > 1 || (meeting == 1 && bands.Exists(band => band.From == 0)) ? labels : null;
    }

    private static TableCell Halves(string digits)
    {
        if (digits.Length == 1)
        {
            return new TableCell(digits);
        }
        int from = int.Parse(digits[..(digits.Length / 2)], CultureInfo.InvariantCulture);
        int to = int.Parse(digits[(digits.Length / 2)..], CultureInfo.InvariantCulture);
        return new TableCell($"{from}-{to}");
    }

    /// <summary>A range or an open band if the name has one, and otherwise its last number.</summary>
    [GeneratedRegex("""
        (?<![0-9])[0-9]{1,3}(?:[-_.\u2013]|[_\ ]?to[_\ ]?|\ -\ )[0-9]{1,3}(?![0-9]|st|nd|rd|th)
        | (?<![0-9])[0-9]{1,3}[_\ ]?(?:\+|plus|up(?![a-z])|(?:and|or)?[_\ ]?(?:over|older|above))
        | (?<![0-9])[0-9]{2,3}p(?![a-z])
        | (?:under|(?<![a-z])lt|<)[_\ ]?[0-9]{1,2}(?![0-9])
        | (?<![0-9])[0-9]{1,6}(?=[^0-9]*$)
        """, RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.CultureInvariant)]
    private static partial Regex AgeInName();

    [GeneratedRegex(@"(?<=[0-9])[_.](?=[0-9])")]
    private static partial Regex Separator();

    [GeneratedRegex(@"[\p{L}0-9]+")]
    private static partial Regex Word();
}
