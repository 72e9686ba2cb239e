using System.Globalization;
using SvEir.Host.Text;

namespace SvEir.Host.Inputs.Tables.Cells;

internal enum CellKind : byte { Missing, Number, Date, Age, Text }

/// <summary>One cell of a table. Cells with the same text are shared, so each is examined once.</summary>
internal sealed class TableCell
{
    public static readonly TableCell Blank = new("");

    private string? key;
    private CellKind? kind;

    public TableCell(string text) => Text = Plain(text);

    /// <summary>A number that the file stores as a number, so that its decimal mark is not in doubt.</summary>
    public TableCell(double number) => (Text, IsStoredNumber) = (Figures.Exact(number), true);

    public string Text { get; }

    public bool IsStoredNumber { get; }

    public bool IsBlank => Text.Length == 0;

    /// <summary>The text as it is compared: see <see cref="Vocabulary.Key"/>.</summary>
    public string Key => key ??= Vocabulary.Key(Text);

    public CellKind Kind => kind ??= Classify();

    /// <summary>The value of a whole number with no sign or separator of thousands: an age, a year or a row's number.</summary>
    public int? Whole => Kind == CellKind.Number ? ParseWhole() : null;

    public bool IsYear => Whole is >= 1900 and <= 2200;

    public bool HasDigit => Text.AsSpan().ContainsAnyInRange('0', '9');

    /// <summary>Whether it is an age in months, or a length of time that looks like one.</summary>
    public bool IsInMonths => Kind == CellKind.Age && MonthText.Limits(Text) is not null;

    /// <summary>The ages that the cell would stand for as a label.</summary>
    public AgeBand? Band
    {
        get
        {
            if (Whole is int year and <= AgeBand.Oldest)
            {
                return new AgeBand(year, year + 1);
            }
            return AgeBand.TryParse(Text, out AgeBand band) ? band : null;
        }
    }

    /// <summary>A cell of a workbook or a Parquet file.</summary>
    public static TableCell Of(object? value) => value switch
    {
        null => Blank,
        double number => new TableCell(number),
        float or decimal or sbyte or byte or short or ushort or int or uint or long or ulong =>
            new TableCell(double.Parse(Convert.ToString(value, CultureInfo.InvariantCulture)!, CultureInfo.InvariantCulture)),
        DateTime time => new TableCell(DateText.Iso(DateOnly.FromDateTime(time))),
        DateOnly date => new TableCell(DateText.Iso(date)),
        _ => new TableCell(Convert.ToString(value, CultureInfo.InvariantCulture) ?? ""),
    };

    /// <summary>The text in quotes and cut short, for a message.</summary>
    public override string ToString() => $"'{Spelling.Shorten(Text)}'";

    /// <summary>Trims, and replaces full-width forms, odd spaces and control characters, which could also drive a terminal.</summary>
    private static string Plain(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            return text.Trim();
        }
        IEnumerable<char> visible = text.Where(letter => letter is not ('\uFEFF' or '\u200B'));
        return string.Concat(visible.Select(Plain)).Trim();
    }

    private static char Plain(char letter) => letter switch
    {
        >= '\uFF01' and <= '\uFF5E' => (char)(letter - '\uFF01' + '!'),
        '\u2212' => '-',
        _ when char.IsWhiteSpace(letter) || char.IsControl(letter) => ' ',
        _ => letter,
    };

    private CellKind Classify()
    {
        if (Vocabulary.IsMissing(Text))
        {
            return CellKind.Missing;
        }
        if (NumberText.TryParse(Text, '.', out _) || NumberText.TryParse(Text, ',', out _))
        {
            return CellKind.Number;
        }
        if (DateText.TryParse(Text, dayFirst: true, out _) || DateText.TryParse(Text, dayFirst: false, out _))
        {
            return CellKind.Date;
        }
        return AgeBand.TryParse(Text, out _) ? CellKind.Age : CellKind.Text;
    }

    private int? ParseWhole()
    {
        if (int.TryParse(Text, NumberStyles.None, CultureInfo.InvariantCulture, out int whole))
        {
            return whole;
        }
        // NumPy writes 7 as 7.000000000000000000e+00. A number that reads with either mark, such as 7.000, may be thousands.
        bool withPoint = NumberText.TryParse(Text, '.', out double pointed), withComma = NumberText.TryParse(Text, ',', out double other);
        double value = withPoint ? pointed : other;
        bool hasDecimalMark = withPoint != withComma && Text.AsSpan().Count('.') + Text.AsSpan().Count(',') == 1;
        bool isPlain = (hasDecimalMark || Text.AsSpan().ContainsAny('e', 'E')) && char.IsAsciiDigit(Text[0]) && Text[^1] != '%';
        return isPlain && double.IsInteger(value) && value <= int.MaxValue ? (int)value : null;
    }
}
