using System.Globalization;
using System.Text.RegularExpressions;
using SvEir.Host.Text;

namespace SvEir.Host.Inputs.Expressions;

/// <summary>Parses the arithmetic in scenario and model files, with the precedence of R and Python.</summary>
internal sealed partial class ExpressionParser
{
    public const int MaxLength = 4000, MaxDepth = 50;

    /// <summary>From the loosest to the tightest. 'not' binds just above 'and', and a sign just below a power.</summary>
    private static readonly string[][] Levels = [["or"], ["and"], ["<=", ">=", "==", "!=", "<", ">"], ["+", "-"], ["*", "/"]];
    private const int Comparisons = 2;

    private readonly string text;
    private readonly Place place;
    private int position, depth;

    private ExpressionParser(string text, Place place) => (this.text, this.place) = (text, place);

    public static Expression Parse(string text, Place place)
    {
        if (text.Length > MaxLength)
        {
            throw new InputException(place, $"an expression of {text.Length:N0} characters is over the limit of {MaxLength:N0}.");
        }

        // A formula pasted from a paper has typographic signs.
        var parser = new ExpressionParser(text.Replace('−', '-').Replace('–', '-').Replace('×', '*'), place);
        Expression expression = parser.Binary(0);
        if (parser.Next() is not null)
        {
            throw parser.Unexpected("an operator (+ - * / ^ < <= > >= == != and or)");
        }
        return expression;
    }

    public static bool IsName(string text) => text.Length > 0 && !char.IsAsciiDigit(text[0]) && text.All(IsNameLetter);

    /// <summary>Every run of letters, digits and underscores: all the names that a text could refer to.</summary>
    public static IEnumerable<string> WordsIn(string text) =>
        string.Concat(text.Select(letter => IsNameLetter(letter) ? letter : ' ')).Split(' ', StringSplitOptions.RemoveEmptyEntries);

    private static bool IsNameLetter(char letter) => char.IsLetterOrDigit(letter) || letter == '_';

    /// <summary>Only in these years, so that 1000-10-5 stays a subtraction.</summary>
    [GeneratedRegex(@"\G(19|20|21)[0-9]{2}-[0-9]{1,2}-[0-9]{1,2}(?![\w.])")]
    private static partial Regex IsoDate();

    [GeneratedRegex(@"\G([0-9]{1,2}/[0-9]{1,2}/(19|20|21)[0-9]{2}|(19|20|21)[0-9]{2}/[0-9]{1,2}/[0-9]{1,2})(?![\w.])")]
    private static partial Regex SlashedDate();

    private Expression Binary(int level)
    {
        if (level == Levels.Length)
        {
            return Signed();
        }
        if (level == Comparisons && Take("not"))
        {
            return new Expression.Call("not", Nested(() => Binary(level)));
        }
        Expression left = Binary(level + 1);
        for (int count = 0; TakeAny(Levels[level]) is { } symbol; count++)
        {
            if (level == Comparisons && count > 0)
            {
                throw Error("comparisons cannot be chained; write a < b and b < c");
            }
            if (level == Comparisons && left is Expression.Name { Text: "day" } && Ahead(SlashedDate()) is { } slashed)
            {
                throw Error($"{slashed} would be a division; write a date as 2021-01-31");
            }
            left = new Expression.Call(symbol, left, Binary(level + 1));
        }
        return left;
    }

    private Expression Signed()
    {
        if (Take("-"))
        {
            return new Expression.Call("-", new Expression.Number(0), Nested(Signed));
        }
        Expression atom = Take("+") ? Nested(Signed) : Atom();
        return Take("^") || Take("**") ? new Expression.Call("^", atom, Nested(Signed)) : atom;
    }

    private Expression Atom()
    {
        if (Take("("))
        {
            Expression inner = Nested(() => Binary(0));
            Expect(")", "')'");
            return inner;
        }
        if (Take("'"))
        {
            string word = Span(letter => letter != '\'');
            Expect("'", "a closing quote");
            return new Expression.Word(word);
        }
        if (Ahead(IsoDate()) is { } date)
        {
            return Date(date);
        }
        if (Next() is >= '0' and <= '9' or '.')
        {
            return Number();
        }

        string name = Span(letter => IsNameLetter(letter) || letter == '.');
        if (name.Length == 0)
        {
            throw Unexpected("a number, a name or '('");
        }
        if (!Take("("))
        {
            return new Expression.Name(name);
        }
        List<Expression> arguments = [];
        do
        {
            arguments.Add(Nested(() => Binary(0)));
        }
        while (Take(","));
        Expect(")", "',' or ')'");
        return new Expression.Call(name, [.. arguments]);
    }

    private Expression.Number Number()
    {
        bool IsSignOfExponent(char letter) => letter is '+' or '-' && text[position - 1] is 'e' or 'E';
        string written = Span(letter => IsNameLetter(letter) || letter == '.' || IsSignOfExponent(letter));
        string digits = written.Replace("_", "", StringComparison.Ordinal);
        if (!double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out double value))
        {
            throw Error($"'{written}' is not a number");
        }
        return new Expression.Number(value);
    }

    private Expression.Date Date(string written)
    {
        if (!DateOnly.TryParseExact(written, "yyyy-M-d", CultureInfo.InvariantCulture, DateTimeStyles.None, out DateOnly date))
        {
            throw Error($"there is no date {written}; for a subtraction, put spaces around the signs");
        }
        position += written.Length;
        return new Expression.Date(date);
    }

    /// <summary>The text that comes next, if it has a pattern.</summary>
    private string? Ahead(Regex pattern)
    {
        Next();
        return pattern.Match(text, position) is { Success: true } match ? match.Value : null;
    }

    private Expression Nested(Func<Expression> parse)
    {
        if (depth == MaxDepth)
        {
            throw Error($"it is nested deeper than the limit of {MaxDepth} levels");
        }
        depth++;
        Expression inner = parse();
        depth--;
        return inner;
    }

    private char? Next()
    {
        Span(char.IsWhiteSpace);
        return position < text.Length ? text[position] : null;
    }

    private bool Take(string symbol)
    {
        Next();
        int end = position + symbol.Length;
        bool isStartOfLongerName = IsNameLetter(symbol[0]) && end < text.Length && IsNameLetter(text[end]);
        if (isStartOfLongerName || !text.AsSpan(position).StartsWith(symbol))
        {
            return false;
        }
        position = end;
        return true;
    }

    /// <summary>The first of these symbols that comes next; null if none does.</summary>
    private string? TakeAny(string[] symbols)
    {
        foreach (string symbol in symbols)
        {
            if (Take(symbol))
            {
                return symbol;
            }
        }
        return null;
    }

    private void Expect(string symbol, string wanted)
    {
        if (!Take(symbol))
        {
            throw Unexpected(wanted);
        }
    }

    private string Span(Func<char, bool> belongs)
    {
        int start = position;
        while (position < text.Length && belongs(text[position]))
        {
            position++;
        }
        return text[start..position];
    }

    private InputException Unexpected(string wanted) =>
        Error($"expected {wanted}, but found {(Next() is { } letter ? $"'{letter}' at character {position + 1}" : "the end")}");

    private InputException Error(string problem) => new(place, $"cannot read the expression \"{Spelling.Shorten(text)}\": {problem}.");
}
