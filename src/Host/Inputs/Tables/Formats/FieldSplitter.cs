namespace SvEir.Host.Inputs.Tables.Formats;

/// <summary>Where a field lies in its row, without its quotes. In a quoted field, two quotes stand for one.</summary>
internal readonly record struct FieldRange(int Start, int Length, bool Quoted = false);

/// <summary>
/// Splits a row of CSV or a relative of it. This is not left to a CSV library, since messages need true line numbers and users' files have
/// titles, spaces before quotes and columns lined up with spaces.
/// </summary>
internal sealed class FieldSplitter(char separator, int mostFields = TableLimits.MostColumns)
{
    /// <summary>The last row's fields, up to one more than the limit of columns.</summary>
    public List<FieldRange> Fields { get; } = [];

    /// <summary>Whether a quotation mark in the last row opened a field and did not close it.</summary>
    public bool Unclosed { get; private set; }

    /// <summary>Splits the first row of the text, and gives its length without the line end.</summary>
    public int Split(ReadOnlySpan<char> text)
    {
        Fields.Clear();
        Unclosed = false;
        int end = AddField(text, 0);
        while (end < text.Length && text[end] == separator && Fields.Count <= mostFields)
        {
            end = AddField(text, end + 1);
        }
        return end;
    }

    private static int ClosingQuote(ReadOnlySpan<char> text, int open)
    {
        int at = open + 1;
        for (int ahead = text[at..].IndexOf('"'); ahead >= 0; ahead = text[at..].IndexOf('"'))
        {
            int quote = at + ahead;
            if (quote + 1 == text.Length || text[quote + 1] != '"')
            {
                return quote;
            }
            at = quote + 2;
        }
        return -1;
    }

    /// <summary>Gives the place of the separator or line end after the field.</summary>
    private int AddField(ReadOnlySpan<char> text, int start)
    {
        while (start < text.Length && text[start] == ' ')
        {
            start++;
        }
        if (start < text.Length && text[start] == '"')
        {
            return AddQuoted(text, start);
        }
        int end = EndOfField(text, start);
        Fields.Add(new FieldRange(start, end - start));
        return end;
    }

    private int AddQuoted(ReadOnlySpan<char> text, int open)
    {
        int close = ClosingQuote(text, open);
        int end = EndOfField(text, Math.Max(open, close) + 1);
        if (close >= 0 && text[(close + 1)..end].IsWhiteSpace())
        {
            Fields.Add(new FieldRange(open + 1, close - open - 1, Quoted: true));
            return end;
        }
        // Text after the closing quote of a field that spans lines means that a stray quote has swallowed rows.
        Unclosed |= close < 0 || text[open..end].Contains('\n');
        Fields.Add(new FieldRange(open, end - open));
        return end;
    }

    private int EndOfField(ReadOnlySpan<char> text, int from)
    {
        int length = text[from..].IndexOfAny(separator, '\n');
        return length < 0 ? text.Length : from + length;
    }
}
