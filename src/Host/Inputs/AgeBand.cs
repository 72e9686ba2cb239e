namespace SvEir.Host.Inputs;

/// <summary>The ages from <paramref name="From"/> up to, but not including, <paramref name="Until"/>.</summary>
internal readonly record struct AgeBand(int From, int Until)
{
    /// <summary>The upper limit of a band such as 75+.</summary>
    public const int Open = int.MaxValue;

    /// <summary>No band starts later, so that a year or a count is never taken for an age.</summary>
    public const int Oldest = 150;

    private const int LongestLabel = 60;

    public bool Contains(AgeBand other) => From <= other.From && other.Until <= Until;

    public bool Overlaps(AgeBand other) => From < other.Until && other.From < Until;

    public override string ToString() => Until == Open ? $"{From}+" : Until == From + 1 ? $"{From}" : $"{From}-{Until - 1}";

    /// <summary>Reads a label such as 0-4, 5 to 9, [0,5), 75+, Y_GE85, under 5 or 7 years.</summary>
    public static bool TryParse(string label, out AgeBand band)
    {
        band = default;
        var numbers = new List<int>();
        if (label.Length > LongestLabel || Shape(label, numbers) is not { } shape || numbers.Count == 0)
        {
            return false;
        }
        int first = numbers[0], last = numbers[^1];
        (int from, int until) = shape switch
        {
            "#" => (first, first + 1),
            "# . #" when last == 0 => (first, first + 1),
            // R's read.csv turns the headers 0-4 and 75+ into X0.4 and X75.
            "# - #" or "# #" or "[ # , # ]" or "[ # - # ]" or "x # . #" => (first, last + 1),
            "[ # , # )" or "[ # - # )" or "[ # , # [" or "# - < #" or "# < #" => (first, last),
            "( # , # ]" => (first + 1, last + 1),
            "# +" or "+ #" or "# -" or "> = #" or "# = <" or "x # ." or "# - inf" or "# inf" or "# up" => (first, Open),
            "[ # , inf )" or "[ # , inf ]" or "[ # , + )" or "[ # , + inf )" => (first, Open),
            "> #" or "( # , inf ]" or "( # , inf )" => (first + 1, Open),
            "< #" => (0, first),
            "< = #" or "# <" or "up - #" => (0, first + 1),
            _ => (0, 0),
        };
        if (from >= until || from > Oldest)
        {
            return false;
        }
        // Some tables close the last band with an age that nobody reaches, such as 80-999.
        band = new AgeBand(from, until > Oldest + 1 ? Open : until);
        return true;
    }

    /// <summary>The label as symbols apart by spaces, with # for each number; null if a number is too long to be an age.</summary>
    private static string? Shape(string label, List<int> numbers)
    {
        var symbols = new List<string>();
        for (int start = 0, end; start < label.Length; start = end)
        {
            Func<char, bool> continues = char.IsAsciiDigit(label[start]) ? char.IsAsciiDigit
                : char.IsLetter(label[start]) ? char.IsLetter : _ => false;
            end = start + 1 + label.Skip(start + 1).TakeWhile(continues).Count();
            string token = label[start..end].ToLowerInvariant();
            if (char.IsAsciiDigit(token[0]))
            {
                if (token.Length > 3)
                {
                    return null;
                }
                numbers.Add(token.Aggregate(0, (number, digit) => 10 * number + digit - '0'));
                symbols.Add("#");
            }
            else if (Symbol(token) is { Length: > 0 } symbol)
            {
                symbols.Add(symbol);
            }
        }
        return string.Join(' ', symbols);
    }

    private static string Symbol(string token) => token switch
    {
        _ when string.IsNullOrWhiteSpace(token) => "",
        "_" or "'" or "age" or "ages" or "aged" or "group" or "y" or "yo" or "yr" or "yrs" or "year" or "years" or "old" or "of" => "",
        "and" or "or" or "&" or "than" or "from" or "de" or "et" or "und" or "e" or "an" or "ans" or "jahr" or "jahre" => "",
        "año" or "años" or "anos" or "anno" or "anni" or "jaar" or "år" => "",
        "to" or "à" or "a" or "bis" or "tot" or "\u2010" or "\u2011" or "\u2012" or "\u2013" or "\u2014" or "\u2212" or "~" => "-",
        "plus" or "over" or "older" or "above" or "more" or "ge" or "mehr" or "älter" or "más" or "oltre" or "più" => "+",
        "under" or "less" or "below" or "younger" or "lt" or "unter" or "moins" or "menos" => "<",
        "\u2265" => "> =",
        "\u2264" or "le" => "< =",
        "gt" => ">",
        "\u221e" => "inf",
        ";" => ",",
        "#" => "number sign",
        _ => token,
    };
}
