using System.Globalization;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Scenarios;
using SvEir.Host.Statistics;
using SvEir.Host.Text;

namespace SvEir.Host.Analyses.Designs;

/// <summary>Reads how one parameter varies, from the text after NAME= or from its entry in a `vary` table.</summary>
internal sealed class VariationParser(Scenario scenario, string name, Place place)
{
    /// <summary>The key of a table of named values. Levels read from files are stored so, and then need no file.</summary>
    public const string Named = "levels";

    public const int MaxLevels = 1_000_000;
    private const int MaxText = 1 << 20;

    private readonly Parameter parameter = scenario.ParameterOf(name, place);

    public Variation Parse(Entry entry) => entry switch
    {
        TextEntry text => ParseText(text.Value),
        TableEntry table => Listed(table.Allow(Named).Section(Named).Items.Select(item => Given(item.Key, item.Value))),
        _ => Listed(entry.AsList().Select(item => item is TextEntry text ? Typed(text.Value) : Given(TomlWriter.Word(item), item))),
    };

    /// <summary>One value, as it would follow --set NAME=.</summary>
    public ListedValue Typed(string text)
    {
        if (text.Length == 0)
        {
            throw Error("a value is empty; expected LOW:HIGH, LOW:HIGH:COUNT or A,B,C.");
        }
        if (parameter.Choices is null && IsNumber(text, out double number))
        {
            return Given(Figures.Exact(number), new NumberEntry(number, place));
        }
        Entry value = scenario.ParseSetting(name, text, place).Value;
        return Given(value is ListEntry or TableEntry ? text : TomlWriter.Word(value), value);
    }

    /// <summary>Refuses a number that the parameter's declaration does not allow.</summary>
    public double Allowed(double number)
    {
        InputException MustBe(string rule) => Error($"{name} = {Figures.Exact(number)} is not allowed; it must be {rule}.");
        if (number < parameter.Min)
        {
            throw MustBe($"at least {Figures.Exact(parameter.Min)}");
        }
        if (number > parameter.Max)
        {
            throw MustBe($"at most {Figures.Exact(parameter.Max)}");
        }
        if (parameter.Whole && !double.IsInteger(number))
        {
            throw MustBe("a whole number");
        }
        return number;
    }

    private Variation ParseText(string text)
    {
        if (text.Length > MaxText)
        {
            throw Error($"the text is over the limit of {MaxText:N0} characters.");
        }
        if (IsRange(text))
        {
            return ParseRange(text);
        }
        List<string> items = Split(text);
        bool isOneBracketedList = items.Count == 1 && items[0].StartsWith('[');
        if (isOneBracketedList && TomlReader.TryReadValue(items[0], place) is { } list)
        {
            return Parse(list);
        }
        return Listed(items.Select(Typed));
    }

    /// <summary>A colon may also be part of a list, a quoted word, a choice or the drive of a path.</summary>
    private bool IsRange(string text)
    {
        if (Distribution.Arguments.ContainsKey(KindOf(text)) && text.AsSpan().ContainsAny(":("))
        {
            return true;
        }
        bool isBracketedOrQuoted = text.AsSpan().ContainsAny("[{\"'");
        bool isPath = text.Contains('\\', StringComparison.Ordinal) || text.Contains(":/", StringComparison.Ordinal);
        bool choicesHaveColons = parameter.Choices?.Any(choice => choice.Contains(':', StringComparison.Ordinal)) ?? false;
        return text.Contains(':', StringComparison.Ordinal) && !isBracketedOrQuoted && !isPath && !choicesHaveColons;
    }

    private static string KindOf(string text)
    {
        string kind = text.Split(':', '(')[0].Trim().ToLowerInvariant().Replace("-", "", StringComparison.Ordinal);
        return kind == "loguniform" ? Distribution.LogUniform : kind;
    }

    /// <summary>LOW:HIGH, KIND:A:B or KIND(A, B); each may be followed by :COUNT.</summary>
    private Variation ParseRange(string text)
    {
        if (parameter.Choices is not null)
        {
            throw Error($"{name} takes words, not a range; list them, as in {name}={string.Join(',', parameter.Choices)}.");
        }
        bool named = text.TrimStart() is [var first, ..] && char.IsLetter(first);
        string kind = named ? KindOf(text) : Distribution.Uniform;
        if (!Distribution.Arguments.TryGetValue(kind, out string[]? expected))
        {
            throw Spelling.Unknown(place, "distribution", kind, Distribution.Arguments.Keys);
        }
        string[] fields = FieldsOf(text, named);
        string form = string.Join(':', named ? expected.Prepend(kind) : expected);
        InputException Malformed() => Error($"expected {form} or {form}:COUNT, with decimal points, but found '{Spelling.Shorten(text)}'.");
        if (fields.Length - expected.Length is not (0 or 1))
        {
            throw Malformed();
        }

        bool dates = expected[0] == "LOW" && IsDate(fields[0], out _);
        double[] numbers = new double[expected.Length];
        for (int i = 0; i < numbers.Length; i++)
        {
            bool readable = dates ? IsDate(fields[i], out numbers[i]) : IsNumber(fields[i], out numbers[i]);
            if (!readable)
            {
                throw Malformed();
            }
        }
        int? count = fields.Length > expected.Length ? CountOf(fields[^1]) : null;
        if (count == 1 && expected is ["LOW", "HIGH"])
        {
            if (numbers[0] != numbers[1])
            {
                throw Error("a COUNT of 1 cannot reach from LOW to HIGH; give 2 or more.");
            }
            return Listed([Typed(fields[0])]);
        }

        Distribution range = WithinLimits(Distribution.Of(kind, numbers, place), text, dates);
        var variation = new Variation(name, place, null, range, parameter.Whole || dates, dates);
        return count is null ? variation : new Variation(name, place, Spaced(variation, count.Value), range, variation.Whole, dates);
    }

    /// <summary>The numbers of a range, and any count, without the name of its distribution.</summary>
    private static string[] FieldsOf(string text, bool named)
    {
        if (named && text.Contains('(', StringComparison.Ordinal))
        {
            text = text.Replace('(', ':').Replace(',', ':').Replace(")", "", StringComparison.Ordinal);
        }
        string[] fields = text.Split(':', StringSplitOptions.TrimEntries);
        return named ? fields[1..] : fields;
    }

    private int CountOf(string field)
    {
        if (!IsNumber(field, out double count) || !double.IsInteger(count) || count is < 1 or > MaxLevels)
        {
            throw Error(
                $"COUNT is how many values to take, a whole number from 1 to {MaxLevels:N0}, but found '{Spelling.Shorten(field)}'.");
        }
        return (int)count;
    }

    /// <summary>Ends that were given must be values that the parameter allows. Any other distribution is cut to those values.</summary>
    private Distribution WithinLimits(Distribution range, string text, bool dates)
    {
        if (!double.IsFinite(range.At(1) - range.At(0)) || !double.IsFinite(range.At(0.3) + range.At(0.7)))
        {
            throw Error($"the numbers of '{Spelling.Shorten(text)}' are too large.");
        }
        if (!range.HasGivenEnds)
        {
            return range.Within(parameter.Min, parameter.Max)
                ?? throw Error($"next to none of '{Spelling.Shorten(text)}' lies within the values that {name} allows.");
        }
        if (!dates)
        {
            Allowed(range.Low);
            Allowed(range.High);
        }
        return range;
    }

    /// <summary>From end to end of a uniform range; for any other, the middles of slices of equal probability.</summary>
    private static ListedValue[] Spaced(Variation variation, int count)
    {
        Distribution range = variation.Range!;
        bool endToEnd = range.Kind is Distribution.Uniform or Distribution.LogUniform;
        IEnumerable<double> numbers = Enumerable.Range(0, count).Select(i => endToEnd ? GridPoint(i) : MiddleOfSlice(i));
        return [.. numbers.Distinct().Select(variation.EntryOf).Select(value => new ListedValue(TomlWriter.Word(value), value))];

        double MiddleOfSlice(int i) => Tidy(variation.NumberAt((i + 0.5) / count));

        double GridPoint(int i)
        {
            double value = range.At((double)i / (count - 1));
            if (variation.Whole)
            {
                return Math.Round(value, MidpointRounding.AwayFromZero);
            }
            if (i == 0 || i == count - 1)
            {
                return value;
            }
            bool zeroButForRounding = range.Kind == Distribution.Uniform && Math.Abs(value) < 1e-14 * range.High;
            return zeroButForRounding ? 0 : Tidy(value);
        }
    }

    /// <summary>1.1 rather than 1.1000000000000001, so that a query for the value finds it.</summary>
    private static double Tidy(double value) =>
        double.Parse(value.ToString("G14", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private Variation Listed(IEnumerable<ListedValue> given)
    {
        ListedValue[] levels = [.. given];
        if (levels.Length == 0)
        {
            throw Error("the list of values is empty.");
        }
        HashSet<string> seen = [];
        foreach (ListedValue level in levels)
        {
            if (!seen.Add(level.Label))
            {
                throw Error($"the value {level.Label} is listed twice.");
            }
        }
        return new Variation(name, place, levels, Range: null, parameter.Whole, Dates: false);
    }

    /// <summary>A value that has been read already.</summary>
    public ListedValue Given(string label, Entry value)
    {
        if (value is NumberEntry number && parameter.Choices is null)
        {
            Allowed(number.Value);
        }
        return new ListedValue(label, parameter.Checked(scenario.Tables.InlineParameter(parameter.Name, value, parameter.Table)));
    }

    /// <summary>At the commas that are outside brackets and quotes.</summary>
    private static List<string> Split(string text)
    {
        List<string> items = [];
        int start = 0, depth = 0;
        bool quoted = false;
        for (int i = 0; i < text.Length; i++)
        {
            switch (text[i])
            {
                case '"':
                    quoted = !quoted;
                    break;
                case '[' or '{' or '(' when !quoted:
                    depth++;
                    break;
                case ']' or '}' or ')' when !quoted:
                    depth--;
                    break;
                case ',' when !quoted && depth == 0:
                    items.Add(text[start..i].Trim());
                    start = i + 1;
                    break;
            }
        }
        return [.. items, text[start..].Trim()];
    }

    private static bool IsNumber(string text, out double number) =>
        double.TryParse(text.Replace("_", "", StringComparison.Ordinal), NumberStyles.Float, CultureInfo.InvariantCulture, out number)
        && double.IsFinite(number);

    private static bool IsDate(string text, out double dayNumber)
    {
        bool isDate = DateOnly.TryParseExact(text, "yyyy-MM-dd", out DateOnly date);
        dayNumber = date.DayNumber;
        return isDate;
    }

    private InputException Error(string message) => new(place, message);
}
